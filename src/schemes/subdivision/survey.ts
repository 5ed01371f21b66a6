// Which faces of a level can be patches, as in Nießner, Loop, Meyer and DeRose, "Feature-Adaptive GPU Rendering of
// Catmull-Clark Subdivision Surfaces". The others are split again.
import { afterInSector, cornerAfter, sizeOf, startOfFan, type Level } from './level.js';
import type { MaskStore } from './masks.js';
import { CORNER, CREASE, ruleOf, SMOOTH } from './rules.js';

/** How far a cap may be from the limit surface, in diagonals of the cage. */
export const TOLERANCE = 2e-4;
/** About how far a cap strays from that surface, in radii of its ring: at a smooth vertex, and at any other. */
const SMOOTH_ERROR = 0.01;
const SHARP_ERROR = 0.05;
/** A sector of one face shrinks by 1/2 along its crease, but by 1/4 across it, where float32 soon loses its normal. */
const SLIVER_SHRINK = 1 / 3;
/** At that depth float32 still tells the points of a ring apart. */
const DEEPEST_CAP = 10;

export interface Survey {
  /** Per vertex: SMOOTH, CREASE or CORNER once nothing is semi-sharp, plus 1. It is 0 for a vertex of the outer ring. */
  vertexRules: Uint8Array;
  /** Per corner of a vertex that has a rule: the first corner of its sector, if that is irregular, and otherwise −1. */
  irregularSectors: Int32Array;
  /** Per face. */
  isSplit: Uint8Array;
}

/** The faces in a regular sector, by its rule. */
const regularFaces = (sides: number, rule: number): number =>
  rule === CORNER ? 1 : (sides === 4 ? 4 : 6) / (rule === CREASE ? 2 : 1);

class Surveyor implements Survey {
  readonly vertexRules: Uint8Array;
  readonly irregularSectors: Int32Array;
  readonly isSplit: Uint8Array;
  /** Per vertex: whether every face on it is split. */
  readonly isUnsettled: Uint8Array;
  /** Per irregular sector, by its first corner: the same. */
  readonly isTooLarge: Uint8Array;
  private readonly sides: number;
  private readonly level: Level;
  private readonly depth: number;
  private readonly masks: MaskStore;

  constructor(sides: number, level: Level, depth: number, masks: MaskStore) {
    this.sides = sides;
    this.level = level;
    this.depth = depth;
    this.masks = masks;
    this.vertexRules = new Uint8Array(level.vertexPoints.length);
    this.isUnsettled = new Uint8Array(level.vertexPoints.length);
    this.isTooLarge = new Uint8Array(level.twins.length);
    this.irregularSectors = new Int32Array(level.twins.length).fill(-1);
    this.isSplit = new Uint8Array(level.faceNodes.length);
  }

  surveyVertex(corner: number): void {
    const { level, sides } = this;
    const { edgeSharpness, faceOf } = level;
    const vertex = level.vertexOf[corner];
    const own = level.vertexSharpness[vertex];
    let first = startOfFan(level, corner);
    let sharpEdges = level.twins[first] < 0 ? 1 : 0;
    let isUnsettled = own > 0 && own < Infinity;
    let faces = 0;
    for (let start = first, h = start; h >= 0 && (h !== start || faces === 0); h = cornerAfter(level, h), faces++) {
      if (edgeSharpness[h] === Infinity) {
        if (sharpEdges++ === 0) first = h;
      } else if (edgeSharpness[h] > 0) isUnsettled = true;
      if (sizeOf(level, faceOf[h]) !== sides) isUnsettled = true;
    }
    const rule = ruleOf(own === Infinity, sharpEdges);
    this.vertexRules[vertex] = 1 + rule;
    this.isUnsettled[vertex] = isUnsettled ? 1 : 0;
    for (let done = 0; done < faces;) {
      let size = 1;
      let last = first;
      for (; done + size < faces && afterInSector(level, last) >= 0; size++) last = cornerAfter(level, last);
      const isWhole = rule === SMOOTH && sharpEdges === 0;
      if (size !== regularFaces(sides, rule) || (rule === SMOOTH && !isWhole)) {
        for (let i = 0, h = first; i < size; i++, h = cornerAfter(level, h)) this.irregularSectors[h] = first;
        if (this.capStrays(vertex, rule, size, isWhole && size > 2)) this.isTooLarge[first] = 1;
      }
      done += size;
      first = cornerAfter(level, last);
    }
  }

  private capStrays(vertex: number, rule: number, faces: number, isSmooth: boolean): boolean {
    const shrink = faces === 1 ? SLIVER_SHRINK : Math.max(1 / 2, this.masks.of(rule === SMOOTH, faces).shrink);
    const radius = this.level.vertexReaches[vertex] * shrink ** this.depth;
    return (
      this.depth === 0 || (this.depth < DEEPEST_CAP && (isSmooth ? SMOOTH_ERROR : SHARP_ERROR) * radius > TOLERANCE)
    );
  }

  /** A cap has one irregular corner, its first, and settled ones besides. Otherwise the whole of each such sector is split. */
  surveyFace(face: number): void {
    const { faceStarts, vertexOf } = this.level;
    const { irregularSectors } = this;
    let isFit = true;
    for (let h = faceStarts[face]; h < faceStarts[face + 1]; h++) {
      if (this.isUnsettled[vertexOf[h]] || (irregularSectors[h] >= 0 && h > faceStarts[face])) isFit = false;
    }
    if (isFit) return;
    this.isSplit[face] = 1;
    for (let h = faceStarts[face]; h < faceStarts[face + 1]; h++) {
      if (irregularSectors[h] >= 0) this.isTooLarge[irregularSectors[h]] = 1;
    }
  }
}

export function survey(sides: number, level: Level, depth: number, masks: MaskStore): Survey {
  const surveyor = new Surveyor(sides, level, depth, masks);
  const { faceStarts, faceNodes, faceOf, vertexOf } = level;
  const { vertexRules, irregularSectors, isTooLarge, isSplit } = surveyor;
  for (let h = 0; h < faceOf.length; h++)
    if (faceNodes[faceOf[h]] >= 0 && !vertexRules[vertexOf[h]]) surveyor.surveyVertex(h);
  for (let face = 0; face < faceNodes.length; face++) if (faceNodes[face] >= 0) surveyor.surveyFace(face);
  for (let face = 0; face < faceNodes.length; face++) {
    const first = faceStarts[face];
    if (faceNodes[face] >= 0 && irregularSectors[first] >= 0 && isTooLarge[irregularSectors[first]]) isSplit[face] = 1;
  }
  return surveyor;
}
