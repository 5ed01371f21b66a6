import { ApatchError } from '../../../errors.js';
import type { Face, Vertex } from './vertex.js';

export type Corners = readonly [Vertex, Vertex, Vertex];

export const cornersOf = ({ a, b, c }: Face): Corners => [a, b, c];
export const after = (face: Face, v: Vertex): Vertex => (v === face.a ? face.b : v === face.b ? face.c : face.a);
export const before = (face: Face, v: Vertex): Vertex => (v === face.a ? face.c : v === face.b ? face.a : face.b);
export const touches = (face: Face, v: Vertex): boolean => face.a === v || face.b === v || face.c === v;

export const replacing = ({ a, b, c }: Face, old: Vertex, v: Vertex): Corners => [
  a === old ? v : a,
  b === old ? v : b,
  c === old ? v : c,
];

/** The face to the left of the edge from a to b. */
export function faceLeftOf(a: Vertex, b: Vertex): Face | undefined {
  for (const face of a.faces) if (after(face, a) === b) return face;
  return undefined;
}

export const facesOn = (a: Vertex, b: Vertex): Face[] => a.faces.filter((face) => touches(face, b));

/** The neighbours in counter-clockwise order, if the faces at `v` form one fan. An open fan has one more than faces. */
export function ringOf(v: Vertex): Vertex[] | undefined {
  const { faces } = v;
  if (faces.length === 0) return undefined;
  const first = faces.find((face) => !faceLeftOf(after(face, v), v)) ?? faces[0];
  const ring = [after(first, v)];
  let count = 0;
  for (let face: Face | undefined = first; face;) {
    const next = before(face, v);
    count++;
    if (next === ring[0]) break;
    if (ring.includes(next)) return undefined;
    ring.push(next);
    face = faceLeftOf(v, next);
  }
  return count === faces.length ? ring : undefined;
}

export function tooManyTriangles(limit: number): ApatchError {
  const advice = 'raise the tolerance or the limit, or mesh a smaller region';
  return new ApatchError('limit-exceeded', `the surface needs more than ${limit} triangles; ${advice}`);
}

/** A set of faces that is edited locally. It may be one-sided or pinched; edits check what they rely on. */
export class Triangulation {
  /** In order of creation, with the dead among them until `living` is called. */
  faces: Face[] = [];
  count = 0;
  private readonly limit: number;

  constructor(limit: number) {
    this.limit = limit;
  }

  add(a: Vertex, b: Vertex, c: Vertex): Face {
    if (++this.count > this.limit) throw tooManyTriangles(this.limit);
    const face = { a, b, c, isAlive: true, isChecked: false };
    this.faces.push(face);
    a.faces.push(face);
    b.faces.push(face);
    c.faces.push(face);
    a.isDirty = b.isDirty = c.isDirty = true;
    return face;
  }

  remove(face: Face): void {
    face.isAlive = false;
    this.count--;
    for (const { faces } of cornersOf(face)) {
      faces[faces.indexOf(face)] = faces[faces.length - 1];
      faces.pop();
    }
  }

  replace(old: readonly Face[], corners: readonly Corners[]): Face[] {
    for (const face of [...old]) this.remove(face);
    return corners.map(([a, b, c]) => this.add(a, b, c));
  }

  split(a: Vertex, b: Vertex, middle: Vertex): void {
    const faces = facesOn(a, b);
    this.replace(
      faces,
      faces.flatMap((face) => [replacing(face, a, middle), replacing(face, b, middle)]),
    );
  }

  /** A list of the present faces, which later edits leave alone. */
  living(): Face[] {
    this.faces = this.faces.filter((face) => face.isAlive);
    return [...this.faces];
  }

  vertices(): Vertex[] {
    const vertices: Vertex[] = [];
    for (const face of this.living()) {
      const { a, b, c } = face;
      if (a.faces[0] === face) vertices.push(a);
      if (b.faces[0] === face) vertices.push(b);
      if (c.faces[0] === face) vertices.push(c);
    }
    return vertices;
  }
}
