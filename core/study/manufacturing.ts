/** What the process that makes the part asks of its shape. Every rule can be combined with the others. */
import * as z from 'zod';
import { directionSchema, keysInUse } from './goal';
import { vec3Schema } from './shapes';

type Vec3 = Readonly<z.infer<typeof vec3Schema>>;

const UP: Vec3 = [0, 0, 1];
const share = z.number().min(0.05).max(1);

const rulesShape = {
  overhang: z
    .strictObject({
      direction: directionSchema.optional().describe('Up from the build plate; +z by default.'),
      angle: z
        .number()
        .min(15)
        .max(75)
        .optional()
        .describe(
          'The most that a face may lean out from that direction, in degrees; 45 by default.',
        ),
    })
    .optional()
    .describe('The part prints without supports.'),
  minThickness: z.number().positive().optional().describe('Of walls and struts, in mm.'),
  noEnclosedVoids: z.boolean().optional().describe('Powder or resin can leave every hollow.'),
  symmetry: z
    .array(
      z.strictObject({
        normal: directionSchema,
        point: vec3Schema
          .optional()
          .describe("On the plane; the middle of the part's box by default."),
      }),
    )
    .optional()
    .describe('Mirror planes. The loads need not be symmetric.'),
  cyclic: z
    .strictObject({
      axis: directionSchema,
      point: vec3Schema.optional().describe("On the axis; the part's centroid by default."),
      count: z.int().min(2).max(64).describe('Equal sectors in a full turn.'),
    })
    .optional(),
  extrusion: z
    .strictObject({ direction: directionSchema })
    .optional()
    .describe('The same cross-section all along this direction.'),
  draw: z
    .strictObject({
      direction: directionSchema.describe('The way that the mould or the tool leaves.'),
      parting: vec3Schema
        .optional()
        .describe(
          'A point of the parting plane, for a mould whose two halves leave in opposite ways.',
        ),
    })
    .optional()
    .describe('No undercuts.'),
  skin: z.number().positive().optional().describe('The depth in mm kept under the whole outside.'),
  infill: z
    .strictObject({
      fraction: z.number().min(0.05).max(0.95).describe('The most material near any point.'),
      radius: z.number().positive().optional().describe('Of "near", in mm; six cells by default.'),
    })
    .optional()
    .describe('Spreads the material into a porous, bone-like structure.'),
  layers: z
    .strictObject({
      direction: directionSchema
        .optional()
        .describe("The build direction; the overhang's, or +z, by default."),
      stiffness: share
        .optional()
        .describe("Young's modulus across the layers over that along them."),
      strength: share.optional().describe('The same for the tensile strength.'),
      shearStrength: share.optional().describe('The same for shear; as "strength" by default.'),
    })
    .optional()
    .describe(
      "Printed material is weaker across its layers. The material's figures are those along them.",
    ),
};

type Rules = z.infer<z.ZodObject<typeof rulesShape>>;

/** Cautious starting values for common machines; a printer's own data sheet is better. */
export const PROCESSES = {
  fdm: {
    title: 'FDM (filament)',
    rules: {
      overhang: { angle: 45 },
      minThickness: 1.2,
      layers: { stiffness: 0.85, strength: 0.55, shearStrength: 0.7 },
    },
  },
  sls: {
    title: 'SLS (polymer powder)',
    rules: { minThickness: 1, noEnclosedVoids: true, layers: { stiffness: 0.95, strength: 0.85 } },
  },
  sla: {
    title: 'SLA (resin)',
    rules: { overhang: { angle: 60 }, minThickness: 0.8, noEnclosedVoids: true },
  },
  'metal-powder-bed': {
    title: 'Metal powder bed',
    rules: {
      overhang: { angle: 45 },
      minThickness: 0.8,
      noEnclosedVoids: true,
      layers: { stiffness: 0.95, strength: 0.9 },
    },
  },
} satisfies Record<string, { title: string; rules: Rules }>;
export type Process = keyof typeof PROCESSES;

export const manufacturingSchema = z.strictObject({
  process: z
    .enum(Object.keys(PROCESSES) as Process[])
    .optional()
    .describe('Supplies the usual rules of a process; those given beside it win.'),
  ...rulesShape,
});
export type ManufacturingSettings = z.infer<typeof manufacturingSchema>;

export interface Manufacturing extends Omit<Rules, 'overhang' | 'layers'> {
  readonly overhang?: { readonly direction: Vec3; readonly angle: number };
  readonly layers?: {
    readonly direction: Vec3;
    readonly stiffness: number;
    readonly strength: number;
    readonly shearStrength: number;
  };
}

function unit([x, y, z]: Vec3): Vec3 {
  const size = Math.hypot(x, y, z);
  return [x / size, y / size, z / size];
}

/** A study's rules, with its process's and the defaults filled in. Build directions are unit vectors. */
export function manufacturingOf(study: { manufacturing?: ManufacturingSettings }): Manufacturing {
  const { process, overhang, layers, ...given } = study.manufacturing ?? {};
  const preset: Rules = process ? PROCESSES[process].rules : {};
  const up = overhang?.direction ?? layers?.direction ?? UP;
  const strength = layers?.strength ?? preset.layers?.strength ?? 1;
  return {
    ...given,
    minThickness: given.minThickness ?? preset.minThickness,
    noEnclosedVoids: given.noEnclosedVoids ?? preset.noEnclosedVoids,
    overhang: (overhang ?? preset.overhang) && {
      direction: unit(up),
      angle: overhang?.angle ?? preset.overhang?.angle ?? 45,
    },
    layers: (layers ?? preset.layers) && {
      direction: unit(layers?.direction ?? up),
      stiffness: layers?.stiffness ?? preset.layers?.stiffness ?? 1,
      strength,
      shearStrength: layers?.shearStrength ?? preset.layers?.shearStrength ?? strength,
    },
  };
}

/** The rules in use that bear on the shape. Layers change only the material, so any method has them. */
export const shapeRulesOf = (study: { manufacturing?: ManufacturingSettings }): string[] =>
  keysInUse(manufacturingOf(study)).filter((key) => key !== 'layers');
