/** How each kind of attachment is named and shown. */
import { Flame, MoveRight, Snowflake, Spline, Weight, type LucideIcon } from 'lucide-react';
import type { Study } from '../../../core/study/schema';
import { ATTACHMENTS, type Attachment } from '../../editing/attachments';
import type { Selection } from '../../editing/history';
import { formatNumber } from '../../editing/units';

export interface Look {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly group: 'Payload' | 'Mechanism' | 'Heat';
  readonly color: 'support' | 'load' | 'accent';
  readonly hint: string;
  readonly help: string;
}

export const LOOKS: Record<string, Look> = {
  mass: {
    icon: Weight,
    label: 'Mass',
    group: 'Payload',
    color: 'accent',
    hint: 'Pick the faces that carry a motor, a camera or another mass.',
    help: 'It lowers the natural frequencies, and weighs on the part under an acceleration.',
  },
  'output-port': {
    icon: MoveRight,
    label: 'Output',
    group: 'Mechanism',
    color: 'accent',
    hint: 'Pick the faces that a compliant mechanism is meant to move.',
    help: 'The loads are the input. Put a spring here for what the mechanism works against.',
  },
  spring: {
    icon: Spline,
    label: 'Spring',
    group: 'Mechanism',
    color: 'support',
    hint: 'Pick the faces that a spring ties to the ground.',
    help: 'A soft spring at the output gives a long stroke, and a stiff one a high force.',
  },
  sink: {
    icon: Snowflake,
    label: 'Sink',
    group: 'Heat',
    color: 'support',
    hint: 'Pick the faces that are cooled. A study of heat has no supports or loads.',
    help: 'All sinks have one temperature, and heat leaves nowhere else.',
  },
  source: {
    icon: Flame,
    label: 'Source',
    group: 'Heat',
    color: 'load',
    hint: 'Pick the faces through which heat enters.',
    help: 'The optimizer keeps the places where heat enters as cool as it can.',
  },
};

export const selectionsOf = (study: Study, kinds: readonly string[]): Selection[] =>
  kinds.flatMap((kind) => ATTACHMENTS[kind].list(study).map((_, index) => ({ kind, index })));

export function detailOf(item: Attachment): string | undefined {
  if ('mass' in item) return `${formatNumber(1000 * (item.mass as number))} g`;
  if ('power' in item) return `${formatNumber(item.power as number)} W`;
  return 'stiffness' in item
    ? `${formatNumber(Math.max(...(item.stiffness as number[])))} N/mm`
    : undefined;
}
