// Moves the vertices of a tessellation by a displacement, and turns their normals and tangents with them.
import { load, mix, normalize, scale, set, vec3 } from '../../math/vec3.js';
import { BorderCurve } from '../../mesh/border.js';
import { cornerNormal } from '../../mesh/corner-normal.js';
import { faceOf } from '../../mesh/edges.js';
import { isTangent, type Attribute } from '../../mesh/mesh.js';
import { ORIGIN, ORIGIN_REST, SIZE } from '../../patch/header.js';
import { layAlongSurface } from '../../sample/attributes.js';
import { displacedBy, SHARED, type Displaced } from '../../sample/displace/chart.js';
import { DIRECTION, HEIGHT } from '../../sample/displace/joints.js';
import { displacedLevels } from '../../sample/displace/levels.js';
import { checkDisplacements, noCurvature } from '../../sample/displace/options.js';
import type { Displacements } from '../../sample/displace/types.js';
import type { Levels } from '../../sample/grid.js';
import type { levelsWithin } from '../../sample/levels.js';
import { forEachCorner, forEachFace } from '../../sample/samples.js';
import type { Surface } from '../../surface/surface.js';
import { FaceDisplacer } from './displace-face.js';
import type { VertexJob, Vertices } from './vertices.js';

/** What `tessellate` asks of a displacement. */
export interface Displacer {
  levelsWithin: typeof levelsWithin;
  /** Takes undisplaced vertices, and any attribute named "tangent". */
  move(job: VertexJob, levels: Levels, vertices: Vertices, tangents?: Attribute<Float32Array>): void;
}

export function displacerOf(
  surface: Surface,
  options: { displacement?: Displacements; tolerance?: unknown; triangleBudget?: unknown; curvature?: boolean },
): Displacer | undefined {
  const layers = checkDisplacements(options.displacement, {
    isAdaptive: (options.tolerance ?? options.triangleBudget) !== undefined,
  });
  if (!layers) return undefined;
  if (options.curvature) throw noCurvature();
  const displaced = displacedBy(surface, layers);
  let displacer: FaceDisplacer | undefined;
  return {
    levelsWithin: (_, settings) => displacedLevels(displaced, settings),
    move: (job, levels, ...rest) => move(displaced, (displacer ??= new FaceDisplacer(displaced, levels)), job, ...rest),
  };
}

function move(
  displaced: Displaced,
  displacer: FaceDisplacer,
  { grid, origin }: VertexJob,
  { positions, normals }: Vertices,
  tangents?: Attribute<Float32Array>,
): void {
  const { surface, chart } = displaced;
  const net = surface.posedNet();
  const { w, position, normal, offset, newNormal, joints, jointAt, record } = displacer;
  const [tangent, direction, curve] = [vec3(), vec3(), new BorderCurve()];

  function turn(vertex: number): void {
    normals.set(newNormal, 3 * vertex);
    if (!tangents || !isTangent('tangent', tangents.size)) return;
    const { values, size } = tangents;
    displacer.carry(set(tangent, values[size * vertex], values[size * vertex + 1], values[size * vertex + 2]));
    values.set(tangent, size * vertex);
    layAlongSurface(values, size * vertex, newNormal);
  }

  /** On a shared border the point and its direction come from the curve, by the same arithmetic in both tiles. */
  function displaceBorder(face: number, side: number): void {
    const { isReversed } = curve.load(net, net.edgeOf[3 * face + side]);
    const [start, end] = isReversed ? [(side + 1) % 3, side] : [side, (side + 1) % 3];
    const t = (w[end] = 1 - (1 - w[end]));
    w[start] = 1 - t;
    for (let k = 0; k < 3; k++) position[k] = curve.start[k] + curve.offsetAt(t, k);
    const height = displacer.displace(side);
    load(direction, joints, jointAt(net.corners[3 * face + start]) + DIRECTION);
    normalize(mix(direction, direction, load(offset, joints, jointAt(net.corners[3 * face + end]) + DIRECTION), t));
    scale(offset, direction, height);
  }

  forEachCorner(grid, (vertex, h) => {
    displacer.load(faceOf(h));
    w.fill(0)[h % 3] = 1;
    load(position, net.positions, 3 * net.corners[h]);
    cornerNormal(normal, net, h);
    displacer.displace(-1);
    turn(vertex);
    const at = jointAt(net.corners[h]);
    for (let k = 0; k < 3; k++) {
      positions[3 * vertex + k] = position[k] - origin[k] + joints[at + HEIGHT] * joints[at + DIRECTION + k];
    }
  });

  let found = new Float64Array(0);
  forEachFace(grid, (face, { weights, vertices, count, interior }) => {
    displacer.load(face);
    // A function must not be given a position that float32 or the origin has rounded.
    if (found.length < 6 * count) found = new Float64Array(6 * count);
    displacer.kernel.evaluate(record, weights, count, found);
    for (let i = 0; i < count; i++) {
      const at = 3 * vertices[i];
      load(w, weights, 3 * i);
      set(normal, normals[at], normals[at + 1], normals[at + 2]);
      for (let k = 0; k < 3; k++) {
        position[k] = record[ORIGIN + k] + record[ORIGIN_REST + k] + record[SIZE] * found[6 * i + k];
      }
      const side = i < interior ? -1 : (w.indexOf(0) + 1) % 3;
      if (side >= 0 && chart.edgeFlags[net.edgeOf[3 * face + side]] & SHARED) displaceBorder(face, side);
      else displacer.displace(side);
      turn(vertices[i]);
      for (let k = 0; k < 3; k++) positions[at + k] += offset[k];
    }
  });
}
