/** Curves and points against a numeric or a named axis, as a figure in a page. */
import { figure } from '../../formats/text-output';
import { html, type Content } from './html';

export interface PlotSeries {
  readonly label: string;
  /** With `categories`, x is a position among them. */
  readonly points: readonly (readonly [x: number, y: number])[];
  readonly line: boolean;
  readonly marks: boolean;
}

export interface Plot {
  readonly xLabel: string;
  readonly yLabel: string;
  readonly series: readonly PlotSeries[];
  readonly categories?: readonly string[];
  /** For a history: x counts from 0, and a linear y takes in 0, so that a steady value looks it. */
  readonly fromZero?: boolean;
}

const COLOURS = [
  '#2563b8',
  '#d9620f',
  '#1a8a55',
  '#9345c4',
  '#c2255c',
  '#0c8599',
  '#7a6a00',
  '#566274',
];
const DASHES = ['', '6 3', '2 3'];
const [LEFT, RIGHT, TOP, BOTTOM] = [66, 440, 26, 226];
/** An axis that counts reaches this far, so that its ticks are whole numbers. */
const LEAST_COUNT = 5;

interface Axis {
  readonly ticks: number[];
  /** 0 at the first tick, and 1 at the last. */
  share(value: number): number;
}

function axisOf(values: readonly number[], withZero: boolean = false): Axis {
  let least = values.reduce((a, b) => Math.min(a, b));
  let most = values.reduce((a, b) => Math.max(a, b));
  const logarithmic = least > 0 && most > (withZero ? 10 : 50) * least;
  if (withZero && !logarithmic) [least, most] = [Math.min(0, least), Math.max(0, most)];
  const warp = logarithmic ? Math.log10 : (value: number): number => value;
  const span = Math.max(warp(most) - warp(least), 0.01 * Math.abs(warp(most))) || 1;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const round = power * ([1, 2, 5].find((size) => 6 * size * power >= span) ?? 10);
  const step = logarithmic ? Math.ceil(round) : round;
  const first = Math.floor(warp(least) / step + 1e-9);
  const count = Math.max(1, Math.ceil(warp(most) / step - 1e-9) - first);
  const levels = Array.from({ length: count + 1 }, (_, i) => (first + i) * step);
  return {
    ticks: logarithmic ? levels.map((level) => 10 ** level) : levels,
    share: (value) => (warp(value) / step - first) / count,
  };
}

export function plotFigure({ xLabel, yLabel, series, categories, fromZero }: Plot): Content {
  const all = series.flatMap(({ points }) => points);
  if (all.length === 0) return undefined;
  const [xs, ys] = [all.map(([x]) => x), all.map(([, y]) => y)];
  const across: Axis = categories
    ? { ticks: [...categories.keys()], share: (at) => (at + 0.5) / categories.length }
    : axisOf(fromZero ? [0, LEAST_COUNT, ...xs] : xs);
  const up = axisOf(ys, fromZero);
  const x = (value: number): string => (LEFT + (RIGHT - LEFT) * across.share(value)).toFixed(1);
  const y = (value: number): string => (BOTTOM - (BOTTOM - TOP) * up.share(value)).toFixed(1);
  const room = Math.max(2, Math.floor(54 / (categories?.length ?? 1)));
  const nameAt = (at: number): string => {
    const name = categories?.[at] ?? figure(at, 4);
    return categories && name.length > room ? `${name.slice(0, room - 1)}…` : name;
  };
  const colour = (n: number): string => COLOURS[n % COLOURS.length];
  const drawn = series.map(({ label, points, line, marks }, n) => [
    line &&
      html`<polyline
        fill="none"
        stroke="${colour(n)}"
        stroke-width="2"
        stroke-linejoin="round"
        stroke-dasharray="${DASHES[Math.floor(n / COLOURS.length) % DASHES.length]}"
        points="${points.map(([a, b]) => `${x(a)},${y(b)}`).join(' ')}"
      />`,
    marks &&
      points.map(
        ([a, b]) =>
          html`<circle cx="${x(a)}" cy="${y(b)}" r="3.5" fill="${colour(n)}"
            ><title>${label} ${categories?.[a] ?? figure(a, 4)}: ${figure(b, 4)}</title></circle
          >`,
      ),
  ]);
  const legend = series.map(
    ({ label }, n) => html`<span style="color: ${colour(n)}">●</span>&nbsp;${label}&emsp;`,
  );
  return html`<figure>
    <svg viewBox="0 0 464 268" role="img" aria-label="${yLabel} against ${xLabel}">
      <text x="0" y="12" font-weight="600">${yLabel}</text>
      ${up.ticks.map((at) => html`<path d="M${LEFT} ${y(at)}H${RIGHT}" stroke="#e7ebf0" /><text x="${LEFT - 6}" y="${y(at)}" dy="4" text-anchor="end">${figure(at, 4)}</text>`)}
      ${across.ticks.map((at) => html`<text x="${x(at)}" y="${BOTTOM + 17}" text-anchor="middle">${nameAt(at)}</text>`)}
      <text x="${(LEFT + RIGHT) / 2}" y="${BOTTOM + 36}" text-anchor="middle">${xLabel}</text>
      ${drawn}
    </svg>
    ${series.length > 1 && html`<figcaption>${legend}</figcaption>`}
  </figure>`;
}
