// The points that the caps of one irregular sector share: the limit, and the first Bézier point along each spoke.
import type { Mask } from '../../mesh/limit-masks.js';
import { afterInSector, pointAt, type Level } from './level.js';
import type { MaskStore } from './masks.js';
import { CORNER, SMOOTH } from './rules.js';
import type { Rows, StencilWriter } from './stencils.js';

/** Per corner of a level whose face is a cap. */
export class CapPoints {
  readonly limits: Int32Array;
  /** Two each: along the side that leaves the corner, and the one that arrives. */
  readonly spokes: Int32Array;
  readonly cosines: Float64Array;
  private readonly sides: number;
  private readonly level: Level;
  private readonly masks: MaskStore;
  private readonly rows: Rows;
  /** The corners of the sector in hand. */
  private readonly corners: number[] = [];

  constructor(sides: number, level: Level, masks: MaskStore, rows: Rows) {
    this.sides = sides;
    this.level = level;
    this.masks = masks;
    this.rows = rows;
    // A cap's irregular corner is its face's first.
    const count = level.faceNodes.length;
    this.limits = new Int32Array(count).fill(-1);
    this.spokes = new Int32Array(2 * count);
    this.cosines = new Float64Array(2 * count);
  }

  /** Fills the entries of every face in the sector that starts at a corner. */
  addSector(first: number, rule: number): void {
    const { level, corners, sides } = this;
    const { early, late } = this.rows;
    corners.length = 0;
    for (let h = first; h >= 0 && (h !== first || corners.length === 0); h = afterInSector(level, h)) corners.push(h);
    const faces = corners.length;
    const own = pointAt(level, first);
    const masks = this.masks.of(rule === SMOOTH, faces);
    // A corner has no one tangent plane. Its spokes start towards the ring, as they do on a regular patch.
    const isCorner = rule === CORNER;
    const limit = isCorner ? own : this.mix(early, masks.position);
    const along = isCorner ? -1 : this.mix(early, masks.along);
    const across = isCorner ? -1 : this.mix(early, masks.across);
    const reach = rule === SMOOTH ? spokeLength(masks.shrink) : 1 / 3;
    const regularCosine = sides === 4 ? 0 : 1 / 2;
    for (let j = 0; j < faces + (rule === SMOOTH ? 0 : 1); j++) {
      const spoke = late.start(limit);
      if (isCorner) late.towards(this.spokeEnd(j), 1 / 3);
      else {
        // Each tangent is held as a point: the vertex's own, moved by it.
        const [x, y] = [reach * Math.cos(j * masks.angle), reach * Math.sin(j * masks.angle)];
        late.towards(along, x);
        late.towards(across, y);
        late.towards(own, -x - y);
      }
      const isSharp = j === faces || level.edgeSharpness[corners[j]] === Infinity;
      const cosine = isCorner || isSharp ? regularCosine : Math.cos(masks.angle);
      if (j < faces) this.setSpoke(corners[j], 0, limit, spoke, cosine);
      if (j > 0 || rule === SMOOTH) this.setSpoke(corners[(j + faces - 1) % faces], 1, limit, spoke, cosine);
    }
  }

  private setSpoke(corner: number, side: number, limit: number, spoke: number, cosine: number): void {
    const face = this.level.faceOf[corner];
    this.limits[face] = limit;
    this.spokes[2 * face + side] = spoke;
    this.cosines[2 * face + side] = cosine;
  }

  private spokeEnd(j: number): number {
    const { level, corners } = this;
    return pointAt(level, j < corners.length ? level.next[corners[j]] : level.previous[corners[j - 1]]);
  }

  private mix(rows: StencilWriter, { spokes, diagonals }: Mask): number {
    const { level, corners } = this;
    const point = rows.start(pointAt(level, corners[0]));
    for (let j = 0; j < spokes.length; j++) if (spokes[j] !== 0) rows.towards(this.spokeEnd(j), spokes[j]);
    for (let j = 0; j < diagonals.length; j++)
      rows.towards(pointAt(level, level.next[level.next[corners[j]]]), diagonals[j]);
    return point;
  }
}

/**
 * How far along its tangent a spoke's first point lies. A ring that shrinks slowly has a surface that leaves its vertex fast, and
 * this slope suits both the cap's shape and its pace.
 */
const spokeLength = (shrink: number): number => 1 / 3 + (shrink - 1 / 2);
