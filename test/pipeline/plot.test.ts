import { expect, test } from 'vitest';
import { html } from '../../core/pipeline/report/html';
import { plotFigure } from '../../core/pipeline/report/plot';

function ticksOfHistory(values: number[]): Record<'x' | 'y', string[]> {
  const points = values.map((value, at) => [at + 1, value] as const);
  const series = [{ label: '', points, line: true, marks: false }];
  const { source } = html`${plotFigure({ xLabel: 'x', yLabel: 'y', series, fromZero: true })}`;
  const ticks = (anchor: string): string[] =>
    [...source.matchAll(new RegExp(`"${anchor}">([-\\d.,]+)<`, 'g'))].map((match) => match[1]);
  return { x: ticks('middle'), y: ticks('end') };
}

test('a history counts whole iterations from 0, and a steady value looks steady', () => {
  expect(ticksOfHistory([40.01, 39.99])).toEqual({
    x: ['0', '1', '2', '3', '4', '5'],
    y: ['0', '10', '20', '30', '40', '50'],
  });
});

test('a history that falls by decades is logarithmic in its value only', () => {
  expect(ticksOfHistory(Array.from({ length: 200 }, (_, at) => 900 / (at + 1)))).toEqual({
    x: ['0', '50', '100', '150', '200'],
    y: ['1', '10', '100', '1,000'],
  });
});
