import type { StudyInput } from '../../core/study/schema';
import { between, near, type Row, type ValidationCase } from '../case';
import { designOf, sheet, solveInput } from '../dynamic-studies';
import { flat } from '../plane-studies';

const PUBLISHED = { 0.3: 516.83, 0.5: 386.4578, 0.7: 353.68 };

const heated = (width: number, height: number, sink: number): StudyInput => ({
  ...sheet(width, height),
  heat: {
    conductivity: 1000,
    fillerConductivity: 1,
    sinks: [{ on: flat([0, (height - sink) / 2], [0, (height + sink) / 2]), keep: 0 }],
    sources: [{ power: 1 }],
  },
});

/** The conductivity is 1 W/(mm K), so the far end rises by P L / (2 A). */
async function strip(): Promise<Row> {
  const { heat } = await solveInput(heated(30, 4, 4));
  return near(
    'Strip with one cold end: highest rise (K)',
    'Closed form',
    30 / 8,
    heat!.maxTemperatureRise,
    1e-6,
  );
}

async function spreaders(sink: number): Promise<Row[]> {
  const at = async (volumeFraction: number): Promise<number> => {
    const method = { name: 'semdot', filterRadius: 2, moveLimit: 0.01 };
    return (await designOf({ ...heated(120, 120, sink), goal: { volumeFraction }, method }))
      .compliance;
  };
  const half = await at(0.5);
  const rows: Row[] = [];
  for (const share of [0.3, 0.7] as const) {
    const label = `Sink of ${sink} cells: compliance at ${100 * share}% of the volume over that at 50%`;
    rows.push(
      near(
        label,
        'Fu, Long and Rolfe 2023',
        PUBLISHED[share] / PUBLISHED[0.5],
        (await at(share)) / half,
        0.1,
      ),
    );
  }
  return rows;
}

async function memberSize(): Promise<Row[]> {
  const run = (size?: number): ReturnType<typeof designOf> => {
    const method = { name: 'semdot', filterRadius: 2, moveLimit: 0.01, memberSize: size };
    return designOf({ ...heated(120, 120, 2), goal: { volumeFraction: 0.3 }, method });
  };
  const [free, sized] = [await run(), await run(4)];
  const { bound, value } = sized.limits![0];
  const cost = 100 * (sized.compliance / free.compliance - 1);
  return [
    between(
      'Members of 4 cells: mean square of the void in them',
      'Our bound',
      -Infinity,
      bound,
      value,
    ),
    between(
      'Their cost in compliance, in %',
      'Fu, Long and Rolfe 2023, two iterates',
      12.77,
      32.57,
      cost,
    ),
  ];
}

export default {
  title: 'Heat conduction',
  description:
    'Both parts are heated evenly. The square has 120 x 120 cells and is optimized by SEMDOT, with a radius ' +
    'of 2 and a move limit of 0.01. Our copy of the paper gives neither the heat nor the width of the ' +
    'sink. The heat cancels from these ratios, but the width does not: a narrow sink agrees, and a wide one misses.',
  run: async () => [
    await strip(),
    ...(await spreaders(2)),
    ...(await spreaders(12)),
    ...(await memberSize()),
  ],
} satisfies ValidationCase;
