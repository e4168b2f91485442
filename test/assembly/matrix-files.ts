/** One small superelement, typed out in each format: nodes 3 and 8, with three translations each. */
import { strToU8 } from 'fflate';

const SIZE = 6;
const ROWS = [...Array(SIZE).keys()];

/** Diagonally dominant, and zero in places so that a sparse column has two runs. */
const entry = (i: number, j: number): number =>
  i === j ? 100.5 + i : Math.abs(i - j) === 2 ? 0 : -(1 + i * j) / 4;
export const STIFFNESS = ROWS.flatMap((i) => ROWS.map((j) => entry(i, j)));
export const LOAD = [0, 0, -2.5, 0, 0, 4];
export const POSITIONS = [0, 0.5, 1, 0, 1.5, 1];

const nodeOf = (row: number): number => (row < 3 ? 3 : 8);
const freedomOf = (row: number): number => (row % 3) + 1;
const lower = ROWS.flatMap((j) => ROWS.filter((i) => i >= j && entry(i, j)).map((i) => [i, j]));
const fixed = (width: number, ...fields: (number | string)[]): string =>
  fields.map((field) => String(field).padStart(width)).join('');
const real = (value: number): string =>
  value
    .toExponential(8)
    .toUpperCase()
    .replace(/(?=\d$)/, '0');
const lines = (...all: (string | string[])[]): string => `${all.flat().join('\n')}\n`;
const inRows = (count: number, fields: string[]): string[] =>
  fields.flatMap((_, k) => (k % count ? [] : fields.slice(k, k + count).join('')));

const TABLE = lines('Node,X,Y,Z', '3,0,0.5,1', '8,0,1.5,1');
const MAPPING = lines(
  '    Matrix Eqn          Node    DOF',
  ROWS.map((i) => `${fixed(14, i + 1, nodeOf(i))}    U${'XYZ'[i % 3]}`),
);
const GRIDS = lines('$ Boundary grids', 'GRID,3,,0.,.5,1.', 'GRID,8,,0.,1.5,1.');
const ASM = `SEBULK       102  EXTOP4\n${GRIDS}`;

const abaqus = lines(
  '** GENERATION OF SUBSTRUCTURE Z1',
  '*USER ELEMENT, NODES=2, LINEAR',
  '** ELEMENT NODES',
  '**  3,  8',
  '  1, 2, 3',
  '*MATRIX,TYPE=STIFFNESS',
  ROWS.map((i) =>
    ROWS.slice(0, i + 1)
      .map((j) => real(entry(i, j)))
      .join(', '),
  ),
  '** SUBSTRUCTURE LOAD CASE VECTOR. SLOAD CASE PULL',
  '***CLOAD',
  `** 1, 3, ${real(LOAD[2])}`,
  `** 2, 3, ${real(LOAD[5])}`,
);

const dmig = lines(
  GRIDS,
  'DMIG    KAAX           0       6       2       0                       6',
  ROWS.flatMap((j) => [
    `DMIG*   KAAX            ${fixed(16, nodeOf(j), freedomOf(j))}`,
    ...lower
      .filter(([, column]) => column === j)
      .map(([i]) => `*       ${fixed(16, nodeOf(i), freedomOf(i), real(entry(i, j)))}`),
  ]),
  'DMIG,PAX,0,9,2,0,,,1',
  `DMIG,PAX,1,0,,3,3,${LOAD[2]},,+`,
  '+,8,3,4.',
);

/** The first row, from 1, and the values of each run of a column that are not zero. */
const runsOf = (column: number[]): [number, number[]][] =>
  column.flatMap((value, i): [number, number[]][] => {
    const length = [...column.slice(i), 0].indexOf(0);
    return value && !column[i - 1] ? [[i + 1, column.slice(i, i + length)]] : [];
  });
const MATRICES: [name: string, form: number, columns: number[][]][] = [
  ['KAA', 6, ROWS.map((j) => ROWS.map((i) => entry(i, j)))],
  ['PA', 2, [LOAD]],
];

const op4Text = (sparse: boolean): string =>
  lines(
    MATRICES.flatMap(([name, form, columns]) => {
      const values = (list: number[]): string[] =>
        inRows(
          5,
          list.map((x) => fixed(16, real(x))),
        );
      return [
        `${fixed(8, columns.length, SIZE, form, 1)}${name.padEnd(8)}1P,5E16.8`,
        ...columns.flatMap((column, j) => {
          if (!sparse) return [fixed(8, j + 1, 1, SIZE), ...values(column)];
          const runs = runsOf(column);
          return [
            fixed(
              8,
              j + 1,
              0,
              runs.reduce((sum, [, run]) => sum + run.length + 1, 0),
            ),
            ...runs.flatMap(([row, run]) => [
              fixed(8, 65536 * (run.length + 1) + row),
              ...values(run),
            ]),
          ];
        }),
        fixed(8, columns.length + 1, 1, 1),
        ...values([1]),
      ];
    }),
  );

