// The points at which the field was sampled: those of the grid, and those where it stops being defined.
import { withRoom } from '../../math/lists.js';
import { copy, load, mix, store, vec3, type Vec3 } from '../../math/vec3.js';
import type { Probe } from './probe.js';
import { Table } from './table.js';

/** Halvings towards the border of the field's domain, and along it. A root there magnifies the first error. */
const ACROSS = 40;
const ALONG = 26;
/** A sample's numbers. The first three are its position. */
const [VALUE, WALLS, SAMPLE] = [3, 4, 5];

const [point, inner, outer, other] = [vec3(), vec3(), vec3(), vec3()];

/** Samples are named by their offsets. */
export class Samples {
  /** A place where the field was undefined. */
  gap?: Vec3;
  private rows: Float64Array;
  private end = 0;
  private readonly table: Table;
  /** For a sample on the border, the ends of its edge: the defined one first. */
  private readonly edges = new Map<number, number[]>();
  private readonly probe: Probe;

  constructor(probe: Probe, room: number) {
    this.rows = new Float64Array(SAMPLE * room);
    this.table = new Table(room);
    this.probe = probe;
  }

  valueOf(sample: number): number {
    return this.rows[sample + VALUE];
  }

  wallsOf(sample: number): number {
    return this.rows[sample + WALLS];
  }

  place(out: Vec3, sample: number): Vec3 {
    return load(out, this.rows, sample);
  }

  atGrid(i: number, j: number, k: number): number {
    const sample = this.table.claim(i, j, k, this.end);
    const { domain } = this.probe;
    if (sample === this.end) this.add(domain.place(point, i, j, k), domain.wallsAt(i, j, k, 0));
    return sample;
  }

  /** The last point with a value, from a sample that has one to one that has none. */
  onBorder(from: number, to: number): number {
    const sample = this.table.claim(from, to, -1, this.end);
    if (sample < this.end) return sample;
    this.edges.set(sample, [from, to]);
    this.add(this.lastDefined(this.place(inner, from), this.place(outer, to)), this.wallsOf(from) & this.wallsOf(to));
    return sample;
  }

  /**
   * If two samples are on the border, the first negative and the second not, follows the border between them to its zero
   * and leaves that in the probe.
   */
  crossBorder(a: number, b: number): boolean {
    const { probe } = this;
    const first = this.edges.get(a);
    const second = first && this.edges.get(b);
    if (!first || !second) return false;
    // prettier-ignore
    let low = 0, high = 1;
    for (let count = 0; count < ALONG; count++) {
      const t = (low + high) / 2;
      mix(inner, this.place(inner, first[0]), this.place(other, second[0]), t);
      mix(outer, this.place(outer, first[1]), this.place(other, second[1]), t);
      if (probe.field.valueAt(this.lastDefined(inner, outer)) < 0) low = t;
      else high = t;
    }
    return (
      Math.abs(probe.offsetAt(copy(probe.point, inner))) < 16 * probe.domain.margin &&
      Number.isFinite(probe.normal[0] + probe.normal[1] + probe.normal[2])
    );
  }

  /** Moves both points to the border, and returns the first. */
  private lastDefined(defined: Vec3, beyond: Vec3): Vec3 {
    for (let count = 0; count < ACROSS; count++) {
      copy(Number.isNaN(this.probe.field.valueAt(mix(point, defined, beyond, 0.5))) ? beyond : defined, point);
    }
    // On the border itself there may be no gradient.
    return mix(defined, beyond, defined, 2);
  }

  private add(p: Vec3, walls: number): void {
    const at = this.end;
    const rows = (this.rows = withRoom(this.rows, (this.end += SAMPLE)));
    store(rows, at, p);
    rows[at + VALUE] = this.probe.field.valueAt(p);
    rows[at + WALLS] = walls;
    if (Number.isNaN(rows[at + VALUE])) this.gap ??= copy(vec3(), p);
  }
}
