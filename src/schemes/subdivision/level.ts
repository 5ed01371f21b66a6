// One depth of a sparse subdivision: the faces that are still to become patches, and the ring of faces round them.
// Corner h also names the half-edge that leaves it. A vertex is one fan of corners, so a level is a manifold.

export interface Level {
  /** The first corner of each face, with the total last. */
  faceStarts: Int32Array;
  /** Per face: its node in its polygon's tree, or −1 if it is only in the ring. */
  faceNodes: Int32Array;
  faceOf: Int32Array;
  next: Int32Array;
  previous: Int32Array;
  /** −1 on a border, and at the ring's outer rim. */
  twins: Int32Array;
  /** Per half-edge. Infinity on a border. */
  edgeSharpness: Float32Array;
  vertexOf: Int32Array;
  /** Per vertex: its control point. */
  vertexPoints: Int32Array;
  vertexSharpness: Float32Array;
  /** Per vertex: how far its neighbours in the cage are at rest, in diagonals of the cage. */
  vertexReaches: Float32Array;
}

/** Faces with nothing joined yet, and room for some vertices. */
export function createLevel(faceStarts: Int32Array, vertexRoom: number): Level {
  const faceCount = faceStarts.length - 1;
  const count = faceStarts[faceCount];
  const [faceOf, next, previous] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
  for (let face = 0; face < faceCount; face++) {
    const first = faceStarts[face];
    const last = faceStarts[face + 1] - 1;
    for (let h = first; h <= last; h++) {
      faceOf[h] = face;
      next[h] = h === last ? first : h + 1;
      previous[h] = h === first ? last : h - 1;
    }
  }
  return {
    faceStarts,
    faceNodes: new Int32Array(faceCount).fill(-1),
    faceOf,
    next,
    previous,
    twins: new Int32Array(count).fill(-1),
    edgeSharpness: new Float32Array(count),
    vertexOf: new Int32Array(count).fill(-1),
    vertexPoints: new Int32Array(vertexRoom),
    vertexSharpness: new Float32Array(vertexRoom),
    vertexReaches: new Float32Array(vertexRoom),
  };
}

export const pointAt = (level: Level, h: number): number => level.vertexPoints[level.vertexOf[h]];

export const sizeOf = ({ faceStarts }: Level, face: number): number => faceStarts[face + 1] - faceStarts[face];

/** The corner before this one round its vertex, counter-clockwise, or −1 at a border. */
export const cornerBefore = ({ twins, next }: Level, h: number): number => (twins[h] < 0 ? -1 : next[twins[h]]);

export const cornerAfter = ({ twins, previous }: Level, h: number): number => twins[previous[h]];

/** A sector is a fan of corners between infinitely sharp edges. These two stop at its ends. */
export const beforeInSector = (level: Level, h: number): number =>
  h < 0 || level.edgeSharpness[h] === Infinity ? -1 : cornerBefore(level, h);

export const afterInSector = (level: Level, h: number): number =>
  h < 0 || level.edgeSharpness[level.previous[h]] === Infinity ? -1 : cornerAfter(level, h);

/** The first corner of the fan that this one is in, which on a closed fan is itself. */
export function startOfFan(level: Level, corner: number): number {
  let h = corner;
  for (let before = cornerBefore(level, h); before >= 0; before = cornerBefore(level, h)) {
    if (before === corner) return corner;
    h = before;
  }
  return h;
}
