// Regions in a pose. Each keeps its primitive, or takes one fitted to where its vertices have gone. Faces that lie on
// neither are free-form. Only the rest pose and this one count, so any path to a pose gives the same surface.
import { addOuter, factorise, substitute } from '../../math/cholesky.js';
import {
  add,
  between,
  copy,
  cross,
  dot,
  dotAt,
  length,
  load,
  perpendicular,
  set,
  store,
  sub,
  unit,
  vec3,
} from '../../math/vec3.js';
import type { Vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { FLAT, GIVEN, TIP } from '../../mesh/normals.js';
import { facesAround } from '../../mesh/regions.js';
import { POINTED } from '../../mesh/sectors.js';
import { range } from '../../math/lists.js';
import { BLEND_STRIDE, blendNormal } from './blends.js';
import { listOf } from './facets.js';
import { refine } from './fit.js';
import { meanOf } from './guess.js';
import { primitiveAt, regionOf, type Machining, type Posed } from './machining.js';
import { FLOAT32_ERROR } from './precision.js';
import { AXIS, CENTRE, Foot, isRuled, KIND, PLANE, QUADRIC, RADIUS, SIDE, TUBE, type Primitive } from './primitive.js';
import { liesOn } from './regions.js';
import { fitGradients } from './whole.js';

/** A blend's normal is within 45° of the estimate, or the sector is that of a face which ends the blend. */
const LEAST_BLEND_COSINE = Math.SQRT1_2;

const foot = new Foot();
const [p, q, n] = [vec3(), vec3(), vec3()];

/** Carries a primitive by the affine map that best takes some points to some vertices. */
function carry(primitive: Primitive, points: Float64Array, positions: Float64Array, vertices: Int32Array): void {
  const [from, to] = [meanOf(points, range(vertices.length)), meanOf(positions, vertices)];
  const [moments, map] = [new Float64Array(9), new Float64Array(9)];
  vertices.forEach((vertex, i) => {
    addOuter(moments, sub(p, load(p, points, 3 * i), from), 3, 1);
    sub(q, load(q, positions, 3 * vertex), to);
    for (let k = 0; k < 9; k++) map[k] += p[(k / 3) | 0] * q[k % 3];
  });
  if (!factorise(moments, 3)) return;
  substitute(moments, map, 3, 3);
  const mapped = (v: Vec3): Vec3 =>
    set(
      v,
      ...([0, 1, 2].map((k) => v[0] * map[k] + v[1] * map[3 + k] + v[2] * map[6 + k]) as [number, number, number]),
    );
  const growth = length(mapped(perpendicular(p, load(q, primitive, AXIS))));
  store(primitive, AXIS, unit(mapped(q)));
  store(primitive, CENTRE, add(p, mapped(sub(p, load(p, primitive, CENTRE), from)), to));
  primitive[RADIUS] *= growth;
  if (!isRuled(primitive)) primitive[TUBE] *= growth;
}

/** A primitive of the same kind through a region's samples, with the tolerance that suits their size and place. */
function refit(
  net: Net,
  machining: Machining,
  region: number,
): { primitive: Primitive; tolerance: number } | undefined {
  const { positions } = net;
  const sample = listOf(machining.samples, region);
  const vertices = sample.map((h) => net.corners[h]);
  const points = machining.restPoints.subarray(3 * machining.samples.starts[region]);
  const growth = length(between(p, positions, vertices[0], vertices[1])) / length(between(q, points, 0, 1));
  const rounding = FLOAT32_ERROR * length(load(p, positions, 3 * vertices[0]));
  const tolerance = growth * machining.restTolerances[region] + rounding;
  let primitive: Primitive | undefined = primitiveAt(machining.restPrimitives, region).slice();
  if (primitive[KIND] === QUADRIC) primitive = net.sourceNormals && fitGradients(net, net.sourceNormals, sample);
  else {
    if (primitive[KIND] !== PLANE) carry(primitive, points, positions, vertices);
    else {
      store(primitive, CENTRE, load(p, positions, 3 * vertices[0]));
      cross(n, between(p, positions, vertices[0], vertices[1]), between(q, positions, vertices[0], vertices[2]));
      store(primitive, AXIS, unit(n));
    }
    refine(primitive, positions, vertices);
  }
  if (!primitive) return;
  let facing = 0;
  for (const h of sample) {
    if (!liesOn(net, net.sourceNormals, h, primitive, tolerance)) return;
    facing +=
      net.faceAreas[faceOf(h)] *
      dot(foot.find(primitive, positions, 3 * net.corners[h]).normal, load(n, net.faceNormals, 3 * faceOf(h)));
  }
  primitive[SIDE] *= Math.sign(facing);
  return Math.abs(facing) > 0 ? { primitive, tolerance } : undefined;
}

/** Returns whether the region's primitive has changed. */
function followRegion(net: Net, posed: Posed, region: number): boolean {
  const { machining } = posed;
  const rest = {
    primitive: primitiveAt(machining.restPrimitives, region),
    tolerance: machining.restTolerances[region],
  };
  const sample = listOf(machining.samples, region);
  const at = 3 * machining.samples.starts[region];
  const isAtRest = sample.every((h, i) =>
    [0, 1, 2].every((k) => net.positions[3 * net.corners[h] + k] === machining.restPoints[at + 3 * i + k]),
  );
  const { primitive, tolerance } = isAtRest ? rest : (refit(net, machining, region) ?? rest);
  const current = primitiveAt(posed.primitives, region);
  if (tolerance === posed.tolerances[region] && primitive.every((x, k) => x === current[k])) return false;
  current.set(primitive);
  posed.tolerances[region] = tolerance;
  return true;
}

/** A marked point is on no surface but the tip of a cone. */
function isCornerOn(net: Net, { machining, primitives, tolerances }: Posed, h: number): boolean {
  const region = machining.faceRegions[faceOf(h)];
  const primitive = primitiveAt(primitives, region);
  if (!liesOn(net, net.sourceNormals, h, primitive, tolerances[region])) return false;
  if (net.sectorMarks?.[net.sectorOf[h]] !== POINTED) return true;
  return foot.find(primitive, net.positions, 3 * net.corners[h]).isTip(tolerances[region]);
}

/** Returns the moved vertices, and those of the regions that have moved with them. */
export function followRegions(net: Net, machining: Machining, changed: Int32Array): Int32Array {
  const { faceRegions, restPrimitives, restTolerances } = machining;
  const posed = (net.posedFindings ??= {
    machining,
    primitives: restPrimitives.slice(),
    tolerances: restTolerances.slice(),
    isOn: new Uint8Array(net.faceCount),
  } satisfies Posed) as Posed;
  const isTouched = new Uint8Array(posed.tolerances.length);
  const isMoved = changed.length < net.vertexCount ? new Set(changed) : undefined;
  for (const face of facesAround(net, changed)) {
    const region = faceRegions[face];
    if (region < 0 || isTouched[region]) continue;
    isTouched[region] = 1;
    if (!followRegion(net, posed, region) || !isMoved) continue;
    for (const each of listOf(machining.regionFaces, region))
      for (let k = 0; k < 3; k++) isMoved.add(net.corners[3 * each + k]);
  }
  const moved = isMoved ? Int32Array.from(isMoved).sort() : changed;
  for (const face of facesAround(net, moved)) {
    if (faceRegions[face] < 0) continue;
    posed.isOn[face] = +(
      isCornerOn(net, posed, 3 * face) &&
      isCornerOn(net, posed, 3 * face + 1) &&
      isCornerOn(net, posed, 3 * face + 2)
    );
  }
  return moved;
}

/** If so, `n` is the blend's normal. */
function isOnBlend(net: Net, { machining: { blends }, primitives, tolerances }: Posed, sector: number): boolean {
  const vertex = net.corners[net.sectorCorners.items[net.sectorCorners.starts[sector]]];
  if (!blends || blends.vertexBlends[vertex] < 0) return false;
  const [first, second, radius] = blends.balls.slice(BLEND_STRIDE * blends.vertexBlends[vertex]);
  const pair = [primitiveAt(primitives, first), primitiveAt(primitives, second)];
  const isOn = blendNormal(n, net.positions, vertex, pair, radius, tolerances[first]);
  return isOn && dotAt(n, net.sectorNormals, 3 * sector) > LEAST_BLEND_COSINE;
}

/** Gives a sector the normal of a region that it touches, unless the mesh has given it one. A plane's comes first. */
export function correctSector(net: Net, posed: Posed, sector: number): void {
  const { starts, items } = net.sectorCorners;
  const { sourceNormals, normalOrigins } = net;
  if ((sourceNormals && normalOrigins[sector] === GIVEN) || net.sectorMarks?.[sector] === POINTED) return;
  if (posed.machining.isRough[faceOf(items[starts[sector]])]) return;
  let [origin, last] = [-1, -1];
  n.fill(0);
  for (let i = starts[sector]; i < starts[sector + 1] && origin !== FLAT && origin !== TIP; i++) {
    const region = regionOf(posed, faceOf(items[i]));
    if (region < 0 || region === last) continue;
    const primitive = primitiveAt(posed.primitives, (last = region));
    foot.find(primitive, net.positions, 3 * net.corners[items[i]]);
    origin = primitive[KIND] === PLANE ? FLAT : foot.isTip(posed.tolerances[region]) ? TIP : GIVEN;
    if (origin === FLAT) copy(n, foot.normal);
    else add(n, n, foot.normal);
  }
  if (origin < 0 && isOnBlend(net, posed, sector)) origin = GIVEN;
  // Only a closed fan can be a tip, since its edges take their normals from both their faces.
  if (origin === TIP && net.twins[items[starts[sector]]] < 0) return;
  if (origin >= 0) normalOrigins[sector] = origin;
  if (origin >= 0 && origin !== TIP) store(net.sectorNormals, 3 * sector, unit(n));
}
