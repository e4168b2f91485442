/** The report's section on the load cases: their figures, and pictures of stress and motion. */
import { figure } from '../../formats/text-output';
import type { Vec3 } from '../../geometry/types';
import type { LoadCaseSummary, Summary } from '../summary';
import { html, section, table, type Content, type Html } from './html';
import { mainView, picture, RAMPS } from './pictures';
import type { ReportSource } from './source';

/** With more load cases, those with the highest stress are drawn. */
const MOST_PICTURED = 6;

export const place = (at: Vec3 | undefined): string | undefined =>
  at && `(${at.map((x) => x.toFixed(1)).join(', ')})`;
export const soundStress = (loadCase: LoadCaseSummary): number =>
  loadCase.maxStressAwayFromSupports ?? loadCase.maxStress;
export const casesOf = (summary: Summary): LoadCaseSummary[] =>
  summary.verification?.loadCases ?? summary.loadCases;
const factor = (value: number | undefined): Content =>
  value !== undefined && html`<span class="${value < 1 && 'bad'}">${figure(value)}</span>`;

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

export function resultsSection(source: ReportSource): Html {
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
