import { faceOf } from '../../../mesh/edges.js';
import type { Steps } from '../../../steps.js';
import { Column } from '../field/column.js';
import { layoutOf } from '../field/layout.js';
import { hasRoom, isSound } from '../field/validity.js';
import { writePrism } from './prism.js';
import { CURVED, fanOf, FLAT, FOLDED, type Judge, type Scaffold } from './scaffold.js';

/** Prisms between two yields. */
const SLICE = 64;

/** Checks the paper's prisms. Progress is the share seen. */
export class Inspector implements Judge {
  readonly failing = new Set<number>();
  private readonly scaffold: Scaffold;
  private readonly column = new Column(layoutOf(0));
  private readonly record = new Float64Array(this.column.layout.stride);

  private checks = 0;

  constructor(scaffold: Scaffold) {
    this.scaffold = scaffold;
  }

  *check(faces: Iterable<number> = this.scaffold.states.keys()): Steps {
    const { scaffold, column, record } = this;
    for (const face of faces) {
      const state = scaffold.states[face];
      writePrism(scaffold, column.layout, face, record);
      if (state === FOLDED || (state === CURVED ? isSound(column, record) : hasRoom(record))) this.failing.delete(face);
      else this.failing.add(face);
      if (++this.checks % SLICE === 0) yield Math.min(1, this.checks / scaffold.states.length);
    }
  }

  checkAround(vertices: Iterable<number>): Steps {
    const faces = new Set<number>();
    for (const vertex of vertices) for (const h of fanOf(this.scaffold, vertex)) faces.add(faceOf(h));
    return this.check(faces);
  }

  failingVertices(): Set<number> {
    const vertices = new Set<number>();
    for (const face of this.failing) for (let k = 0; k < 3; k++) vertices.add(this.scaffold.corners[3 * face + k]);
    return vertices;
  }

  /** Makes the failing prisms flat, and gives up on those that were flat already. */
  demote(): Steps {
    const { states, twins } = this.scaffold;
    const faces = [...this.failing];
    for (const face of faces) states[face] = states[face] === CURVED ? FLAT : FOLDED;
    const across = faces.flatMap((face) => [...twins.subarray(3 * face, 3 * face + 3)]);
    return this.check(new Set([...faces, ...across.filter((h) => h >= 0).map(faceOf)]));
  }

  finish(): void {
    const { scaffold, column, record } = this;
    scaffold.states.forEach((state, face) => {
      if (state === FOLDED && writePrism(scaffold, column.layout, face, record)) scaffold.states[face] = FLAT;
    });
  }
}
