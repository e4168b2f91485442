/** How a component is tied to the part, and which of its nodes that takes. */
import type { ReactNode } from 'react';
import { boundsOf } from '../../../core/geometry/measure';
import { TIE_METHODS, type ComponentSettings, type TieMethod } from '../../../core/study/assembly';
import { formatNumber } from '../../editing/units';
import { Figures, Notice, NumberField, Section, SelectField, useUnits } from '../../kit';
import { usePalette } from '../../viewport';
import { ROLES } from './scene';
import { editComponent, type ComponentProps } from './state';

export const METHOD_NAMES: Record<TieMethod, string> = {
  'dual-mortar': 'Dual mortar',
  mortar: 'Mortar',
  waca: 'WACA',
  rbf: 'Radial basis functions',
  'shape-function': 'Shape functions',
  nearest: 'Nearest node',
  internodes: 'Internodes',
  distributed: 'Distributed',
};

export function Tie({ index, settings: { tie }, view }: ComponentProps): ReactNode {
  const units = useUnits();
  const palette = usePalette();
  const change = (changes: ComponentSettings['tie']): void =>
    editComponent(index, 'Change tie', { tie: { ...tie, ...changes } });
  const counts = Object.entries(ROLES).flatMap(([role, { label, color }]) => {
    const count = (view?.nodes[role as keyof typeof ROLES]?.length ?? 0) / 3;
    const value = (
      <>
        {formatNumber(count, 9)} <span style={{ color: palette[color] }}>●</span>
      </>
    );
    return count > 0 || role === 'tied'
      ? [[`${label} nodes`.replace('gap nodes', 'gap'), value] as const]
      : [];
  });
  const loose = view?.fault?.code === 'tie-misses' ? view.nodes.free : undefined;
  const bounds = loose?.length ? boundsOf(loose) : undefined;
  const pointText = (point: readonly number[]): string =>
    point.map((x) => formatNumber(units.show(x, 'length'))).join(', ');
  return (
    <Section title="Tie">
      {view?.fault?.code === 'tie-misses' ? (
        <Notice tone="warning">
          No node is near enough to the part. Move the component, check its units, or widen the gap.
        </Notice>
      ) : (
        view?.fault &&
        !view.fault.code.startsWith('component-needs') && (
          <Notice tone="bad">{view.fault.message}</Notice>
        )
      )}
      <Figures
        rows={[
          ...counts,
          bounds !== undefined && ['Nodes from', pointText(bounds.min)],
          bounds !== undefined && ['Nodes to', pointText(bounds.max)],
          view?.largestGap !== undefined && [
            'Largest gap',
            units.format(Number(view.largestGap.toFixed(6)), 'length'),
          ],
        ]}
      />
      <SelectField
        label="Method"
        help="Automatic is dual mortar between faces, and shape functions for bare nodes."
        value={tie?.method ?? 'auto'}
        options={[
          { value: 'auto', label: 'Automatic' },
          ...TIE_METHODS.map((value) => ({ value, label: METHOD_NAMES[value] })),
        ]}
        onChange={(method) => change({ method: method === 'auto' ? undefined : method })}
      />
      <NumberField
        label="Gap"
        help="Nodes within this distance of the part are tied."
        quantity="length"
        above={0}
        value={tie?.gap}
        placeholder={
          view?.gap === undefined ? 'Automatic' : formatNumber(units.show(view.gap, 'length'))
        }
        onChange={(gap) => change({ gap })}
        onClear={() => change({ gap: undefined })}
      />
      <NumberField
        label="Spread"
        help="Each node follows the surface within this radius, and passes on moments: for bolts and beam ends."
        quantity="length"
        above={0}
        value={tie?.radius}
        placeholder="None"
        onChange={(radius) => change({ radius })}
        onClear={() => change({ radius: undefined })}
      />
    </Section>
  );
}
