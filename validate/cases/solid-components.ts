import { projectionOf } from '../../core/methods/ggp';
import { hullOf, hullResponse } from '../../core/optimize/members/hull';
import type { ProjectionField } from '../../core/optimize/members/field';
import { prepareProblem } from '../../core/pipeline/prepare';
import type { Member } from '../../core/study/members';
import { parseStudy } from '../../core/study/parse';
import { contextWith } from '../assemblies';
import { blockStudy } from '../calculix-block';
import { near, type ValidationCase } from '../case';
import { setupOn } from '../member-problems';

type Triple = [number, number, number];

const CELL = 0.25;
const center: Triple = [8, 7.5, 7];
const TURNED = { center, size: [10, 6, 4] as Triple, rotate: [25, -40, 70] as Triple };

const SIDES = [5, 4, 3].flatMap((distance, axis) =>
  [-1, 1].map((sign) => ({ normal: [0, 0, 0].with(axis, sign) as Triple, distance })),
);
const NOTCH = [SIDES[3], SIDES[5]].map(({ normal }) => ({ normal, distance: 0.5, notch: 1 }));

const SOLIDS: [name: string, member: Member, volume: number][] = [
  ['Block', { type: 'block', ...TURNED }, 240],
  [
    'Hollow box, open at four sides',
    { type: 'hollow-box', ...TURNED, walls: [0, 0, 2, 2, 0, 0] },
    160,
  ],
  ['Convex polyhedron', { type: 'polyhedron', center, faces: SIDES }, 480],
  [
    'The same with a notch',
    { type: 'polyhedron', center, faces: [...SIDES, ...NOTCH] },
    480 - 10 * 3.5 * 2.5,
  ],
  // The soft edge adds its variance, 1/7, to the square of the radius.
  ['Rod', { type: 'rod', from: [5, 5, 4], to: [9, 9, 11], diameter: 4 }, 9 * Math.PI * (4 + 1 / 7)],
];

export default {
  title: 'Solid components on the grid',
  description:
    'The 3D components of Coniglio (2019), projected on cells of 0.25 mm with an edge of 2 mm. His runs ' +
    'with them need an engine model that is not published.',
  async run() {
    const material = { youngsModulus: 1, poissonsRatio: 0.3, density: 1 };
    const study = blockStudy({ cells: [64, 60, 56], cellSize: CELL, force: [0, 0, -1], material });
    const bare = {
      ...study,
      supports: study.supports!.map((support) => ({ ...support, keep: 0 })),
      loadCases: study.loadCases!.map(({ loads }) => ({
        loads: loads.map((load) => ({ ...load, keep: 0 })),
      })),
    };
    const { model } = await prepareProblem(parseStudy(bare), contextWith());
    const project = (member: Member): ProjectionField => {
      const field = projectionOf(setupOn(model, { components: [member] }), {
        minThickness: 0,
        edgeWidth: 8,
      });
      field.forward();
      return field;
    };
    const jutting = project({ type: 'rod', from: center, to: [17.5, 7.5, 7], diameter: 3 });
    const protrusion = hullResponse(jutting, hullOf(model), 300).protrusionMm();
    return [
      ...SOLIDS.map(([name, member, volume]) => {
        const cells = project(member).layout.density.reduce((sum, share) => sum + share);
        return near(`${name}: volume (mm3)`, 'Closed form', volume, cells * CELL ** 3, 0.005);
      }),
      near("A rod's end beyond the convex hull (mm)", 'Closed form', 1.5, protrusion, 1e-6),
    ];
  },
} satisfies ValidationCase;
