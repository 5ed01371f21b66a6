// Where a level set passes close to a sample, the cells round it leave needles and slivers, whose planes say nothing
// of the surface. A needle's short edge is collapsed, and a sliver's long one is flipped. No vertex moves.
import { range } from '../../math/lists.js';
import { add, between, cross, dot, length, normalize, unit, vec3, type Vec3 } from '../../math/vec3.js';
import { areVertexNormals } from '../../mesh/creases.js';
import { faceOf, next, previous } from '../../mesh/edges.js';
import { groupRuns, sourceTest } from '../../mesh/features.js';
import type { CleanMesh } from '../../mesh/intake.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { inSlices, type Steps } from '../../steps.js';
import { Editor } from './editor.js';
import { gridOf, toCells, type Grid, type GriddedMesh } from './grid.js';

/** Edges up to these lengths, in cells, are collapsed in turn: the shortest go first, with no queue to keep. */
const LIMITS = [0.02, 0.08, 0.16, 0.25, 0.25, 0.25];
/** The first round with flips. Until then, most slivers have a short edge. */
const FIRST_FLIPS = 3;
/** A face's shape is its height over its longest edge. It is mended below the first, and counts as flawless from the second. */
const THIN = 0.35;
const WELL_SHAPED = 0.5;
/** An edge whose faces meet at a lower cosine, that of 60°, may be the wrong diagonal of a cell's polygon. */
const STEEP = 0.5;
/** Its flip must gain this much in cosine, and leave no face of a worse shape than this. */
const LEAST_GAIN = 0.1;
const THINNEST = 0.15;
/** More faces at the ends of an edge than any grid gives. */
const MOST_FACES = 32;

const [d, e, f, up] = [vec3(), vec3(), vec3(), vec3()];
const [left, right] = [vec3(), vec3()];

class Mender {
  readonly editor: Editor;
  changes = 0;
  /** In cells. */
  private readonly points: Float64Array;
  private readonly isFree: Uint8Array;
  /** Per vertex, the last input vertex at it. */
  private readonly lastSources: Int32Array;
  /** Per face, a number that differs between faces of different groups. */
  private readonly runs: Int32Array;
  private readonly keepsBorders: boolean;

  constructor(mesh: CleanMesh, input: CheckedMesh, grid: Grid, keepsBorders: boolean) {
    const normals = input.normals ? [{ size: 3, values: input.normals }] : [];
    this.editor = new Editor(mesh, sourceTest([...Object.values(input.attributes), ...normals]));
    this.keepsBorders = keepsBorders;
    this.points = toCells(grid, mesh.positions);
    this.lastSources = new Int32Array(mesh.vertexCount);
    mesh.vertexOfSource.forEach((vertex, source) => vertex >= 0 && (this.lastSources[vertex] = source));
    const runs = groupRuns(input);
    this.runs = mesh.faceSources.map((source) => runs[source]);
    this.isFree = this.findFree(mesh, input, grid);
  }

  collapseIfShort(h: number, limit: number): void {
    const { editor, isFree, lastSources } = this;
    const { corners } = editor;
    const twin = editor.twins[h];
    const a = corners[h];
    const b = corners[next(h)];
    if (twin > h || length(between(d, this.points, a, b)) > limit || !isFree[a] || !isFree[b]) return;
    const sides = twin < 0 ? [h] : [h, twin];
    const [starts, ends] = [editor.fanAt(h), editor.fanAt(next(h))];
    if (starts.length + ends.length > MOST_FACES || !editor.mayCollapse(h, starts, ends)) return;
    if (!this.isShortAmong(h, [...starts, ...ends])) return;
    const others = [...starts, ...ends].filter((corner) => sides.every((side) => faceOf(side) !== faceOf(corner)));
    this.faceUp([...others, ...sides]);
    const before = this.badnessOf([...others, ...sides]);
    // An update takes the last position given for a vertex, so that one is best kept. On a shared border it must be.
    const choices = lastSources[a] < lastSources[b] ? [starts, ends] : [ends, starts];
    if (this.keepsBorders && choices.some((fan) => editor.isOpen(fan))) choices.pop();
    for (const fan of choices) {
      const kept = a + b - corners[fan[0]];
      if (editor.isOpen(fan) && (twin >= 0 || this.keepsBorders || (limit > LIMITS[0] && this.isCorner(fan)))) continue;
      if (this.badnessOf(others, kept) >= before) continue;
      editor.collapse(h, fan);
      lastSources[kept] = Math.max(lastSources[a], lastSources[b]);
      this.changes++;
      return;
    }
  }

