/** The rest of the assembly: components that the part is tied to, and ties within a mesh. */
import * as z from 'zod';
import { directionSchema } from './goal';
import { lettersSchema } from './loads';
import { materialSchema } from './material';
import { LENGTH_UNITS, regionSchema, shapeSchema, vec3Schema } from './shapes';
import { FORCE_UNITS } from './units';

export const TIE_METHODS = [
  'dual-mortar',
  'mortar',
  'waca',
  'rbf',
  'shape-function',
  'nearest',
  'internodes',
  'distributed',
] as const;
export type TieMethod = (typeof TIE_METHODS)[number];

export const SUPERELEMENT_EXTENSIONS: readonly string[] =
  'lpse mtx pch dmig op4 hb rb rsa rua mmf mm'.split(' ');
/** What the condenser writes: Loadpath's own archive, Nastran DMIG and Matrix Market. */
export const SUPERELEMENT_FORMATS = ['lpse', 'dmig', 'mtx'] as const;
export type SuperelementFormat = (typeof SUPERELEMENT_FORMATS)[number];

/** The endings of the files that are looked for beside a superelement, under its name. */
export const COMPANION_ENDINGS = {
  nodesPath: ['asm', 'node', 'nodes', 'csv', 'inp', 'bdf', 'dat'],
  mappingPath: ['mapping', 'pch'],
  massPath: ['mass.mtx'],
  loadsPath: ['loads.mtx'],
} as const;

export const companionPaths = (file: string, key: keyof typeof COMPANION_ENDINGS): string[] =>
  COMPANION_ENDINGS[key]
    .map((ending) => `${file.replace(/(\.dat)?\.[^./\\]*$/, '')}.${ending}`)
    .filter((name) => name !== file);

const path = (meaning: string): z.ZodOptional<z.ZodString> =>
  z.string().min(1).optional().describe(meaning);

const tieOptions = {
  method: z
    .enum(TIE_METHODS)
    .optional()
    .describe('By default dual-mortar between faces, and shape-function for bare nodes.'),
  gap: z.number().positive().optional().describe('Nodes within this many mm are tied.'),
  momentCorrection: z
    .boolean()
    .optional()
    .describe('Makes the tie pass on rigid motions exactly; true by default.'),
};
const tieOptionsSchema = z.strictObject(tieOptions);
export type TieOptions = z.infer<typeof tieOptionsSchema> & { readonly radius?: number };

const nodesSchema = z
  .union([z.array(z.int()).min(1), regionSchema])
  .describe("A component's nodes: their numbers, a set, or shapes around them once placed.");
export type NodeChoice = z.infer<typeof nodesSchema>;

const loadCase = z.string().optional().describe("A load case's name; all of them by default.");

const componentLoadSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('stored'),
    name: z.string().describe("A load of the file: a deck's step, or a column counted from 1."),
    factor: z.number().optional().describe('On the stored load; 1 by default.'),
    loadCase,
  }),
  z.strictObject({
    type: z.literal('force'),
    force: vec3Schema.describe('The total in N, shared equally by the nodes.'),
    on: nodesSchema,
    loadCase,
  }),
]);

const componentSchema = z.strictObject({
  name: z.string().min(1),
  path: path('A superelement, a finite element deck or a part, relative to the study.'),
  nodesPath: path('Node coordinates: a Nastran .asm, an Ansys node list, a CSV table or a deck.'),
  mappingPath: path('What each row is: an Ansys .mapping, or the .pch of an OUTPUT4 file.'),
  massPath: path('A mass matrix that is in a file of its own.'),
  loadsPath: path('A matrix with one load to a column.'),
  nodes: z
    .array(z.tuple([z.int(), z.number(), z.number(), z.number()]))
    .optional()
    .describe("Number, x, y and z of nodes that no file places, in the file's units."),
  shape: shapeSchema.optional().describe('In place of "path": a body to mesh and condense.'),
  material: materialSchema.optional().describe("Of a body or a bare mesh; the study's by default."),
  cellSize: z.number().positive().optional().describe('Of a body, in mm.'),
  units: z.enum(LENGTH_UNITS).optional().describe("The file's unit of length; mm by default."),
  forceUnits: z.enum(FORCE_UNITS).optional().describe('By default N, or lbf with inches and feet.'),
  rotate: vec3Schema.optional().describe('Degrees about the fixed x, then y, then z axis.'),
  translate: vec3Schema.optional().describe('In mm, after the rotation.'),
  supports: z
    .array(
      z.strictObject({
        on: nodesSchema,
        fix: lettersSchema.optional().describe('Every translation and rotation by default.'),
      }),
    )
    .optional(),
  loads: z.array(componentLoadSchema).optional(),
  tie: z
    .strictObject({
      ...tieOptions,
      on: nodesSchema.optional().describe('Only these nodes may be tied.'),
      radius: z
        .number()
        .positive()
        .optional()
        .describe('Each node follows the surface within this many mm, rotations included.'),
      keep: z
        .number()
        .nonnegative()
        .optional()
        .describe('Depth in mm of material kept under the tie; two cells by default.'),
    })
    .optional(),
});
export type ComponentSettings = z.infer<typeof componentSchema>;

const probeSchema = z.strictObject({
  name: z.string().min(1),
  component: z.string().describe("A component's name."),
  on: nodesSchema,
  relativeTo: nodesSchema.optional().describe('The mean motion of these nodes is subtracted.'),
  direction: directionSchema.optional().describe('Only motion along this counts.'),
  axis: directionSchema
    .optional()
    .describe('Only radial motion about this axis counts, as for a tip clearance.'),
});
export type ProbeSettings = z.infer<typeof probeSchema>;

export const assemblySchema = z.strictObject({
  components: z.array(componentSchema).optional(),
  probes: z
    .array(probeSchema)
    .optional()
    .describe('Root-mean-square motions of components, to report or to limit.'),
  ties: z
    .array(
      z.strictObject({
        ...tieOptions,
        slave: z.string().optional().describe('The set that follows.'),
        master: z.string().optional().describe('Without sets, touching pieces are searched for.'),
      }),
    )
    .optional()
    .describe('Between the pieces of an imported mesh.'),
  deckTies: tieOptionsSchema.optional().describe("Settings for the deck's own *TIE cards."),
});
export type AssemblySettings = z.infer<typeof assemblySchema>;

interface WithAssembly {
  readonly assembly?: AssemblySettings;
}

export const componentsOf = (study: WithAssembly): readonly ComponentSettings[] =>
  study.assembly?.components ?? [];

export const probesOf = (study: WithAssembly): readonly ProbeSettings[] =>
  study.assembly?.probes ?? [];

/** Whether a load on some component belongs to the load case of this name. */
export const loadsComponents = (study: WithAssembly, name: string): boolean =>
  componentsOf(study).some(({ loads = [] }) =>
    loads.some((load) => (load.loadCase ?? name) === name),
  );
