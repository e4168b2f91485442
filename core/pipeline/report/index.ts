/** One HTML file with no script and no link, for reading, printing and filing. */
import { directionText, figure } from '../../formats/text-output';
import { boundsOf } from '../../geometry/measure';
import type { TriangleMesh, Vec3 } from '../../geometry/types';
import { addScaled, perpendiculars, scale, subtract } from '../../geometry/vec3';
import type { Study } from '../../study/schema';
import type { PrintMap } from '../../surface/print';
import type { LoadCaseSummary, Summary } from '../summary';
import type { SurfaceFields } from '../types';
import { assemblySection } from './assembly';
import { convergenceSection } from './convergence';
import { scenarioSection } from './exploring';
import { facts, html, section, table, type Content, type Html } from './html';
import { latticeSection } from './lattice';
import { dynamicsSection, heatSection, mechanismSection } from './other-problems';
import { plainPage } from './page';
import { mainView, picture, RAMPS } from './pictures';
import { setUpSection } from './set-up';

/** With more load cases, those with the highest stress are drawn. */
const MOST_PICTURED = 6;

export interface ReportSource {
  readonly study: Study;
  readonly summary: Summary;
  readonly name: string;
  readonly mesh: TriangleMesh;
  readonly fields: readonly SurfaceFields[];
  readonly maps: readonly PrintMap[];
}

const inUnit = (value: number | undefined, unit: string): string | undefined =>
  value === undefined ? undefined : `${figure(value)} ${unit}`;
const place = (at: Vec3 | undefined): string | undefined =>
  at && `(${at.map((x) => x.toFixed(1)).join(', ')})`;
const soundStress = (loadCase: LoadCaseSummary): number =>
  loadCase.maxStressAwayFromSupports ?? loadCase.maxStress;
const casesOf = (summary: Summary): LoadCaseSummary[] =>
  summary.verification?.loadCases ?? summary.loadCases;
const factor = (value: number | undefined): Content =>
  value !== undefined && html`<span class="${value < 1 && 'bad'}">${figure(value)}</span>`;

function tiles(summary: Summary): Html {
  const { part, envelopeVolume, verification } = summary;
  const cases = casesOf(summary);
  const mass = part?.mass;
  const all: [string, Content][] = [
    ['Mass', mass !== undefined && (mass < 1 ? inUnit(1000 * mass, 'g') : inUnit(mass, 'kg'))],
    ['Volume of the envelope', part && `${((100 * part.volume) / envelopeVolume).toFixed(1)}%`],
    ['Hottest point', inUnit((verification ?? summary).heat?.maxTemperatureRise, 'K')],
    [
      'Largest displacement',
      cases.length > 0 && inUnit(Math.max(0, ...cases.map((c) => c.maxDisplacement)), 'mm'),
    ],
    [
      verification ? 'Stress away from supports' : 'Highest stress',
      cases.length > 0 && inUnit(Math.max(0, ...cases.map(soundStress)), 'MPa'),
    ],
    [
      'Safety factor',
      verification?.safetyFactor !== undefined && figure(verification.safetyFactor),
    ],
  ];
  const yields = (name: string): boolean =>
    name === 'Safety factor' && (verification?.safetyFactor ?? 1) < 1;
  return html`<div class="tiles">
    ${all.map(([name, value]) => value && html`<div><span>${name}</span><b class="${yields(name) && 'bad'}">${value}</b></div>`)}
  </div>`;
}

function partSection({ summary, mesh }: ReportSource): Html {
  const { min, max } = boundsOf(mesh.positions);
  const { part, step } = summary;
  const { frequencies } = summary.verification ?? summary;
  const from = mainView(mesh);
  return section(
    'Part',
    facts([
      [
        'Size',
        `${subtract(max, min)
          .map((x) => figure(x, 4))
          .join(' × ')} mm`,
      ],
      [
        'Volume',
        part
          ? `${figure(part.volume)} of ${figure(summary.envelopeVolume)} mm³`
          : inUnit(summary.envelopeVolume, 'mm³'),
      ],
      ['Surface', part && `${figure(part.triangles)} triangles`],
      [
        'STEP',
        step &&
          `${step.kind}, ${figure(step.faces)} faces, within ${figure(step.deviation, 2)} mm of the triangles`,
      ],
      [
        'Natural frequencies',
        frequencies && `${frequencies.map((f) => figure(f, 4)).join(', ')} Hz`,
      ],
    ]),
    html`<div class="pictures">
      ${picture(mesh, 'From behind', { from: [-from[0], -from[1], from[2]] })}${picture(mesh, 'From below', { from: [from[0], from[1], -from[2]] })}
    </div>`,
  );
}

function resultPictures({ summary, mesh, fields }: ReportSource): Html {
  const cases = casesOf(summary);
  const from = mainView(mesh);
  const drawn = [...fields.keys()]
    .sort((a, b) => soundStress(cases[b]) - soundStress(cases[a]))
    .slice(0, MOST_PICTURED)
    .sort((a, b) => a - b);
  const pictures = drawn.map((c) => {
    const { name, displacement: u, stress } = fields[c];
    const motion = stress.map((_, v) => Math.hypot(u[3 * v], u[3 * v + 1], u[3 * v + 2]));
    const field = { per: 'vertex', ramp: RAMPS.field } as const;
    return [
      picture(
        mesh,
        `${name}: von Mises stress`,
        { from },
        { ...field, values: stress, top: soundStress(cases[c]), unit: 'MPa' },
      ),
      picture(
        mesh,
        `${name}: displacement`,
        { from },
        { ...field, values: motion, top: cases[c].maxDisplacement, unit: 'mm' },
      ),
    ];
  });
  const more = fields.length > drawn.length;
  return html`<div class="pictures">${pictures}</div>
    ${more && html`<p class="note">The ${drawn.length} load cases with the highest stress are drawn.</p>`}`;
}