  flipIfBetter(h: number): void {
    const { editor, isFree, runs } = this;
    const { corners } = editor;
    const twin = editor.twins[h];
    if (twin < h || runs[faceOf(h)] !== runs[faceOf(twin)]) return;
    const a = corners[h];
    const b = corners[twin];
    const c = corners[previous(h)];
    const far = corners[previous(twin)];
    if (!(isFree[a] && isFree[b] && isFree[c] && isFree[far])) return;
    const isSteep = dot(this.normalOf(left, a, b, c), this.normalOf(right, b, a, far)) < STEEP;
    const isSliver = this.isSliver(a, b, c) || this.isSliver(b, a, far);
    if (!isSteep && !isSliver) return;
    const [before, after] = [this.leastCosine(h, false), this.leastCosine(h, true)];
    if (after < Math.min(before, STEEP)) return;
    this.faceUp([...editor.fanAt(previous(h)), ...editor.fanAt(previous(twin))]);
    const shape = Math.min(this.shapeOf(a, far, c), this.shapeOf(b, c, far));
    const isBetter = isSliver && shape > Math.max(0, Math.min(this.shapeOf(a, b, c), this.shapeOf(b, a, far)));
    const isRounder =
      isSteep &&
      after > before + LEAST_GAIN &&
      !this.isSliver(far, c, a, THINNEST) &&
      !this.isSliver(far, c, b, THINNEST);
    if (!(isBetter || isRounder) || !editor.mayFlip(h)) return;
    editor.flip(h);
    this.changes++;
  }

  /** Vertices of the grid with one fan of faces, on which the mesh has put no mark, and on no face that was split. */
  private findFree(mesh: CleanMesh, { creases, corners }: CheckedMesh, { isGridded }: Grid): Uint8Array {
    const [counts, someCorners] = [new Int32Array(mesh.vertexCount), new Int32Array(mesh.vertexCount)];
    mesh.corners.forEach((vertex, h) => {
      counts[vertex]++;
      someCorners[vertex] = h;
    });
    const isFree = isGridded.map(
      (flag, vertex) => flag && +(this.editor.fanAt(someCorners[vertex]).length === counts[vertex]),
    );
    for (const sources of [creases?.edges, corners?.vertices])
      sources?.forEach((source) => (isFree[mesh.vertexOfSource[source]] = 0));
    mesh.faceSources.forEach((source, face) => {
      if (source !== mesh.faceSources[face + 1]) return;
      for (const vertex of mesh.corners.subarray(3 * face, 3 * face + 6)) isFree[vertex] = 0;
    });
    return isFree;
  }

  /** Whether a border turns at a vertex by over 45°, as it does where two sides of the grid meet. */
  private isCorner(fan: number[]): boolean {
    const { corners } = this.editor;
    const vertex = corners[fan[0]];
    unit(between(d, this.points, vertex, corners[next(fan[0])]));
    return dot(d, unit(between(e, this.points, corners[previous(fan[fan.length - 1])], vertex))) < Math.SQRT1_2;
  }

  /** The edges of a small island are short too, but alike. */
  private isShortAmong(h: number, around: number[]): boolean {
    const { corners } = this.editor;
    const short = length(between(d, this.points, corners[h], corners[next(h)]));
    return around.some((g) => short < THIN * length(between(d, this.points, corners[g], corners[next(g)])));
  }

