/** The report's section on how the optimization went. */
import type { Summary } from '../summary';
import { html, section, type Content } from './html';
import { plotFigure } from './plot';

const STATUS = {
  solved: 'Analysed as given',
  converged: 'Converged',
  stopped: 'Stopped short of its goal',
  'iteration-limit': 'Stopped at the iteration limit',
};

function byIteration(yLabel: string, values: readonly number[]): Content {
  const points = values.map((value, at) => [at + 1, value] as const);
  const series = [{ label: yLabel, points, line: true, marks: points.length === 1 }];
  return plotFigure({ xLabel: 'Iteration', yLabel, series, fromZero: true });
}

export function convergenceSection({ history, status, heat }: Summary): Content {
  if (!history?.length) return undefined;
  const compliances = history.map((record) => record.compliance);
  const volumes = history.map((record) => 100 * record.volumeFraction);
  const objectives = history.flatMap((record) => record.objective ?? []);
  const plots = [
    compliances.some((value) => value > 0) &&
      byIteration(`Compliance (${heat ? 'W K' : 'N mm'})`, compliances),
    byIteration('Volume (% of the envelope)', volumes),
    objectives.every((value) => value >= 0) && byIteration('Objective', objectives),
  ];
  return section(
    'Convergence',
    html`<p>${STATUS[status]} after ${history.length} iterations.</p>
      <div class="pictures">${plots}</div>`,
  );
}
