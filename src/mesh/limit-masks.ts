// Where endless subdivision takes a vertex whose ring no longer changes its rules, and the tangents there. They are the
// leading left eigenvectors of the ring's subdivision matrix. With 4 sides a face the rules are Catmull and Clark's, and
// with 3 Loop's.

/** Weights on a ring's offsets from its vertex: the far end of each spoke, and in quads the far corner after it. */
export interface Mask {
  spokes: number[];
  diagonals: number[];
}

export interface LimitMasks {
  position: Mask;
  /** Tangents along the first spoke and across it. On the ring's own eigenvector, with spokes of length 1, so are they. */
  along: Mask;
  across: Mask;
  /** The angle between two spokes in the tangent plane's own coordinates. */
  angle: number;
  /** What each round of subdivision shrinks the ring by, in the direction in which it shrinks least. */
  shrink: number;
}

/** The share of each neighbour in a smooth vertex under Loop's rule. */
export const loopWeight = (valence: number): number =>
  (5 / 8 - (3 / 8 + Math.cos((2 * Math.PI) / valence) / 4) ** 2) / valence;

/** The eigenvalue of a wave that turns by an angle from spoke to spoke. */
function eigenvalueOf(sides: number, angle: number): number {
  const cosine = Math.cos(angle);
  if (sides === 3) return 3 / 8 + cosine / 4;
  return (5 + cosine + Math.cos(angle / 2) * Math.sqrt(2 * (9 + cosine))) / 16;
}

const listOf = (length: number, valueAt: (j: number) => number): number[] =>
  Array.from({ length }, (_, j) => valueAt(j));

/** The left eigenvector of a wave over `faces` faces, which has `spokes` spokes. */
function waveMask(sides: number, faces: number, spokes: number, angle: number, wave: (angle: number) => number): Mask {
  if (sides === 3) return { spokes: listOf(spokes, (j) => (2 * wave(j * angle)) / faces), diagonals: [] };
  const spoke = 16 * eigenvalueOf(sides, angle) - 4;
  const unit = 2 / (faces * (spoke + (8 * (1 + Math.cos(angle))) / spoke));
  return {
    spokes: listOf(spokes, (j) => unit * spoke * wave(j * angle)),
    diagonals: listOf(faces, (j) => unit * (wave(j * angle) + wave((j + 1) * angle))),
  };
}

/** For a smooth vertex with all its faces round it. */
export function smoothMasks(sides: number, faces: number): LimitMasks {
  const angle = (2 * Math.PI) / faces;
  const share = sides === 3 ? 1 / (3 / (8 * loopWeight(faces)) + faces) : 4 / (faces * (faces + 5));
  const position = { spokes: listOf(faces, () => share), diagonals: listOf(sides === 3 ? 0 : faces, () => share / 4) };
  // Two spokes span no plane, and the far corners lie across them.
  const [along, across] =
    faces === 2
      ? [
          { spokes: [0.5, -0.5], diagonals: [] },
          { spokes: [0, 0], diagonals: sides === 3 ? [] : [0.5, -0.5] },
        ]
      : [Math.cos, Math.sin].map((wave) => waveMask(sides, faces, faces, angle, wave));
  return { position, along, across, angle, shrink: Math.max(1 / 4, eigenvalueOf(sides, angle)) };
}

/** For one side of a crease, or a border: the first and the last of its spokes are sharp. */
export function creaseMasks(sides: number, faces: number): LimitMasks {
  const angle = Math.PI / faces;
  const onEnds = (first: number, last: number): Mask => ({
    spokes: listOf(faces + 1, (j) => (j === 0 ? first : j === faces ? last : 0)),
    diagonals: [],
  });
  const eigenvalue = eigenvalueOf(sides, angle);
  let across = onEnds(0.5, 0.5);
  if (faces > 1) {
    across = waveMask(sides, faces, faces + 1, angle, Math.sin);
    // The crease does not feel the wave, but feeds it.
    const total = [...across.spokes, ...across.diagonals].reduce((sum, weight) => sum + weight, 0);
    const fed = sides === 3 ? across.spokes[1] / 8 : across.spokes[1] / 16 + across.diagonals[0] / 4;
    across.spokes[0] = across.spokes[faces] = (fed - total / 8) / (eigenvalue - 1 / 4);
  }
  const shrink = Math.max(1 / 2, eigenvalue);
  return { position: onEnds(1 / 6, 1 / 6), along: onEnds(0.5, -0.5), across, angle, shrink };
}