  /** Whether a triangle is thin, and its longest edge is from a to b. */
  private isSliver(a: number, b: number, c: number, thin = THIN): boolean {
    if (dot(between(d, this.points, c, a), between(e, this.points, c, b)) >= 0) return false;
    return length(cross(d, d, e)) < thin * dot(between(e, this.points, a, b), e);
  }

  private areaVector(out: Vec3, a: number, b: number, c: number): Vec3 {
    return cross(out, between(d, this.points, a, b), between(e, this.points, a, c));
  }

  private normalOf(out: Vec3, a: number, b: number, c: number): Vec3 {
    return unit(this.areaVector(out, a, b, c));
  }

  /** The sharpest turn among the five edges of a half-edge's two faces, as they are or once it is flipped. */
  private leastCosine(h: number, isFlipped: boolean): number {
    const { corners, twins } = this.editor;
    const [a, b, c, far] = [h, twins[h], previous(h), previous(twins[h])].map((corner) => corners[corner]);
    let least = isFlipped
      ? dot(this.normalOf(left, a, far, c), this.normalOf(right, b, c, far))
      : dot(this.normalOf(left, a, b, c), this.normalOf(right, b, a, far));
    const rim = [previous(h), next(h), next(twins[h]), previous(twins[h])];
    rim.forEach((side, i) => {
      const outer = twins[side];
      if (outer < 0) return;
      const isLeft = isFlipped ? i % 2 === 0 : i < 2;
      this.normalOf(f, corners[outer], corners[next(outer)], corners[previous(outer)]);
      least = Math.min(least, dot(f, isLeft ? left : right));
    });
    return least;
  }

  /** Sets `up` to the mean normal of some corners' faces. */
  private faceUp(around: number[]): void {
    const { corners } = this.editor;
    up.fill(0);
    for (const h of around) add(up, up, this.areaVector(f, corners[h], corners[next(h)], corners[previous(h)]));
    normalize(up);
  }

  /** As seen from `up`. It is negative for a triangle that faces away. */
  private shapeOf(a: number, b: number, c: number): number {
    const area = dot(this.areaVector(f, a, b, c), up);
    return area / Math.max(dot(d, d), dot(e, e), dot(between(f, this.points, b, c), f));
  }

  /** How thin some corners' faces are, if those corners were at a vertex: from 0 to 1 each, and more if turned over. */
  private badnessOf(around: number[], vertex?: number): number {
    const { corners } = this.editor;
    let sum = 0;
    for (const h of around) {
      const shape = this.shapeOf(vertex ?? corners[h], corners[next(h)], corners[previous(h)]);
      sum += Math.max(0, 1 - shape / WELL_SHAPED) ** 2 + +(shape < 0);
    }
    return sum;
  }
}

/** With `keepsBorders`, an open border keeps all its vertices. */
export function* mendSlivers(mesh: CleanMesh, input: CheckedMesh, keepsBorders: boolean): Steps<GriddedMesh> {
  const grid = gridOf(mesh);
  if (!grid || grid.kind === 'blocks') return { grid, ...mesh };
  // The faces' own normals would pass for the surface's, once a face has corners from two.
  if (input.normals && !areVertexNormals(mesh, input.normals)) input.normals = undefined;
  const mender = new Mender(mesh, input, grid, keepsBorders);
  const { isDropped } = mender.editor;
  const halfEdges = range(mesh.corners.length);
  for (const [round, limit] of LIMITS.entries()) {
    yield* inSlices(round / LIMITS.length, (round + 1) / LIMITS.length, halfEdges, (slice) => {
      for (const h of slice) {
        if (!isDropped[faceOf(h)]) mender.collapseIfShort(h, limit);
        if (!isDropped[faceOf(h)] && round >= FIRST_FLIPS) mender.flipIfBetter(h);
      }
    });
  }
  if (mender.changes === 0) return { grid, ...mesh };
  const { mesh: mended, origins } = mender.editor.finish();
  return { grid: { ...grid, isGridded: Uint8Array.from(origins, (origin) => grid.isGridded[origin]) }, ...mended };
}