function resultsSection(source: ReportSource): Html {
  const { verification, loadCases, status } = source.summary;
  const headings = ['Load case', 'Compliance (N mm)', 'Displacement (mm)', 'Peak stress (MPa)'];
  const start = (c: LoadCaseSummary): Content[] => [
    c.name,
    figure(c.compliance, 4),
    figure(c.maxDisplacement),
  ];
  if (!verification) {
    const unverified = html`<p class="bad">
      The finished part was not verified. These figures are those of the optimizer's own model.
    </p>`;
    const rows = loadCases.map((c) => [...start(c), figure(c.maxStress)]);
    return section(
      'Results',
      status !== 'solved' && unverified,
      table(headings, rows),
      resultPictures(source),
    );
  }
  const { cells, cellSize, supportReach } = verification;
  const rows = verification.loadCases.map((c) => [
    ...start(c),
    `${figure(c.maxStress)}${c.peakAtSupport ? ' at a support' : ''}${c.peakAtPointLoad ? ' at a point load' : ''}`,
    figure(soundStress(c)),
    place(c.maxStressAwayFromSupportsAt),
    factor(c.safetyFactor),
  ]);
  return section(
    'Verification',
    html`<p>
      The exported part was analysed afresh, as linear elastic, on ${figure(cells)} elements of
      ${figure(cellSize)} mm. Stresses are von Mises.
    </p>`,
    table([...headings, 'Away from supports (MPa)', 'Where (mm)', 'Safety factor'], rows),
    html`<p class="note">
      A rigid support, or a load on a point or a line, exaggerates the stress next to it. The safety
      factor is the yield strength over the highest stress away from
      these${supportReach !== undefined && `, by ${figure(supportReach)} mm or more`}. Check the
      joints themselves separately.
    </p>`,
    resultPictures(source),
  );
}

function limitsSection({ limits }: Summary): Content {
  if (!limits?.length) return undefined;
  const rows = limits.map(({ name, relation, bound, unit, value, basis, met }) => [
    name,
    `${relation} ${figure(bound, 4)} ${unit}`,
    `${figure(value, 4)} ${unit}`,
    basis === 'part' ? 'finished part' : "optimizer's model",
    met ? 'met' : html`<span class="bad">not met</span>`,
  ]);
  return section('Limits', table(['Quantity', 'Limit', 'Value', 'Measured on', 'Verdict'], rows));
}

function printSection({ summary: { printChecks: checks }, mesh, maps }: ReportSource): Content {
  if (!checks) return undefined;
  const [overhang, thickness] = ['overhang', 'thickness'].map((id) =>
    maps.find((map) => map.id === id),
  );
  const below = addScaled(scale(checks.direction, -1), perpendiculars(checks.direction)[1], -0.9);
  const median = thickness?.values.toSorted()[thickness.values.length >> 1] ?? 0;
  const pictures = [
    overhang &&
      picture(
        mesh,
        `${overhang.title}, from the build plate's side`,
        { from: below },
        { ...overhang, ramp: RAMPS.fault, top: 90 - checks.angle },
      ),
    thickness &&
      picture(
        mesh,
        thickness.title,
        { from: mainView(mesh) },
        { ...thickness, ramp: RAMPS.field.toReversed(), top: Number(median.toPrecision(2)) },
      ),
  ];
  return section(
    'Print checks',
    facts([
      ['Build direction', directionText(checks.direction)],
      ...maps.map(({ title, note }): [string, Content] => [title, note]),
      ['Thinnest wall at', place(checks.thinnestWallAt)],
    ]),
    html`<div class="pictures">${pictures}</div>`,
  );
}

export function writeReport(source: ReportSource): Uint8Array {
  const { study, summary, name, mesh } = source;
  const { warnings } = summary;
  const isCellAlone = summary.lattice !== undefined && summary.loadCases.length === 0;
  const body = [
    study.description && html`<p class="note">${study.description}</p>`,
    tiles(summary),
    picture(mesh, undefined, { width: 1380, height: 720, from: mainView(mesh) }),
    section(
      'Warnings',
      warnings.length === 0
        ? html`<p>None.</p>`
        : html`<ul class="warnings">
            ${warnings.map((warning) => html`<li>${warning}</li>`)}
          </ul>`,
    ),
    heatSection(source) ?? (!isCellAlone && resultsSection(source)),
    latticeSection(source),
    mechanismSection(summary),
    dynamicsSection(summary),
    scenarioSection(summary),
    limitsSection(summary),
    assemblySection(summary),
    partSection(source),
    printSection(source),
    convergenceSection(summary),
    setUpSection(study, summary),
  ];
  return new TextEncoder().encode(plainPage('Loadpath report', name, ...body));
}
