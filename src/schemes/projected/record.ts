import { applyForm, form, loadForm } from '../../math/form.js';
import { add, addScaled, dot, dotAt, length, load, scale, store, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { fixedDerivative } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { sidePoint } from '../../patch/bezier/cubic.js';
import { chordOf, CORNER_1, CORNER_2, SIZE } from '../../patch/header.js';
import { heightAbove, projectedSchema } from '../../patch/projected.js';
import { posedOf, primitiveAt, type Posed } from '../../survey/machined/machining.js';
import {
  AXIS,
  CENTRE,
  Foot,
  GRADIENT,
  HESSIAN,
  isRuled,
  KIND,
  PLANE,
  QUADRIC,
  SIDE,
} from '../../survey/machined/primitive.js';
import { TUBE, VALUE, type Primitive } from '../../survey/machined/primitive.js';
import { editOf, FULLNESS, type APatches } from '../a-patch/patches.js';
import { GUIDE } from './curves.js';
import { decisionsOf, type Decisions } from './decisions.js';

const {
  CENTRE_POINT,
  KEPT_SIDES,
  GAP_0,
  LEVEL,
  IS_TURNED,
  SLOPES,
  AXIS: AXIS_FIELD,
  SPOKE,
  BULGE,
} = projectedSchema.offsets;

/** How far a fullness of 1 pushes a face's centre, in its least altitudes: about what it does to an A-patch. */
const BULGE_UNIT = 0.025;

const foot = new Foot();
const hessian = form();
const [chord, v, centre, normal] = [vec3(), vec3(), vec3(), vec3()];

/** The cubic through a face's edge curves. Its centre point is the one that a quadratic would have. */
function writeGuide(net: Net, { centreShifts }: Decisions, face: number, record: Float64Array): void {
  centre.fill(0);
  for (let k = 0; k < 3; k++) {
    chordOf(chord, record, k);
    for (let end = 0; end < 2; end++) {
      addScaled(v, chord, fixedDerivative(v, net, 3 * face + k, end), -1 / record[SIZE]);
      store(record, sidePoint(2 * k + end), scale(v, v, (2 * end - 1) / 3));
      addScaled(centre, centre, v, 1 / 4);
    }
  }
  if (centreShifts) {
    addScaled(centre, centre, load(v, record, CORNER_1), centreShifts[2 * face]);
    addScaled(centre, centre, load(v, record, CORNER_2), centreShifts[2 * face + 1]);
  }
  store(record, CENTRE_POINT, centre);
}

function writeQuadric(record: Float64Array, quadric: Primitive, origin: Vec3): void {
  const size = record[SIZE];
  sub(v, origin, load(v, quadric, CENTRE));
  applyForm(normal, loadForm(hessian, quadric, HESSIAN), v);
  const value = quadric[VALUE] + dotAt(v, quadric, GRADIENT) + dot(v, normal) / 2;
  add(normal, normal, load(v, quadric, GRADIENT));
  // Any factor gives the same surface. This one keeps the numbers near 1.
  const factor = quadric[SIDE] / (length(normal) + size * Math.hypot(...hessian));
  record[LEVEL] = (factor * value) / size;
  store(record, SLOPES, scale(normal, normal, factor));
  record.set(loadForm(hessian, quadric, HESSIAN, factor * size), AXIS_FIELD);
}

/** In the half plane of the axis, the function is d + κ d² / 2 of the distance d from a circle of curvature κ. */
function writeTurned(record: Float64Array, primitive: Primitive, origin: Vec3): void {
  const size = record[SIZE];
  const { distance, outward, upward, radial, reach } = foot.find(primitive, origin);
  const curvature = isRuled(primitive) ? 0 : primitive[SIDE] / primitive[TUBE];
  const slope = 1 + curvature * distance;
  record[LEVEL] = (distance * (1 + slope)) / 2 / size;
  record[SLOPES] = slope * outward;
  record[SLOPES + 1] = slope * upward;
  record[SLOPES + 2] = curvature * size;
  store(record, AXIS_FIELD, load(v, primitive, AXIS));
  store(record, SPOKE, scale(v, radial, primitive[KIND] === PLANE ? 0 : reach / size));
}

/** The patch as it is without a fullness. */
export function writePlain(net: Net, posed: Posed, face: number, record: Float64Array): void {
  const primitive = primitiveAt(posed.primitives, posed.machining.faceRegions[face]);
  record[BULGE] = 0;
  writeGuide(net, decisionsOf(posed), face, record);
  record[IS_TURNED] = +(primitive[KIND] !== QUADRIC);
  (record[IS_TURNED] ? writeTurned : writeQuadric)(
    record,
    primitive,
    load(centre, net.positions, 3 * net.corners[3 * face]),
  );
  for (let k = 0; k < 3; k++) {
    record[KEPT_SIDES + k] = +(net.fixedEdges![net.edgeOf[3 * face + k]] !== GUIDE);
    const height = heightAbove(normal, record, k === 0 ? v.fill(0) : load(v, record, k === 1 ? CORNER_1 : CORNER_2));
    store(record, GAP_0 + 3 * k, scale(normal, normal, height));
  }
}

export function writeProjected(net: Net, patches: APatches, face: number, record: Float64Array): void {
  writePlain(net, posedOf(net)!, face, record);
  record[BULGE] = (BULGE_UNIT * editOf(patches, face, FULLNESS) * 2 * net.faceAreas[face]) / record[SIZE] ** 2;
}
