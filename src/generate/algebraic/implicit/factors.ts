// Each factor of a product is meshed alone. This is what they need to know of each other.
import { dampedStep } from '../damped.js';
import { componentsOf, turnOver } from '../mesh/topology.js';
import { cornersOf } from '../mesh/triangulation.js';
import { along, distance, mix, point, type Face, type Point } from '../mesh/vertex.js';
import type { Field } from './field.js';
import type { SingularSet } from './singular.js';

/** The signed distance to the field's surface, to first order. */
function offsetFrom(field: Field, p: Point): number {
  const jet = field.gradientAt(p);
  return jet[0] / Math.sqrt(jet[1] ** 2 + jet[2] ** 2 + jet[3] ** 2) || 0;
}

/** How far a chord may stray at `p` without crossing another factor. There is a floor, as factors may truly cross. */
export function clearanceFrom(others: readonly Field[], p: Point, tolerance: number): number {
  let clearance = Infinity;
  for (const other of others) clearance = Math.min(clearance, Math.abs(offsetFrom(other, p)) / 3);
  return Math.max(clearance, tolerance / 8);
}

function meetingNear(fields: readonly Field[], start: Point, reach: number): Point | undefined {
  let p = start;
  for (let count = 0; count < 60; count++) {
    const rows = fields.map((field) => {
      const [value, x, y, z] = field.gradientAt(p);
      const slope = Math.hypot(x, y, z) || 1;
      return [x / slope, y / slope, z / slope, value / slope];
    });
    if (rows.every((row) => Math.abs(row[3]) < 1e-14)) return p;
    const [x, y, z] = dampedStep(rows, reach);
    p = point(p.x + x, p.y + y, p.z + z);
    if (Math.hypot(x, y, z) < 1e-15 || !(distance(p, start) <= reach)) break;
  }
  return undefined;
}

/** Samples the curves and points in which another factor crosses or touches these faces. */
export function findMeetings(faces: readonly Face[], field: Field, other: Field, singular: SingularSet): void {
  const search = (a: Point, b: Point, c: Point): void => {
    const centre = mix(mix(a, b, 0.5), c, 1 / 3);
    const radius = Math.max(distance(centre, a), distance(centre, b), distance(centre, c));
    if (Math.abs(offsetFrom(other, centre)) > 1.5 * radius) return;
    const found = meetingNear([field, other], centre, 2 * radius);
    if (!found) return;
    if (radius <= singular.width) return singular.add(found);
    const [ab, bc, ca] = [mix(a, b, 0.5), mix(b, c, 0.5), mix(c, a, 0.5)];
    search(a, ab, ca);
    search(ab, b, bc);
    search(ca, bc, c);
    search(ab, bc, ca);
  };
  for (const face of faces) search(...cornersOf(face));
}

/** Turns each component to face where the whole equation is positive, or where most of it does. */
export function orientBy(signAt: (p: Point) => number, faces: readonly Face[]): void {
  for (const component of componentsOf(faces)) {
    let votes = 0;
    for (let i = 0; i < component.length; i += Math.ceil(component.length / 64)) {
      const { a, b } = component[i];
      const offset = 1e-4 * distance(a, b);
      if (!a.isSingular) votes += signAt(along(a, a.normal, offset)) - signAt(along(a, a.normal, -offset));
    }
    if (votes < 0) turnOver(component);
  }
}
