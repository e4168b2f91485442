/** The fields that size and place a shape. */
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Vector3 } from 'three';
import type { Shape } from '../../../core/study/shapes';
import { outlineFault, type Point } from '../../editing/outline';
import {
  centreOf,
  matrixOf,
  moved,
  reoriented,
  sizeHandles,
  triple,
} from '../../editing/placement';
import { tidy } from '../../editing/units';
import { IconButton, NumberField, NumberInput, VectorField } from '../../kit';
import type { ShapeSurface } from '../../state/bodies';
import { notify } from '../../state/notices';

interface ShapeProps {
  shape: Shape;
  onChange(shape: Shape): void;
}

/** The typed dimensions of a primitive. They change about its middle or its start. */
export function Dimensions({ shape, onChange }: ShapeProps): ReactNode {
  const length = { quantity: 'length', above: 0 } as const;
  if (shape.type === 'box') {
    const size = shape.max.map((high, a) => tidy(high - shape.min[a]));
    const resize = (next: number[]): void =>
      onChange({ ...shape, max: triple(new Vector3(...shape.min).add(new Vector3(...next))) });
    return <VectorField label="Size" {...length} value={size} onChange={resize} />;
  }
  const [end] = shape.type === 'cylinder' ? sizeHandles(shape, new Vector3(), new Vector3()) : [];
  return (
    <>
      {'diameter' in shape && (
        <NumberField
          label="Diameter"
          {...length}
          value={shape.diameter}
          onChange={(diameter) => onChange({ ...shape, diameter })}
        />
      )}
      {end && (
        <NumberField
          label="Length"
          {...length}
          value={end.size}
          onChange={(size) => onChange(end.resized(size))}
        />
      )}
      {'height' in shape && (
        <NumberField
          label="Height"
          {...length}
          value={shape.height}
          onChange={(height) => onChange({ ...shape, height })}
        />
      )}
    </>
  );
}

export function Placement({
  shape,
  onChange,
  surface,
}: ShapeProps & { surface?: ShapeSurface }): ReactNode {
  const pivot = centreOf(shape) ?? surface?.bounds.getCenter(new Vector3());
  if (!pivot) return null;
  const centre = pivot.clone().applyMatrix4(matrixOf(shape.transform));
  const { rotate = [0, 0, 0], scale = 1 } = shape.transform ?? {};
  return (
    <>
      <VectorField
        label="Centre"
        quantity="length"
        value={triple(centre)}
        onChange={(next) => onChange(moved(shape, new Vector3(...next).sub(centre)))}
      />
      <VectorField
        label="Rotation"
        help="About the body's centre: first x, then y, then z."
        quantity="angle"
        value={rotate}
        onChange={(next) => onChange(reoriented(shape, { rotate: next }, pivot))}
      />
      {(shape.type === 'file' || 'shapes' in shape) && typeof scale === 'number' && (
        <NumberField
          label="Scale"
          above={0}
          value={scale}
          onChange={(next) => onChange(reoriented(shape, { scale: next }, pivot))}
        />
      )}
    </>
  );
}

export function Corners({
  outline,
  onChange,
}: {
  outline: Point[];
  onChange(outline: Point[]): void;
}): ReactNode {
  const change = (next: Point[]): void => {
    const fault = outlineFault(next);
    if (fault) notify('warning', fault);
    else onChange(next);
  };
  return outline.map((point, n) => {
    const after = outline[(n + 1) % outline.length];
    const middle: Point = [(point[0] + after[0]) / 2, (point[1] + after[1]) / 2];
    return (
      <div className="vector" key={n}>
        {['x', 'y'].map((axis, a) => (
          <NumberInput
            key={axis}
            label={`Corner ${n + 1} ${axis}`}
            axis={axis}
            quantity="length"
            value={point[a]}
            onChange={(value) => change(outline.with(n, point.with(a, value) as Point))}
          />
        ))}
        <IconButton
          icon={Plus}
          label="Add a corner after this"
          onClick={() => change(outline.toSpliced(n + 1, 0, middle))}
        />
        <IconButton
          icon={X}
          label="Remove this corner"
          disabled={outline.length < 4}
          onClick={() => change(outline.toSpliced(n, 1))}
        />
      </div>
    );
  });
}
