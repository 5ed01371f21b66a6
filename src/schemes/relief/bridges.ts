// The bridges that a relief has taken over, and which of them are still unsound.
import { add, length, load, store, sub, vec3 } from '../../math/vec3.js';
import { directionOf, faceOf, ownerOf, sideCount } from '../../mesh/edges.js';
import { faceCosine } from '../../mesh/face-geometry.js';
import { endNormal } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { sideOffset, sideSchema, wideBridgeSchema } from '../../patch/bridge/schema.js';
import { chordOf, writeHeader } from '../../patch/header.js';
import type { Base, Relief } from '../../survey/figure/findings.js';
import type { APatches, Family } from '../a-patch/patches.js';
import { tune, TUNING_STRIDE } from '../bridge/tuning.js';
import { applyRelief, CURVE_STRIDE, endAt, shapeEdge, SHARE, SPEED, type Numbers } from './curves.js';
import { COARSE, FINE, Trial, type Setting } from './trial.js';

const ALL_SIDES = 7;
/** A change must gain this share of its face's price. */
const LEAST_GAIN = 0.01;
/** The faces on a crease that turns by less than this, 115°, can be kept from folding. */
const BLUNT = -0.42;
const NO_BASES: Base[] = [];

const record = new Float64Array(wideBridgeSchema.size);
const setting: Setting = { bases: NO_BASES, shares: vec3(), beyond: new Float64Array(18) };
const [chord, d] = [vec3(), vec3()];

export class Bridges {
  readonly trial = new Trial();
  readonly relief: Relief = { tilts: new Map(), curves: new Map(), tunings: new Map() };
  readonly unsound = new Set<number>();
  /** The corners of all that has changed. */
  readonly touched = new Set<number>();
  readonly prices = new Map<number, number>();
  /** While a fresh start is on trial: the numbers as they were, and the prices of the faces that were unsound. */
  journal?: { values: Map<Numbers, Numbers>; faces: Map<number, number> };
  /** By face: the fresh starts that it has had. */
  readonly starts = new Map<number, number>();
  readonly net: Net;
  readonly patches: APatches;
  private readonly family: Family;
  private readonly nearBases = new Map<number, Base[]>();
  /** Those that have seemed sound on the coarse grids, and were not. */
  private readonly needFine = new Set<number>();
  private readonly unconfirmed = new Set<number>();

  constructor(family: Family, net: Net, patches: APatches, bases: Base[]) {
    this.family = family;
    this.net = net;
    this.patches = patches;
    for (const base of bases) {
      for (const face of base.nearFaces) this.nearBases.set(face, [...this.basesNear(face), base]);
    }
  }

  basesNear(face: number): Base[] {
    return (this.nearBases.size > 0 && this.nearBases.get(face)) || NO_BASES;
  }

  settingOf(face: number): Setting {
    const { net } = this;
    setting.bases = this.basesNear(face);
    setting.beyond.fill(0);
    for (let k = 0, h = 3 * face; k < 3; k++, h++) {
      const edge = net.edgeOf[h];
      setting.shares[k] = 0.5 + directionOf(net, h) * (this.relief.curves.get(edge)?.[SHARE] ?? 0);
      if (net.twins[h] >= 0 || sideCount(net, edge) !== 2) continue;
      const other = ownerOf(net, edge) + net.edgeSides.items[net.edgeSides.starts[edge] + 1] - h;
      if (net.corners[other] === net.corners[h] || faceCosine(net, face, faceOf(other)) < BLUNT) continue;
      for (let end = 0; end < 2; end++) store(setting.beyond, 6 * k + 3 * end, endNormal(d, net, other, 1 - end));
    }
    return setting;
  }

  /** Whether an edge's curve is prescribed by something else. */
  isOthers(edge: number): boolean {
    return !!this.net.fixedEdges?.[edge] && !this.relief.curves.has(edge);
  }

  private write(face: number): void {
    this.patches.bridgeTunings.set(this.relief.tunings.get(face)!, TUNING_STRIDE * face);
    writeHeader(this.net, face, record);
    this.family.writeBridge(this.net, this.patches, face, record, ALL_SIDES);
  }

