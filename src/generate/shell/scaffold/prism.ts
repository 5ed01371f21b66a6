// Writes a prism's record from the scaffold.
import { add, addScaled, between, cross, dot, length, load, normalize } from '../../../math/vec3.js';
import { scale, store, sub, vec3, type Vec3 } from '../../../math/vec3.js';
import { faceOf, next } from '../../../mesh/edges.js';
import { ACROSS, ARM, CENTRE, CORNER_SIZE, CORNERS, DRIFT, END_JUMP, END_SLOPE, GRADIENT } from '../field/layout.js';
import { KNOT_SIZE, SIDE_COUNT, SIDE_SIZE, SIDES, SMOOTH_WALL, SPLINES } from '../field/layout.js';
import { START_JUMP, START_SLOPE, type Layout } from '../field/layout.js';
import { boundHeights } from '../field/validity.js';
import { INNER_NORMAL, OUTER_NORMAL } from './intake.js';
import { CURVED, differingWalls, INNER, OUTER, partnerOf, sharpWalls, sidesOf } from './scaffold.js';
import type { Scaffold, Splines } from './scaffold.js';

/** A normal at a lower cosine to its vertex line is tilted up to it, since the gradient is divided by that cosine. */
const LEAST_COSINE = 0.05;

const WORLD = vec3();
const [line, inner, outer] = [vec3(), vec3(), vec3()];
const [arm, chord, spread] = [vec3(), vec3(), vec3()];
const [gradient, drift, otherGradient, otherDrift] = [vec3(), vec3(), vec3(), vec3()];

/** Scales a normal in place so that F rises by 1 along an arm. */
function toGradient(normal: Vec3, along: Vec3): void {
  const reach = length(along);
  const shortfall = LEAST_COSINE - dot(normal, along) / reach;
  if (shortfall > 0) addScaled(normal, normal, along, shortfall / reach);
  scale(normal, normal, 1 / dot(normal, along));
}

/** ∇F on a corner's vertex line is `middle` + h · `change`. */
export function cornerGradient(scaffold: Scaffold, h: number, middle: Vec3, change: Vec3): void {
  load(line, scaffold.arms, 3 * scaffold.corners[h]);
  toGradient(load(inner, scaffold.normals, 6 * scaffold.origins[h] + INNER_NORMAL), line);
  toGradient(load(outer, scaffold.normals, 6 * scaffold.origins[h] + OUTER_NORMAL), line);
  scale(change, sub(change, outer, inner), 0.5);
  add(middle, inner, change);
}

/** The neighbour's part in the slopes of a sharp edge: half, unless one side is flat and should stay so. */
function neighbourShare(scaffold: Scaffold, h: number, walls: number): number {
  const twin = scaffold.twins[h];
  const bends = differingWalls(scaffold, h, next(h)) & walls;
  const neighbourBends = differingWalls(scaffold, twin, next(twin)) & walls;
  return !bends === !neighbourBends ? 0.5 : +!neighbourBends;
}

/** Both prisms on an edge get the same slopes, which is what keeps a sharp edge closed. */
function writeSide(scaffold: Scaffold, sides: number[], k: number, record: Float64Array, size: number): void {
  const { corners, twins, states } = scaffold;
  const h = sides[k];
  const twin = twins[h];
  const at = SIDES + SIDE_SIZE * k;
  if (states[faceOf(h)] !== CURVED || (twin >= 0 && states[faceOf(twin)] !== CURVED)) return;
  const walls = twin < 0 ? 0 : sharpWalls(scaffold, h);
  record[at + SMOOTH_WALL] = walls === OUTER ? -1 : walls === INNER ? 1 : 0;
  between(chord, scaffold.centres, corners[h], corners[next(h)]);
  between(spread, scaffold.arms, corners[h], corners[next(h)]);
  for (let end = 0; end < 2; end++) {
    const corner = CORNERS + CORNER_SIZE * ((k + end) % sides.length);
    scale(gradient, load(gradient, record, corner + GRADIENT), 1 / size);
    scale(drift, load(drift, record, corner + DRIFT), 1 / size);
    if (walls) {
      const share = neighbourShare(scaffold, h, walls);
      cornerGradient(scaffold, end ? twin : next(twin), otherGradient, otherDrift);
      addScaled(gradient, gradient, sub(otherGradient, otherGradient, gradient), share);
      addScaled(drift, drift, sub(otherDrift, otherDrift, drift), share);
      store(record, at + (end ? END_JUMP : START_JUMP), scale(otherDrift, otherDrift, -size / 2));
    }
    const slope = at + (end ? END_SLOPE : START_SLOPE);
    record[slope] = dot(chord, gradient);
    record[slope + 1] = dot(chord, drift) + dot(spread, gradient);
    record[slope + 2] = dot(spread, drift);
  }
  add(arm, load(arm, scaffold.arms, 3 * corners[h]), load(spread, scaffold.arms, 3 * corners[next(h)]));
  normalize(cross(arm, chord, arm));
  store(record, at + ACROSS, scale(arm, arm, (runsBackward(scaffold, h) ? -size : size) / length(chord)));
}

/** Whether a half-edge runs against its edge's knots. */
export const runsBackward = ({ twins }: Scaffold, h: number): boolean => twins[h] >= 0 && twins[h] < h;

function writeSplines(scaffold: Scaffold, splines: Splines, layout: Layout, face: number, record: Float64Array): void {
  const { knots } = layout;
  sidesOf(scaffold, face).forEach((h, k) => {
    for (let knot = 0; knot < knots && splines.edgeOf[h] >= 0; knot++) {
      const from = KNOT_SIZE * (splines.edgeOf[h] * knots + (runsBackward(scaffold, h) ? knots - 1 - knot : knot));
      for (let i = 0; i < KNOT_SIZE; i++)
        record[SPLINES + KNOT_SIZE * (k * knots + knot) + i] = splines.sides[from + i];
    }
  });
  const lowest = Math.min(face, partnerOf(scaffold, face));
  const count = knots * knots;
  for (let i = 0; i < count && splines.interiorOf[lowest] >= 0; i++) {
    const from = 2 * (splines.interiorOf[lowest] * count + (face === lowest ? i : count - 1 - i));
    record[layout.interior + 2 * i] = splines.interiors[from];
    record[layout.interior + 2 * i + 1] = splines.interiors[from + 1];
  }
}

/** Writes all but the header, with lengths from `origin` in units of `size`. Says whether the prism is unfolded. */
export function writePrism(
  scaffold: Scaffold,
  layout: Layout,
  face: number,
  record: Float64Array,
  origin = WORLD,
  size = 1,
): boolean {
  const sides = sidesOf(scaffold, face);
  record.fill(0, SIDE_COUNT, layout.stride);
  record[SIDE_COUNT] = sides.length;
  for (let k = 0; k < sides.length; k++) {
    const at = CORNERS + CORNER_SIZE * k;
    cornerGradient(scaffold, sides[k], gradient, drift);
    sub(chord, load(chord, scaffold.centres, 3 * scaffold.corners[sides[k]]), origin);
    store(record, at + CENTRE, scale(chord, chord, 1 / size));
    store(record, at + ARM, scale(arm, load(arm, scaffold.arms, 3 * scaffold.corners[sides[k]]), 1 / size));
    store(record, at + GRADIENT, scale(gradient, gradient, size));
    store(record, at + DRIFT, scale(drift, drift, size));
  }
  for (let k = 0; k < sides.length; k++) writeSide(scaffold, sides, k, record, size);
  if (scaffold.splines) writeSplines(scaffold, scaffold.splines, layout, face, record);
  return boundHeights(record);
}
