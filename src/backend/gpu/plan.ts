// Who is in a chunk, and the room that their output needs.
import type { Grid, Levels } from '../../sample/grid.js';
import type { Piece, withBorder } from '../../sample/piece.js';
import type { Setting } from './job.js';
import type { Program } from './recipes.js';
import type { Resident } from './resident.js';
import { WORD } from './structs.js';

/** Room for a camera's vertices. A fine mesh has half a vertex a triangle, and seams add some. */
const VERTICES_A_TRIANGLE = 0.7;
/** Counts drift under a tolerance and in a batch, so new buffers are made this much larger than needed. */
export const SLACK = 1.25;
/** The most vertices that 16-bit indices can number. The last value would restart a strip. */
export const MAX_NARROW = 0xffff;

/** A piece of a surface in one place. A lone mesh's chunk has one, whose matrix only adds the anchor back. */
export interface Instance {
  resident: Resident;
  /** From the coordinates of its records, which are measured from an anchor. */
  matrix: number[];
  id: number;
  isMirrored: boolean;
  /** Whether its matrix has changed since its vertices were written. */
  isMoved: boolean;
  /** Its place among those that are shown. */
  index: number;
  /** A batch member's own, as it was given. */
  displacement?: unknown;
}

export const identity = (): number[] => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** A chunk's instances. There is a new one whenever their numbering or their winding changes. */
export interface Roster {
  /** Hidden ones too, which keep their room. */
  all: Instance[];
  residents: Resident[];
  programs: Program[];
  /** In the order of the output. */
  shown: Instance[];
  /** One of those for each resident. */
  leaders: Instance[];
  /** The first face of each indirect draw and the one after its last, counted over those shown. */
  ranges: Uint32Array;
  /** Of all. */
  faceCount: number;
  /** The words of their residents. */
  heapSize: number;
  /** The sizes of `starts`, which shaders/stages/grid-adaptive.wgsl describes. It is summed in as many blocks as one is long. */
  firstTriangles: number;
  startCount: number;
  blockSize: number;
  /** Of those shown. */
  cornerCount: number;
  /** What chose the neighbours of a lone mesh's piece, if not `withBorder`. */
  widen?: typeof withBorder;
}

export const sumOver = <T>(items: T[], valueOf: (item: T) => number): number =>
  items.reduce((sum, item) => sum + valueOf(item), 0);

const sumPieces = (instances: Instance[], valueOf: (piece: Piece) => number): number =>
  sumOver(instances, ({ resident }) => valueOf(resident.piece));

const distinct = <T>(items: T[], keyOf: (item: T) => unknown): T[] => [
  ...new Map(items.map((item) => [keyOf(item), item])).values(),
];

export function rosterOf(all: Instance[], shown: Instance[], ranges: number[]): Roster {
  shown.forEach((instance, i) => (instance.index = i));
  const residents = [...new Set(all.map(({ resident }) => resident))];
  const firstTriangles = sumPieces(shown, (piece) => 1 + piece.stripSides.length + piece.count);
  const startCount = firstTriangles + ranges[1] + 1;
  return {
    firstTriangles,
    startCount,
    blockSize: Math.ceil(Math.sqrt(startCount)),
    cornerCount: sumPieces(shown, (piece) => piece.cornerVertexCount),
    all,
    residents,
    programs: distinct(
      residents.flatMap(({ programs }) => programs),
      ({ key }) => key,
    ),
    shown,
    leaders: distinct(shown, ({ resident }) => resident),
    ranges: Uint32Array.from(ranges),
    faceCount: sumPieces(all, ({ count }) => count),
    heapSize: sumOver(residents, ({ size }) => size),
  };
}

/** What the output must hold: each resident's levels, or else a camera's triangles for each face. */
export interface Need {
  levels?: Levels[];
  budget: number;
  /** The faces that share the budget. */
  faceCount: number;
  /** No face has more rows than this. */
  rows: number;
  slack: number;
}

/** A roster with the room that its output needs. With a camera there are no grids until the GPU has made them. */
export interface Share extends Roster {
  /** One for each instance that is shown. */
  grids?: Grid[];
  /** Of vertices and of indices: how many there are, or with a camera may be, and the room that a new buffer gets. */
  counts: number[];
  rooms: number[];
}

export function shareOf(
  { isNarrow }: Setting,
  roster: Roster,
  { levels, budget, faceCount, rows, slack }: Need,
): Share {
  const { all, shown, residents } = roster;
  const corners = sumPieces(all, (piece) => piece.cornerVertexCount);
  const strips = sumPieces(all, (piece) => piece.stripSides.length);
  const full = [
    corners + (rows - 1) * (strips + (roster.faceCount * (rows - 2)) / 2),
    3 * roster.faceCount * rows * rows,
  ];
  const capped = (counts: number[]): number[] => counts.map((count, i) => Math.floor(Math.min(count, full[i])));
  if (!levels) {
    let triangles = Math.floor((budget * roster.faceCount) / (faceCount || 1));
    let vertices = corners + Math.ceil(VERTICES_A_TRIANGLE * triangles);
    if (isNarrow && corners <= MAX_NARROW && vertices > MAX_NARROW) {
      // No vertex but a corner's adds more than two triangles.
      triangles = Math.min(triangles, roster.faceCount + 2 * (vertices = MAX_NARROW));
    }
    const counts = capped([vertices, 3 * triangles]);
    return { ...roster, grids: undefined, counts, rooms: counts };
  }
  residents.forEach((resident, i) => resident.takeLevels(levels[i]));
  const countsOf = (instances: Instance[]): number[] => [
    sumOver(instances, ({ resident }) => resident.grid!.vertexCount),
    sumOver(instances, ({ resident }) => resident.grid!.indexCount),
  ];
  const grids = shown.map(({ resident }) => resident.grid!);
  return { ...roster, grids, counts: countsOf(shown), rooms: capped(countsOf(all).map((count) => slack * count)) };
}

/** The bytes of some vertices and indices. */
export const bytesOf = ({ layout, isNarrow }: Setting, [vertices, indices]: number[]): number[] => [
  WORD * layout.stride * vertices,
  WORD * Math.ceil(indices / (isNarrow ? 2 : 1)),
];

/** In bytes. */
export const largestBufferOf = ({ layout }: Setting, heapSize: number, [vertices, indices]: number[]): number =>
  WORD * Math.max(heapSize, layout.stride * vertices, indices + (indices % 2));
