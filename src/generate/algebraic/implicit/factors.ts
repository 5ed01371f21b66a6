// Each factor of a product is meshed alone. This is what they need to know of each other.
import { add, addScaled, copy, distance, mix, set, vec3, type Vec3 } from '../../../math/vec3.js';
import { dampedStep, MAX_DAMPED_STEPS } from '../damped.js';
import { componentsOf, turnOver } from '../mesh/topology.js';
import { chordLength, type Face } from '../mesh/vertex.js';
import type { Field } from './field.js';
import type { SingularSet } from './singular.js';

/** A chord strays by no more than the gap to another factor over this, so that two facing meshes stay apart. */
const GAP_DIVISOR = 3;
/** Factors may truly cross, so it may always stray by the tolerance over this. */
const TOLERANCE_DIVISOR = 8;
/** A point this near to both factors is on them. A step this short is lost in rounding. */
const ON_BOTH = 1e-14;
const STALLED = 1e-15;
/** A triangle is searched if the other factor seems within this many of its radii, a guess of first order. */
const SEARCH_RADII = 1.5;
/** So many faces of a component vote on its side, each from this share of an edge off the surface. */
const VOTERS = 64;
const VOTING_OFFSET = 1e-4;

const jet = new Float64Array(4);
const [step, probe] = [vec3(), vec3()];

/** The signed distance to the field's surface, to first order. */
function offsetFrom(field: Field, p: Vec3): number {
  field.gradientAt(p, jet);
  return jet[0] / Math.sqrt(jet[1] ** 2 + jet[2] ** 2 + jet[3] ** 2) || 0;
}

/** How far a chord may stray at `p` without crossing another factor. */
export function clearanceFrom(others: readonly Field[], p: Vec3, tolerance: number): number {
  let clearance = Infinity;
  for (const other of others) clearance = Math.min(clearance, Math.abs(offsetFrom(other, p)) / GAP_DIVISOR);
  return Math.max(clearance, tolerance / TOLERANCE_DIVISOR);
}

function meetingNear(fields: readonly Field[], start: Vec3, reach: number): Vec3 | undefined {
  const p = copy(vec3(), start);
  for (let count = 0; count < MAX_DAMPED_STEPS; count++) {
    const rows = fields.map((field) => {
      const [value, x, y, z] = field.gradientAt(p, jet);
      const slope = Math.hypot(x, y, z) || 1;
      return [x / slope, y / slope, z / slope, value / slope];
    });
    if (rows.every((row) => Math.abs(row[3]) < ON_BOTH)) return p;
    const [x, y, z] = dampedStep(rows, reach);
    add(p, p, set(step, x, y, z));
    if (Math.hypot(x, y, z) < STALLED || !(distance(p, start) <= reach)) break;
  }
  return undefined;
}

/** Samples the curves and points in which another factor crosses or touches these faces. */
export function findMeetings(faces: readonly Face[], field: Field, other: Field, singular: SingularSet): void {
  const search = (a: Vec3, b: Vec3, c: Vec3): void => {
    const centre = mix(probe, mix(probe, a, b, 0.5), c, 1 / 3);
    const radius = Math.max(distance(centre, a), distance(centre, b), distance(centre, c));
    if (Math.abs(offsetFrom(other, centre)) > SEARCH_RADII * radius) return;
    const found = meetingNear([field, other], centre, 2 * radius);
    if (!found) return;
    if (radius <= singular.width) return singular.add(found);
    const [ab, bc, ca] = [mix(vec3(), a, b, 0.5), mix(vec3(), b, c, 0.5), mix(vec3(), c, a, 0.5)];
    search(a, ab, ca);
    search(ab, b, bc);
    search(ca, bc, c);
    search(ab, bc, ca);
  };
  for (const { a, b, c } of faces) search(a.position, b.position, c.position);
}

/** Turns each component to face where the whole equation is positive, or where most of it does. */
export function orientBy(signAt: (p: Vec3) => number, faces: readonly Face[]): void {
  for (const component of componentsOf(faces)) {
    let votes = 0;
    for (let i = 0; i < component.length; i += Math.ceil(component.length / VOTERS)) {
      const { a, b } = component[i];
      const offset = VOTING_OFFSET * chordLength(a, b);
      const signOff = (by: number): number => signAt(addScaled(probe, a.position, a.normal, by));
      if (!a.isSingular) votes += signOff(offset) - signOff(-offset);
    }
    if (votes < 0) turnOver(component);
  }
}