/** Doubles in 32-bit words: dense columns if little-endian, and else the sparse BIGMAT form. */
function op4Binary(little: boolean): Uint8Array {
  const ordered = (array: Int32Array | Float64Array): number[] => {
    const bytes = [...new Uint8Array(array.buffer)];
    return little ? bytes : bytes.reverse();
  };
  const words = (...list: number[]): number[] => list.flatMap((n) => ordered(Int32Array.of(n)));
  const doubles = (list: number[]): number[] => list.flatMap((x) => ordered(Float64Array.of(x)));
  const record = (...bytes: number[]): number[] => [
    ...words(bytes.length),
    ...bytes,
    ...words(bytes.length),
  ];
  return Uint8Array.from(
    MATRICES.flatMap(([name, form, columns]) => [
      ...record(
        ...words(columns.length, little ? SIZE : -SIZE, form, 2),
        ...strToU8(name.padEnd(8)),
      ),
      ...columns.flatMap((column, j) => {
        const body = little
          ? doubles(column)
          : runsOf(column).flatMap(([row, run]) => [
              ...words(2 * run.length + 1, row),
              ...doubles(run),
            ]);
        return record(...words(j + 1, Number(little), body.length / 4), ...body);
      }),
      ...record(...words(columns.length + 1, 1, 1), ...doubles([1])),
    ]),
  );
}

const harwellBoeing = lines(
  'A stiffness matrix',
  fixed(14, 11, 1, 2, 6, 2),
  `RSA           ${fixed(14, SIZE, SIZE, lower.length, 0)}`,
  '(10I4)          (10I4)          (3E16.8)            (3E16.8)',
  `F             ${fixed(14, 1, 0)}`,
  fixed(4, ...[...ROWS, SIZE].map((j) => 1 + lower.filter(([, column]) => column < j).length)),
  inRows(
    10,
    lower.map(([i]) => fixed(4, i + 1)),
  ),
  inRows(
    3,
    lower.map(([i, j]) => fixed(16, real(entry(i, j)))),
  ),
  inRows(
    3,
    LOAD.map((x) => fixed(16, real(x))),
  ),
);

const LOADS = lines('%%MatrixMarket matrix array real general', '6 1', LOAD.map(real));

/** Each is a matrix file, and then the files that lie beside it. */
export const MATRIX_FILES: Record<string, Record<string, string | Uint8Array>> = {
  'an Abaqus substructure': { 'a.mtx': abaqus, 'a.csv': TABLE },
  'an Abaqus list': {
    'a.mtx': lines(
      lower.map(([i, j]) =>
        [nodeOf(i), freedomOf(i), nodeOf(j), freedomOf(j), real(entry(i, j))].join(', '),
      ),
    ),
    'a.inp': lines('*NODE', '3, 0, 0.5, 1', '8, 0, 1.5, 1'),
    'a.loads.mtx': LOADS,
  },
  DMIG: { 'a.pch': dmig },
  'dense OUTPUT4 text': { 'a.op4': op4Text(false), 'a.asm': ASM },
  'sparse OUTPUT4 text': { 'a.op4': op4Text(true), 'a.asm': ASM },
  'little-endian OUTPUT4': { 'a.op4': op4Binary(true), 'a.asm': ASM },
  'big-endian BIGMAT OUTPUT4': { 'a.op4': op4Binary(false), 'a.asm': ASM },
  'Harwell-Boeing': {
    'a.hb': harwellBoeing,
    'a.mapping': MAPPING,
    'a.node': lines(
      `       3${fixed(20, real(0), real(0.5), real(1))}`,
      `       8${fixed(20, real(0), real(1.5), real(1))}`,
    ),
  },
  'Matrix Market': {
    'a.mmf': lines(
      '%%MatrixMarket matrix coordinate real symmetric',
      '% A stiffness matrix',
      `6 6 ${lower.length}`,
      lower.map(([i, j]) => `${i + 1} ${j + 1} ${real(entry(i, j))}`),
    ),
    'a.mapping': MAPPING,
    'a.csv': TABLE,
    'a.loads.mtx': LOADS,
  },
};
