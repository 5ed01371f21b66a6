// The points of the next depth. With 4 sides the rules are those of Catmull and Clark, "Recursively Generated B-Spline
// Surfaces on Arbitrary Topological Meshes", and with 3 those of Loop, "Smooth Subdivision Surfaces Based on Triangles".
// Creases follow Hoppe et al., "Piecewise Smooth Surface Reconstruction", and soften as in DeRose, Kass and Truong,
// "Subdivision Surfaces in Character Animation".
import { loopWeight } from '../../mesh/limit-masks.js';
import { cornerAfter, pointAt, sizeOf, startOfFan, type Level } from './level.js';
import type { Rows } from './stencils.js';

export const SMOOTH = 0;
export const CREASE = 1;
export const CORNER = 2;

/** A vertex with one sharp edge, a dart, is smooth. */
export const ruleOf = (isSharp: boolean, sharpEdges: number): number =>
  isSharp || sharpEdges > 2 ? CORNER : sharpEdges === 2 ? CREASE : SMOOTH;

/** Sharpness one depth down. */
export const soften = (sharpness: number): number => (sharpness > 1 ? sharpness - 1 : 0);

/** Makes each point when it is first asked for. */
export class ChildPoints {
  private readonly sides: number;
  private readonly level: Level;
  private readonly rows: Rows;
  private readonly facePoints: Int32Array;

  constructor(sides: number, level: Level, rows: Rows) {
    this.sides = sides;
    this.level = level;
    this.rows = rows;
    this.facePoints = new Int32Array(sides === 4 ? level.faceNodes.length : 0).fill(-1);
  }

  ofFace(face: number): number {
    if (this.facePoints[face] >= 0) return this.facePoints[face];
    const { level } = this;
    const { early } = this.rows;
    const first = level.faceStarts[face];
    const size = sizeOf(level, face);
    const point = early.start(pointAt(level, first));
    for (let h = first + 1; h < first + size; h++) early.towards(pointAt(level, h), 1 / size);
    return (this.facePoints[face] = point);
  }

  ofEdge(h: number): number {
    const { level, sides } = this;
    const { late } = this.rows;
    const wing = Math.max(0, 1 - level.edgeSharpness[h]) / (sides === 4 ? 4 : 8);
    const point = late.start(pointAt(level, h));
    late.towards(pointAt(level, level.next[h]), 1 / 2 - wing);
    if (wing > 0) {
      late.towards(this.wingOf(h), wing);
      late.towards(this.wingOf(level.twins[h]), wing);
    }
    return point;
  }

  /** Where its rule changes from this depth to the next, a vertex blends the two by the sharpness that runs out. */
  ofVertex(corner: number): number {
    const { level, sides } = this;
    const { edgeSharpness, next, previous } = level;
    const { late } = this.rows;
    const first = startOfFan(level, corner);
    const own = level.vertexSharpness[level.vertexOf[corner]];
    const isOpen = level.twins[first] < 0;
    let last = first;
    let valence = 0;
    let sharpNow = +isOpen;
    let sharpNext = +isOpen;
    let fading = own > 0 && own <= 1 ? own : 0;
    for (let h = first; h >= 0 && (h !== first || valence === 0); h = cornerAfter(level, h), valence++) {
      const sharpness = edgeSharpness[(last = h)];
      if (sharpness > 0) sharpNow++;
      if (sharpness > 1) sharpNext++;
      else fading += sharpness;
    }
    const rule = ruleOf(own > 0, sharpNow);
    const nextRule = ruleOf(own > 1, sharpNext);
    if (nextRule === CORNER) return pointAt(level, corner);
    const share = rule === nextRule ? 1 : fading / (sharpNow - sharpNext + (own > 0 ? 1 : 0));
    const smooth = rule === SMOOTH ? 1 : nextRule === SMOOTH ? 1 - share : 0;
    const crease = (rule === CREASE ? share : nextRule === CREASE ? 1 - share : 0) / 8;
    const spoke = smooth * (sides === 4 ? 1 / (valence * valence) : loopWeight(valence));
    const leastSharpness = rule === CREASE ? 0 : 1;

    const point = late.start(pointAt(level, corner));
    for (let i = 0, h = first; i < valence; i++, h = cornerAfter(level, h)) {
      const weight = spoke + (edgeSharpness[h] > leastSharpness ? crease : 0);
      if (weight > 0) late.towards(pointAt(level, next[h]), weight);
      if (sides === 4 && spoke > 0) late.towards(this.ofFace(level.faceOf[h]), spoke);
    }
    if (isOpen) late.towards(pointAt(level, previous[last]), crease);
    return point;
  }

  /** What a half-edge's face brings to the edge's point. */
  private wingOf(h: number): number {
    const { level } = this;
    return this.sides === 4 ? this.ofFace(level.faceOf[h]) : pointAt(level, level.previous[h]);
  }
}
