/** One HTML file with no script and no link, for reading, printing and filing. */
import { directionText, figure } from '../../formats/text-output';
import { boundsOf } from '../../geometry/measure';
import { addScaled, perpendiculars, scale, subtract } from '../../geometry/vec3';
import type { Summary } from '../summary';
import { assemblySection } from './assembly';
import { convergenceSection } from './convergence';
import { scenarioSection } from './exploring';
import { facts, html, section, table, type Content, type Html } from './html';
import { latticeSection } from './lattice';
import { dynamicsSection, heatSection, mechanismSection } from './other-problems';
import { plainPage } from './page';
import { mainView, picture, RAMPS } from './pictures';
import { casesOf, place, resultsSection, soundStress } from './results';
import { setUpSection } from './set-up';
import type { ReportSource } from './source';

const inUnit = (value: number | undefined, unit: string): string | undefined =>
  value === undefined ? undefined : `${figure(value)} ${unit}`;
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
