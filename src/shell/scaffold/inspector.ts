import { faceOf } from '../../mesh/edges.js';
import { Column } from '../field/column.js';
import { layoutOf } from '../field/layout.js';
import { hasRoom, isSound } from '../field/validity.js';
import { writePrism } from './prism.js';
import { CURVED, fanOf, FLAT, FOLDED, type Scaffold } from './scaffold.js';

/** Keeps the set of triangular prisms that fail their checks, while a repair goes on. */
export class Inspector {
  readonly failing = new Set<number>();
  private readonly scaffold: Scaffold;
  private readonly column = new Column(layoutOf(0));
  private readonly record = new Float64Array(this.column.layout.stride);

  constructor(scaffold: Scaffold) {
    this.scaffold = scaffold;
    this.check(scaffold.states.keys());
  }

  check(faces: Iterable<number>): void {
    const { scaffold, column, record } = this;
    for (const face of faces) {
      const state = scaffold.states[face];
      writePrism(scaffold, column.layout, face, record);
      if (state === FOLDED || (state === CURVED ? isSound(column, record) : hasRoom(record))) this.failing.delete(face);
      else this.failing.add(face);
    }
  }

  checkAround(vertices: Iterable<number>): void {
    const faces = new Set<number>();
    for (const vertex of vertices) for (const h of fanOf(this.scaffold, vertex)) faces.add(faceOf(h));
    this.check(faces);
  }

  failingVertices(): Set<number> {
    const vertices = new Set<number>();
    for (const face of this.failing) for (let k = 0; k < 3; k++) vertices.add(this.scaffold.corners[3 * face + k]);
    return vertices;
  }

  /** Makes the failing prisms flat, and gives up on those that were flat already. */
  demote(): void {
    const { states, twins } = this.scaffold;
    const faces = [...this.failing];
    for (const face of faces) states[face] = states[face] === CURVED ? FLAT : FOLDED;
    const across = faces.flatMap((face) => [...twins.subarray(3 * face, 3 * face + 3)]);
    this.check(new Set([...faces, ...across.filter((h) => h >= 0).map(faceOf)]));
  }

  /** A prism that was given up for want of a margin may yet be unfolded. */
  finish(): void {
    const { scaffold, column, record } = this;
    scaffold.states.forEach((state, face) => {
      if (state === FOLDED && writePrism(scaffold, column.layout, face, record)) scaffold.states[face] = FLAT;
    });
  }
}
