/** Steady heat conduction from sources to sinks. It takes the place of supports and loads. */
import * as z from 'zod';
import { error, warning, type Finding } from './findings';
import { onSurface } from './loads';

const sinkSchema = z.strictObject(onSurface);

const sourceSchema = z.strictObject({
  name: onSurface.name,
  power: z.number().positive().describe('The total in W.'),
  on: onSurface.on
    .optional()
    .describe('Without it the heat arises evenly all through the envelope.'),
  keep: onSurface.keep,
});

export const heatSchema = z
  .strictObject({
    conductivity: z.number().positive().describe('Of the part, in W/(m K).'),
    fillerConductivity: z
      .number()
      .positive()
      .optional()
      .describe(
        "Of what fills the rest of the envelope, in W/(m K); a thousandth of the part's by default.",
      ),
    sinks: z
      .array(sinkSchema)
      .default([])
      .describe('Surfaces that are all held at one temperature.'),
    sources: z.array(sourceSchema).default([]),
  })
  .describe(
    'Makes it a study of heat conduction, whose compliance is the power times its mean rise in temperature.',
  );
export type Heat = z.infer<typeof heatSchema>;

/** The filler's conductivity as a share of the part's. */
export const fillerShareOf = ({ conductivity, fillerConductivity }: Heat): number =>
  (fillerConductivity ?? conductivity / 1000) / conductivity;

export function heatFindings(heat: Heat): Finding[] {
  const findings: Finding[] = [];
  if (heat.sinks.length === 0) {
    findings.push(
      error('no-sink', 'The heat has nowhere to go. Add a sink where the part is cooled.'),
    );
  }
  if (heat.sources.length === 0) {
    findings.push(
      error(
        'no-source',
        'The study has no heat source. Add one, on a surface or through the volume.',
      ),
    );
  }
  if (fillerShareOf(heat) >= 1) {
    const message =
      'The filler conducts as well as the part, so no shape is better than another. Lower "heat.fillerConductivity".';
    findings.push(error('filler-too-good', message));
  }
  if (heat.conductivity > 2500) {
    const message = `A conductivity of ${heat.conductivity} W/(m K) is above that of diamond. Copper has about 400.`;
    findings.push(warning('suspect-units', message));
  }
  return findings;
}