  private priceOf(face: number, bound?: number): number {
    this.write(face);
    const depth = this.needFine.has(face) ? FINE : COARSE;
    return this.trial.price(this.family.bridgeKernel, record, this.settingOf(face), depth, bound);
  }

  private note(face: number, price: number, isSound: boolean): void {
    if (this.journal && !this.journal.faces.has(face)) {
      this.journal.faces.set(face, this.unsound.has(face) ? this.prices.get(face)! : 0);
    }
    this.prices.set(face, price);
    if (!this.needFine.has(face)) this.unconfirmed.add(face);
    if (isSound) this.unsound.delete(face);
    else this.unsound.add(face);
    for (let h = 3 * face; h < 3 * face + 3; h++) this.touched.add(this.net.corners[h]);
  }

  /** Comes before a change to some numbers. */
  remember(values: Numbers): void {
    if (this.journal && !this.journal.values.has(values)) this.journal.values.set(values, values.slice());
  }

  /** What the unsound faces in the journal cost now, for each unit that they did. */
  priceRatio(): number {
    let [now, before] = [0, 0];
    for (const [face, price] of this.journal!.faces) {
      before += price;
      if (this.unsound.has(face)) now += this.prices.get(face)!;
    }
    return now / before;
  }

  /** Ends the journal, and takes back all that it holds unless the unsound faces have become cheaper. */
  keepIfBetter(): void {
    const { values, faces } = this.journal!;
    const ratio = this.priceRatio();
    this.journal = undefined;
    if (ratio < 1) return;
    for (const [array, before] of values) array.set(before);
    const corners = [...faces.keys()].flatMap((face) => [...this.net.corners.subarray(3 * face, 3 * face + 3)]);
    applyRelief(this.net, this.patches, this.relief, Int32Array.from(new Set(corners)));
    for (const face of faces.keys()) this.judge(face);
    this.confirm();
  }

  /** Prices a face that has changed. */
  judge(face: number): void {
    this.note(face, this.priceOf(face), this.trial.isSound);
  }

  /** Prices some faces after a change, and notes the result if it is lower both for the first and for all together. */
  gains(faces: number[]): boolean {
    const own = this.prices.get(faces[0])!;
    let room = faces.reduce((sum, face) => sum + this.prices.get(face)!, -LEAST_GAIN * own);
    const results: [number, boolean][] = [];
    for (const face of faces) {
      const bound = face === faces[0] ? (1 - LEAST_GAIN) * own : room;
      const price = this.priceOf(face, bound);
      if (!(price < bound)) return false;
      room -= price;
      results.push([price, this.trial.isSound]);
    }
    faces.forEach((face, i) => this.note(face, ...results[i]));
    return true;
  }

  /** Takes the faces that seem sound to the fine grid. One that fails there is priced on it from then on. */
  confirm(): void {
    for (const face of this.unconfirmed) {
      if (this.unsound.has(face)) continue;
      this.needFine.add(face);
      const price = this.priceOf(face);
      if (this.trial.isSound) this.needFine.delete(face);
      else this.note(face, price, false);
    }
    this.unconfirmed.clear();
  }

  /** Makes a face a bridge of cubics, as the scheme would. */
  take(face: number): void {
    const { net, relief } = this;
    if (relief.tunings.has(face)) return;
    const tuning = new Int8Array(TUNING_STRIDE);
    relief.tunings.set(face, tuning);
    this.write(face);
    for (let k = 0, h = 3 * face; k < 3; k++, h++) {
      const edge = net.edgeOf[h];
      if (net.fixedEdges?.[edge]) continue;
      const size = length(chordOf(chord, record, k));
      const speeds = [
        length(add(d, chord, load(d, record, sideOffset(k) + sideSchema.offsets.V0))) / size,
        length(sub(d, chord, load(d, record, sideOffset(k) + sideSchema.offsets.V1))) / size,
      ];
      const curve = new Float64Array(CURVE_STRIDE);
      speeds.forEach((speed, end) => (curve[endAt(net, h, end) + SPEED] = Math.log(speed || 1)));
      relief.curves.set(edge, curve);
      shapeEdge(net, edge, curve);
    }
    tune(this.family.bridgeKernel, record, tuning, 0);
    this.judge(face);
  }
}
