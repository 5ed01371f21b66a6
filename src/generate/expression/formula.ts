import { mix, vec3, type Vec3 } from '../../math/vec3.js';
import { Verdict, type ScalarField } from '../contour/field.js';
import type { Syntax } from '../polynomial/syntax.js';
import { compile } from './compile.js';
import type { Program } from './graph.js';
import { Flaw, Intervals } from './intervals.js';
import { Op, run, STRIDE } from './tape.js';

/** The stages of the program, and the outputs that are ready after each. */
const [VALUE, GRADIENT, HESSIAN] = [0, 1, 2];
const OUTPUTS = [1, 4, 10];
/** The sides of up to this many poles and jumps in one box are judged apart. */
const MAX_BREAKS = 3;
const BROKEN = Flaw.pole | Flaw.jump | Flaw.undefined;
/** Covers the rounding of the mean value form's own sum. */
const MEAN_VALUE_MARGIN = 1 + 2 ** -40;
const BRANCHING: readonly number[] = [Op.abs, Op.min, Op.max];

const centre = vec3();

/** The field of an equation's text, with exact derivatives, and bounds that miss nothing. */
export class Formula implements ScalarField {
  readonly hasCreases: boolean;
  private readonly program: Program;
  /** The registers of f, fx, fy, fz, fxx, fxy, fxz, fyy, fyz and fzz. */
  private readonly outputs: Int32Array;
  private readonly intervals: Intervals;

  constructor(tree: Syntax) {
    const { graph, root } = compile(tree);
    const gradient = [0, 1, 2].map((axis) => graph.derivative(root, axis));
    const hessian = gradient.flatMap((slope, i) => [0, 1, 2].slice(i).map((axis) => graph.derivative(slope, axis)));
    this.program = graph.program([[root], gradient, hessian]);
    this.outputs = Int32Array.of(root, ...gradient, ...hessian);
    this.intervals = new Intervals(this.program);
    const { code, ends, registers } = this.program;
    // A root has a crease where its argument touches zero, as √(x²) does.
    const isSharp = (op: number, i: number): boolean =>
      BRANCHING.includes(op) || op === Op.sqrt || op === Op.asin || (op === Op.evenPower && registers[code[i + 3]] < 1);
    this.hasCreases = code.subarray(0, ends[VALUE]).some((op, i) => i % STRIDE === 0 && isSharp(op, i));
  }

  valueAt(p: Vec3): number {
    return this.evaluate(p, VALUE)[this.outputs[0]];
  }

  gradientAt(p: Vec3, out: Float64Array): void {
    const registers = this.evaluate(p, GRADIENT);
    for (let k = 0; k < OUTPUTS[GRADIENT]; k++) out[k] = registers[this.outputs[k]];
  }

  jetAt(p: Vec3, out: Float64Array): void {
    const registers = this.evaluate(p, HESSIAN);
    for (let k = 0; k < OUTPUTS[HESSIAN]; k++) out[k] = registers[this.outputs[k]];
  }

  /** What may be wrong with the value in a box, as bits of `Flaw`. */
  flawsOver(min: Vec3, max: Vec3, sides?: number): number {
    this.intervals.start(min, max, sides);
    this.intervals.run(0, this.program.ends[VALUE]);
    return this.intervals.flaws;
  }

  boundsOver(min: Vec3, max: Vec3, slopes: Float64Array): Verdict {
    const { intervals, outputs, program } = this;
    const flaws = this.flawsOver(min, max);
    if (this.clearance() > 0) return Verdict.empty;
    if (flaws & BROKEN) return this.isEmptyOnEachSide(min, max, intervals.breaks) ? Verdict.empty : Verdict.broken;
    intervals.run(program.ends[VALUE], program.ends[GRADIENT]);
    let verdict: Verdict = Verdict.smooth;
    let reach = 0;
    mix(centre, min, max, 0.5);
    for (let k = 0; k < 3; k++) {
      const low = (slopes[2 * k] = intervals.lows[outputs[k + 1]]);
      const high = (slopes[2 * k + 1] = intervals.highs[outputs[k + 1]]);
      if (intervals.isFlawed[outputs[k + 1]]) verdict = Verdict.creased;
      if (max[k] > min[k]) reach += Math.max(-low, high) * Math.max(max[k] - centre[k], centre[k] - min[k]);
    }
    // The mean value form is the tighter in small boxes. Floats say cheaply whether it is worth proving.
    if (!(Math.abs(this.valueAt(centre)) > reach)) return verdict;
    this.flawsOver(centre, centre);
    return this.clearance() > MEAN_VALUE_MARGIN * reach ? Verdict.empty : verdict;
  }

  private evaluate(p: Vec3, stage: number): Float64Array {
    const { code, ends, registers } = this.program;
    registers[0] = p[0];
    registers[1] = p[1];
    registers[2] = p[2];
    run(code, ends[stage], registers);
    return registers;
  }

  /** How far the last bounds of the value keep from zero. */
  private clearance(): number {
    const { lows, highs, flaws } = this.intervals;
    return flaws & Flaw.nowhere ? Infinity : Math.max(lows[this.outputs[0]], -highs[this.outputs[0]]);
  }

  /** Across a pole the value runs from −∞ to ∞, yet it may be far from zero on both sides. */
  private isEmptyOnEachSide(min: Vec3, max: Vec3, breaks: number): boolean {
    if (breaks === 0 || breaks > MAX_BREAKS) return false;
    for (let sides = 1 << breaks; sides < 2 << breaks; sides++) {
      this.flawsOver(min, max, sides);
      if (!(this.clearance() > 0)) return false;
    }
    return true;
  }
}
