// Runs a tape on intervals, after Moore, "Interval Analysis". Each result holds every value that its operation takes
// where it is defined.
import type { Program } from './graph.js';
import { Op, raise, STRIDE } from './tape.js';

/** What may happen in a box. `nowhere` is certain: the formula has no value in it. */
export const Flaw = { crease: 1, pole: 2, jump: 4, undefined: 8, nowhere: 16 } as const;

/** Results are widened by this share, which is more than any operation rounds by. It keeps signs, and zeros. */
const SLACK = 2 ** -48;
const TURN = 2 * Math.PI;

/** Whether [low, high] holds `at` plus a multiple of the period, or comes within rounding of it. */
function meets(low: number, high: number, at: number, period: number): boolean {
  const margin = SLACK * (Math.abs(low) + Math.abs(high));
  return !(Math.ceil((low - margin - at) / period) > (high + margin - at) / period);
}

const signedPower = (a: number, b: number): number => (a < 0 ? -raise(-a, b) : raise(a, b));

export class Intervals {
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  /** For each register, whether it or what it was made from has a flaw. A branch that is not taken does not count. */
  readonly isFlawed: Uint8Array;
  /** Of all instructions since `start`. */
  flaws = 0;
  /** How many of them had a pole or a jump inside their interval. */
  breaks = 0;
  private readonly code: Int32Array;
  /** One bit for the side to take at each break, under a leading 1. At breaks beyond those, both are taken. */
  private sides = 1;

  constructor({ code, registers }: Program) {
    this.code = code;
    this.lows = registers.slice();
    this.highs = registers.slice();
    this.isFlawed = new Uint8Array(registers.length);
  }

  start(min: ArrayLike<number>, max: ArrayLike<number>, sides = 1): void {
    for (let k = 0; k < 3; k++) {
      this.lows[k] = min[k];
      this.highs[k] = max[k];
    }
    this.flaws = this.breaks = 0;
    this.sides = sides;
  }

  run(from: number, end: number): void {
    const { code, lows, highs, isFlawed } = this;
    for (let i = from; i < end; i += STRIDE) {
      const op = code[i];
      const to = code[i + 1];
      const a0 = lows[code[i + 2]];
      const a1 = highs[code[i + 2]];
      const b0 = lows[code[i + 3]];
      const b1 = highs[code[i + 3]];
      isFlawed[to] = isFlawed[code[i + 2]] | isFlawed[code[i + 3]];
      if (op === Op.add) this.put(to, a0 + b0, a1 + b1);
      else if (op === Op.multiply) this.multiply(to, a0, a1, b0, b1);
      else if (op === Op.subtract) this.put(to, a0 - b1, a1 - b0);
      else if (op === Op.square) this.put(to, a0 > 0 ? a0 * a0 : a1 < 0 ? a1 * a1 : 0, Math.max(a0 * a0, a1 * a1));
      else if (op === Op.sin) this.wave(to, a0, a1, Math.sin(a0), Math.sin(a1), Math.PI / 2);
      else if (op === Op.cos) this.wave(to, a0, a1, Math.cos(a0), Math.cos(a1), 0);
      else if (op === Op.pick) this.pick(to, code[i + 2], code[i + 3], code[i + 4]);
      else if (op === Op.sideOfMin) this.side(to, a0, a1, b0, b1, lows[code[i + 4]]);
      else if (op === Op.sideOfMax) this.side(to, -a1, -a0, -b1, -b0, -lows[code[i + 4]]);
      else {
        const earlier = this.flaws;
        this.flaws = 0;
        this.other(op as Op, to, a0, a1, b0, b1);
        isFlawed[to] |= +(this.flaws !== 0);
        this.flaws |= earlier;
      }
    }
  }

  /** ∞ − ∞ and the like say nothing. */
  private put(to: number, low: number, high: number): void {
    this.lows[to] = low > 0 ? low * (1 - SLACK) : low <= 0 ? low * (1 + SLACK) : -Infinity;
    this.highs[to] = high < 0 ? high * (1 - SLACK) : high >= 0 ? high * (1 + SLACK) : Infinity;
  }

  /** For results that need no slack. */
  private set(to: number, low: number, high: number): void {
    this.lows[to] = low;
    this.highs[to] = high;
  }

  /** 0 × ∞ is 0, since the infinite end is never reached. */
  private multiply(to: number, a0: number, a1: number, b0: number, b1: number): void {
    const p = a0 * b0 || 0;
    const q = a0 * b1 || 0;
    const r = a1 * b0 || 0;
    const s = a1 * b1 || 0;
    this.put(to, Math.min(p, q, r, s), Math.max(p, q, r, s));
  }

  /** A sine or cosine with the values p and q at the ends, which is 1 at `crest`. */
  private wave(to: number, a0: number, a1: number, p: number, q: number, crest: number): void {
    const low = meets(a0, a1, crest + Math.PI, TURN) ? -1 : Math.min(p, q);
    const high = meets(a0, a1, crest, TURN) ? 1 : Math.max(p, q);
    this.set(to, Math.max(-1, low - SLACK * Math.abs(low)), Math.min(1, high + SLACK * Math.abs(high)));
  }

  /** A branch of a min that stays above the surface's level changes neither zeros nor signs, and so is left out. */
  private side(to: number, a0: number, a1: number, b0: number, b1: number, level: number): void {
    if (a0 > level !== b0 > level) this.set(to, a0 - b0, a0 - b0);
    else this.put(to, a0 - b1, a1 - b0);
  }

