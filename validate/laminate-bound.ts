/**
 * A proven floor under the compliance of every two-scale design of a sheet of unit squares.
 *
 * No cell with the share r of solid is stiffer than some sequential laminate (Avellaneda 1987), and
 * the laminates are (Francfort and Murat 1986)
 *
 *   D(m) = D0 - (1 - r) (D0^-1 - r M(m))^-1,
 *
 * where M is affine in the moments m = (cos 2a, sin 2a, cos 4a, sin 4a) of the layers' angles a.
 * For any displacements u, every layout that fills a given share of the sheet has
 *
 *   compliance >= (f.u)^2 / (the sum of that share of the largest element energies u' k(D) u).
 *
 * D is concave in m, so it lies under its tangent, on which that sum is convex: over a box of moments
 * it is largest at a corner. Boxes are halved until each floor is near the best design.
 */
import { silentMonitor } from '../core/context';
import type { Model } from '../core/fem/model';
import { filledPart } from '../core/fem/periodic/filled';
import { invertModuli } from '../core/fem/periodic/moduli';
import { StaticAnalysis } from '../core/optimize/analyses/static';
import { DensityField } from '../core/optimize/fields/density';
import { complianceResponse } from '../core/optimize/responses/compliance';
import { RunState } from '../core/optimize/state';
import { optimalityCriteria } from '../core/optimize/updaters/optimality-criteria';
import { prepareProblem } from '../core/pipeline/prepare';
import { parseStudy } from '../core/study/parse';
import type { StudyInput } from '../core/study/schema';
import { withContext } from './studies';

type Moduli = Float64Array;

interface Box {
  readonly centre: readonly number[];
  readonly half: readonly number[];
}

/** The upper triangle of the plane moduli, within the 6 x 6 ones. */
const ENTRIES = [0, 7, 21, 1, 3, 9];
const DIRECTIONS = 12;
const SIZING_STEPS = 8;
/** A laminate with a soft direction gives displacements that serve no other, so milder ones go first. */
const TEMPERING = [0.6, 1];

const times = (a: Moduli, b: Moduli): Moduli =>
  a.map((_, at) => {
    let sum = 0;
    for (let k = 0; k < 6; k++) sum += a[at - (at % 6) + k] * b[6 * k + (at % 6)];
    return sum;
  });

/** The strain per unit stress by which layers of an isotropic plane solid, normal to an angle, relax. */
function relaxation(solid: Moduli, angle: number): Moduli {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const normal = [c * c, s * s, 0, 2 * c * s, 0, 0];
  const shear = [-c * s, c * s, 0, c * c - s * s, 0, 0];
  return new Float64Array(36).map((_, at) => {
    const [a, b] = [Math.floor(at / 6), at % 6];
    return (normal[a] * normal[b]) / solid[0] + (shear[a] * shear[b]) / solid[21];
  });
}

/** Moments belong to some set of layers when |z4 - z2^2| <= 1 - |z2|^2, as complex numbers. */
const twistOf = ([c2, s2, c4, s4]: readonly number[]): number[] => [
  c4 - c2 * c2 + s2 * s2,
  s4 - 2 * c2 * s2,
];

function holdsNoLaminate({ centre, half }: Box): boolean {
  const [z2, r2] = [centre, half].map(([x, y]) => Math.hypot(x, y));
  const slack = Math.hypot(half[2], half[3]) + r2 * (2 * z2 + r2);
  return Math.max(0, Math.hypot(...twistOf(centre)) - slack) + Math.max(0, z2 - r2) ** 2 > 1;
}

/** Moments near these, of a laminate that is stiff in every direction. */
function laminateNear(m: readonly number[]): number[] {
  const [c2, s2] = m.map((value) => value * Math.min(1, 0.98 / Math.hypot(m[0], m[1])));
  const twist = twistOf([c2, s2, m[2], m[3]]);
  const scale = Math.min(1, (0.98 * (1 - c2 * c2 - s2 * s2)) / Math.hypot(...twist));
  return [c2, s2, c2 * c2 - s2 * s2 + scale * twist[0], 2 * c2 * s2 + scale * twist[1]];
}

/** The laminate near a box's centre, and its tangent at the box's corners. */
function laminatesOf(solid: Moduli, share: number): (box: Box) => [Moduli, Moduli[]] {
  const { inverse } = invertModuli(solid, 2);
  const angles = Array.from({ length: DIRECTIONS }, (_, n) => (Math.PI * n) / DIRECTIONS);
  const layers = angles.map((angle) => relaxation(solid, angle));
  const waves = angles.map((a) => [2 * a, 4 * a].flatMap((b) => [Math.cos(b), Math.sin(b)]));
  const mixed = (m: readonly number[]): Moduli => {
    const weights = waves.map((wave) => wave.reduce((sum, w, k) => sum + 2 * w * m[k], 1));
    return solid.map((_, at) =>
      layers.reduce((sum, layer, n) => sum + (share * weights[n] * layer[at]) / DIRECTIONS, 0),
    );
  };
  return ({ centre, half }) => {
    const own = mixed(laminateNear(centre));
    const loss = invertModuli(
      inverse.map((entry, at) => entry - own[at]),
      2,
    ).inverse;
    const moduli = solid.map((modulus, at) => modulus - (1 - share) * loss[at]);
    const corners = Array.from({ length: 16 }, (_, bits) => {
      const there = mixed(centre.map((value, k) => value + ((bits >> k) & 1 ? 1 : -1) * half[k]));
      const change = times(
        times(
          loss,
          there.map((entry, at) => entry - own[at]),
        ),
        loss,
      );
      return moduli.map((modulus, at) => modulus - (1 - share) * change[at]);
    });
    return [moduli, corners];
  };
}

