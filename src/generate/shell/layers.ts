// One way to find a point of any layer, in a lofted shell or in the paper's prisms.
import { addScaled, dot, load, scale, vec3 } from '../../math/vec3.js';
import { SIZE } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';
import { Column } from './field/column.js';
import { layoutOf } from './field/layout.js';
import { footSchema, writeFoot } from './loft/foot.js';
import { loftSchema } from './loft/layout.js';
import { Lift } from './loft/lift.js';
import { writeArms } from './loft/record.js';
import { writePrism } from './scaffold/prism.js';
import { CURVED, sidesOf, type Loft, type Scaffold } from './scaffold/scaffold.js';

const { LOFT_BASE } = loftSchema.offsets;

const weights = vec3();
const foot = new Float64Array(footSchema.size);

/** It keeps the last face's record, so stay on a face while you can. */
export class Layers {
  readonly scaffold: Scaffold;
  /** Of the last point. The gradient is that of F. */
  readonly position = vec3();
  readonly gradient = vec3();
  readonly #column: Column;
  readonly #lift = new Lift();
  readonly #record: Float64Array;
  readonly #base: Float64Array;
  readonly #origin = vec3();
  #kernel?: Kernel;
  #face = -1;
  /** Which corner of the face has the weight 1 − u − v. */
  #first = 0;

  constructor(scaffold: Scaffold, splineLevel: number) {
    this.scaffold = scaffold;
    this.#column = new Column(layoutOf(splineLevel));
    this.#record = new Float64Array(
      Math.max(this.#column.layout.stride, LOFT_BASE + (scaffold.loft?.surface.stride ?? 0)),
    );
    this.#base = this.#record.subarray(LOFT_BASE);
  }

  /** Moves to a layer over a face of the scaffold. The weights 1 − u − v, u and v are those of its first three `sidesOf`. */
  at(face: number, u: number, v: number, layer: number): this {
    const { scaffold, position, gradient } = this;
    if (face !== this.#face) this.#load(face);
    if (scaffold.loft) return this.#lifted(scaffold.loft, u, v, layer);
    const column = this.#column;
    const a = scaffold.diagonals[face] < 0 ? u : u + v;
    if (scaffold.states[face] === CURVED) column.aim(this.#record, a, v).normal(gradient, column.root(layer));
    else column.frame.place(this.#record, a, v, layer).raise(gradient, 0, 0, 1);
    addScaled(position, this.#origin, column.frame.position, 1);
    scale(gradient, gradient, 1 / column.frame.jacobian());
    return this;
  }

  #load(face: number): void {
    const { scaffold } = this;
    const { net, loft } = scaffold;
    this.#face = face;
    if (!loft) {
      load(this.#origin, scaffold.centres, 3 * scaffold.corners[3 * face]);
      writePrism(scaffold, this.#column.layout, face, this.#record, this.#origin);
      return;
    }
    load(this.#origin, net.positions, 3 * net.corners[3 * face]);
    this.#first = sidesOf(scaffold, face)[0] % 3;
    this.#kernel = loft.surface.expand(face, this.#base);
    writeArms(scaffold, loft, face, this.#record);
    this.#lift.load(this.#record);
  }

  #lifted({ shift }: Loft, u: number, v: number, layer: number): this {
    const { position, gradient } = this;
    const size = this.#base[SIZE];
    weights[this.#first] = Math.max(0, 1 - u - v);
    weights[(this.#first + 1) % 3] = u;
    weights[(this.#first + 2) % 3] = v;
    writeFoot(foot, 0, this.#kernel!, this.#base, weights);
    const lift = this.#lift.aim(foot, 0);
    addScaled(position, this.#origin, addScaled(position, lift.point, lift.arm, layer + shift), size);
    lift.normal(gradient, layer + shift);
    scale(gradient, gradient, 1 / (size * dot(gradient, lift.arm)));
    return this;
  }
}
