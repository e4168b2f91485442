/** The report's pictures and charts, each embedded in the page. */
import { base64, figure } from '../../formats/text-output';
import { writePng } from '../../formats/write-png';
import { boundsOf } from '../../geometry/measure';
import type { TriangleMesh, Vec3 } from '../../geometry/types';
import { subtract } from '../../geometry/vec3';
import { drawMesh, type PictureOptions } from '../../surface/picture';
import { html, type Content, type Html } from './html';

export const RAMPS = {
  /** From cool to hot. */
  field: [
    [59, 96, 196],
    [70, 170, 225],
    [110, 205, 150],
    [245, 215, 80],
    [240, 130, 50],
    [200, 35, 40],
  ],
  /** Plain where all is well. */
  fault: [
    [190, 199, 211],
    [245, 190, 70],
    [235, 110, 45],
    [200, 35, 40],
  ],
} as const satisfies Record<string, readonly Vec3[]>;

export interface ColourScale {
  readonly values: Float32Array;
  readonly per: 'vertex' | 'triangle';
  readonly ramp: readonly Vec3[];
  /** The value at the ramp's end; it starts at 0. */
  readonly top: number;
  readonly unit: string;
}

function coloursOf(mesh: TriangleMesh, { values, per, ramp, top }: ColourScale): Uint8Array {
  const colours = new Uint8Array(3 * mesh.triangles.length);
  mesh.triangles.forEach((vertex, h) => {
    const value = values[per === 'vertex' ? vertex : Math.floor(h / 3)];
    const place = (ramp.length - 1) * Math.min(1, Math.max(0, value / top || 0));
    const low = Math.min(ramp.length - 2, Math.floor(place));
    for (let a = 0; a < 3; a++) {
      colours[3 * h + a] = ramp[low][a] + (place - low) * (ramp[low + 1][a] - ramp[low][a]);
    }
  });
  return colours;
}

/** An oblique view that faces the part's broad side. */
export function mainView({ positions }: TriangleMesh): Vec3 {
  const { min, max } = boundsOf(positions);
  const [x, y, z] = subtract(max, min);
  if (z < 0.25 * Math.min(x, y)) return [0.2, -0.5, 0.85];
  return x >= y ? [0.45, -0.75, 0.5] : [0.75, -0.45, 0.5];
}

export function picture(
  mesh: TriangleMesh,
  caption: Content,
  options: PictureOptions,
  scale?: ColourScale,
): Html {
  const colours = scale && coloursOf(mesh, scale);
  const png = base64(writePng(drawMesh(mesh, { width: 690, height: 440, ...options, colours })));
  const stops = scale?.ramp.map((colour) => `rgb(${colour.join(' ')})`).join(', ');
  const legend =
    scale &&
    html`<div class="scale" style="background: linear-gradient(to right, ${stops})"></div>
      <div class="ends"><span>0</span><span>${figure(scale.top)} ${scale.unit}</span></div>`;
  return html`<figure>
    <img alt="A view of the part" src="data:image/png;base64,${png}" />${legend}
    <figcaption>${caption}</figcaption>
  </figure>`;
}