/** For each element, the factors on the ENTRIES of D in u' k u / (f.u)^2. */
function strainProducts(model: Model, u: Float64Array, work: number): Float64Array {
  const products = new Float64Array(6 * model.elementCount);
  const [nodes, centre, point] = [new Int32Array(4), new Float64Array(3), new Float64Array(3)];
  for (let e = 0; e < model.elementCount; e++) {
    model.elementNodes(e, nodes);
    model.centroid(e, centre);
    for (let g = 0; g < 4; g++) {
      const [gx, gy] = [g & 1, g >> 1].map((side) => (side - 0.5) / Math.sqrt(3));
      let [xx, yy, xy] = [0, 0, 0];
      for (const node of nodes) {
        model.nodePosition(node, point);
        const [x, y] = [point[0] - centre[0], point[1] - centre[1]];
        const [dx, dy] = [x * (1 + 4 * y * gy), y * (1 + 4 * x * gx)];
        xx += dx * u[2 * node];
        yy += dy * u[2 * node + 1];
        xy += dy * u[2 * node] + dx * u[2 * node + 1];
      }
      [xx * xx, yy * yy, xy * xy, 2 * xx * yy, 2 * xx * xy, 2 * yy * xy].forEach(
        (product, k) => (products[6 * e + k] += product / (4 * work * work)),
      );
    }
  }
  return products;
}

function floorOf(products: Float64Array, moduli: Moduli, extent: number): number {
  const [a, b, c, d, e, f] = ENTRIES.map((at) => moduli[at]);
  const energies = new Float64Array(products.length / 6);
  for (let i = 0, p = 0; i < energies.length; i++, p += 6) {
    energies[i] =
      a * products[p] +
      b * products[p + 1] +
      c * products[p + 2] +
      d * products[p + 3] +
      e * products[p + 4] +
      f * products[p + 5];
  }
  const largest = energies.sort().subarray(-Math.ceil(extent * energies.length));
  return (
    1 /
    Math.max(
      0,
      largest.reduce((sum, energy) => sum + energy),
    )
  );
}

/**
 * No design has a lower f.u than this.
 * @param extent The share of the sheet that is filled.
 * @param share The share of the cell that is solid.
 * @param gap The search ends when the floor is within this share of the least compliance.
 */
export function laminateBound(
  input: StudyInput,
  extent: number,
  share: number,
  gap: number,
): Promise<number> {
  return withContext({ threads: 1 }, async (context) => {
    const { model } = await prepareProblem(parseStudy(input), context);
    const part = filledPart(model, silentMonitor);
    const state = new RunState(context.engine);
    const interpolation = { penalty: 1, voidStiffness: 1e-9 };
    const field = new DensityField(model, state, { start: extent, interpolation });
    const analysis = new StaticAnalysis(model);
    const updater = optimalityCriteria(model, field, state, {
      objective: complianceResponse(analysis),
      volumeFraction: extent,
      moveLimit: 1,
      lowerBound: 1e-3,
      changeTolerance: 0,
      linear: true,
    });
    const laminates = laminatesOf(part.solid, share);
    let least = Infinity;

    /** Sizes the sheet for a laminate, since its displacements then give the highest floor. */
    function sized(moduli: Moduli): Float64Array {
      let work = 0;
      field.variables.fill(extent);
      for (let step = 0; step <= SIZING_STEPS; step++) {
        if (step > 0) updater.step([]);
        field.forward();
        work = part.filledWith(moduli, () => analysis.run(field.layout)).compliance;
      }
      least = Math.min(least, work);
      return strainProducts(model, analysis.displacements[0], work);
    }

    let floor = Infinity;
    function search(box: Box, inherited?: Float64Array): void {
      if (holdsNoLaminate(box)) return;
      const [moduli, corners] = laminates(box);
      let products = inherited;
      for (const share of TEMPERING) {
        if (products && floorOf(products, moduli, extent) >= (1 - gap / 4) * least) break;
        const centre = laminateNear(box.centre).map((value) => share * value);
        products = sized(laminates({ ...box, centre })[0]);
      }
      let lowest = Infinity;
      const closed = corners.every((corner) => {
        lowest = Math.min(lowest, floorOf(products!, corner, extent));
        return lowest >= (1 - gap) * least;
      });
      if (closed) return void (floor = Math.min(floor, lowest));
      const axis = box.half.indexOf(Math.max(...box.half));
      const half = box.half.map((value, k) => (k === axis ? value / 2 : value));
      for (const side of [-1, 1]) {
        const centre = box.centre.map((value, k) => (k === axis ? value + side * half[k] : value));
        search({ centre, half }, products);
      }
    }
    search({ centre: [0, 0, 0, 0], half: [1, 1, 1, 1] });
    return floor;
  });
}