  private pick(to: number, a: number, b: number, side: number): void {
    const { lows, highs, isFlawed } = this;
    if (highs[side] < 0) b = a;
    else if (lows[side] > 0) a = b;
    isFlawed[to] = a === b ? isFlawed[a] : 1;
    this.set(to, Math.min(lows[a], lows[b]), Math.max(highs[a], highs[b]));
  }

  /** Notes a break, and gives the side of it to keep: −1 for the lower, 1 for the upper, or 0 for both. */
  private sideOf(flaw: number): number {
    this.flaws |= flaw;
    this.breaks++;
    if (this.sides === 1) return 0;
    const side = this.sides & 1 ? 1 : -1;
    this.sides >>= 1;
    return side;
  }

  private divide(to: number, a0: number, a1: number, b0: number, b1: number): void {
    if (b0 > 0 || b1 < 0) return this.multiply(to, a0, a1, 1 / b1, 1 / b0);
    this.flaws |= b0 === b1 ? Flaw.nowhere | Flaw.undefined : Flaw.pole;
    const side = b0 === 0 ? 1 : b1 === 0 ? -1 : this.sideOf(Flaw.pole);
    this.multiply(to, a0, a1, side > 0 ? 1 / b1 : -Infinity, side < 0 ? 1 / b0 : Infinity);
  }

  private tan(to: number, a0: number, a1: number): void {
    const low = Math.tan(a0);
    const high = Math.tan(a1);
    if (!meets(a0, a1, Math.PI / 2, Math.PI)) return this.put(to, low, high);
    // Each side is one stretch only if there is one pole, well between the ends.
    const side = this.sideOf(Flaw.pole) * +(a1 - a0 < Math.PI / 2 && low > high);
    this.put(to, side < 0 ? low : -Infinity, side > 0 ? high : Infinity);
  }

  private atan2(to: number, y0: number, y1: number, x0: number, x1: number, isAngle: boolean): void {
    const isAcrossCut = x0 < 0 && y0 < 0 && y1 >= 0;
    if (x0 <= 0 && x1 >= 0 && y0 <= 0 && y1 >= 0) {
      this.flaws |= Flaw.jump;
      return this.put(to, -Math.PI, Math.PI);
    }
    if (isAcrossCut) {
      const upper = Math.atan2(y1 + 0, x1);
      const lower = Math.atan2(y0, x1);
      if (isAngle) return this.put(to, upper, lower + TURN);
      const side = this.sideOf(Flaw.jump);
      return this.put(to, side > 0 ? upper : -Math.PI, side < 0 ? lower : Math.PI);
    }
    const p = Math.atan2(y0 + 0, x0);
    const q = Math.atan2(y0 + 0, x1);
    const r = Math.atan2(y1 + 0, x0);
    const s = Math.atan2(y1 + 0, x1);
    this.put(to, Math.min(p, q, r, s), Math.max(p, q, r, s));
  }

  /** Notes where an argument leaves [least, most], at whose ends the slope is infinite or the function stops. */
  private confine(a0: number, a1: number, least: number, most: number): void {
    if (a0 <= least || a1 >= most) this.flaws |= Flaw.crease;
    if (a0 < least || a1 > most) this.flaws |= Flaw.undefined;
    if (a1 < least || a0 > most) this.flaws |= Flaw.nowhere;
  }

  private other(op: Op, to: number, a0: number, a1: number, b0: number, b1: number): void {
    const least = a0 > 0 ? a0 : a1 < 0 ? -a1 : 0;
    const most = Math.max(-a0, a1);
    switch (op) {
      case Op.divide:
      case Op.ratio:
        return this.divide(to, a0, a1, b0, b1);
      case Op.sqrt:
        this.confine(a0, a1, 0, Infinity);
        return this.put(to, Math.sqrt(Math.max(0, a0)), Math.sqrt(a1));
      case Op.power:
        this.confine(a0, a1, 0, Infinity);
        return this.put(to, Math.max(0, a0) ** b0, a1 ** b0);
      case Op.evenPower:
      case Op.oddPower:
        if (b0 < 1 && least === 0) this.flaws |= Flaw.crease;
        if (op === Op.evenPower) return this.put(to, raise(least, b0), raise(most, b0));
        return this.put(to, signedPower(a0, b0), signedPower(a1, b0));
      case Op.exp:
        return this.put(to, Math.exp(a0), Math.exp(a1));
      case Op.log:
        this.confine(a0, a1, 0, Infinity);
        if (least === 0) this.flaws |= Flaw.pole;
        return this.put(to, Math.log(a0), Math.log(a1));
      case Op.tan:
        return this.tan(to, a0, a1);
      case Op.asin:
        this.confine(a0, a1, -1, 1);
        return this.put(to, Math.asin(Math.max(-1, a0)), Math.asin(Math.min(1, a1)));
      case Op.atan:
        return this.put(to, Math.atan(a0), Math.atan(a1));
      case Op.atan2:
      case Op.angle:
        return this.atan2(to, a0, a1, b0, b1, op === Op.angle);
      case Op.sinh:
        return this.put(to, Math.sinh(a0), Math.sinh(a1));
      case Op.cosh:
        return this.put(to, Math.cosh(least), Math.cosh(most));
      case Op.tanh:
        return this.put(to, Math.tanh(a0), Math.tanh(a1));
      case Op.abs:
        return this.set(to, least, most);
      case Op.min:
        return this.set(to, Math.min(a0, b0), Math.min(a1, b1));
      default:
        return this.set(to, Math.max(a0, b0), Math.max(a1, b1));
    }
  }
}
