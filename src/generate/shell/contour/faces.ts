// The faces that show a shell: one for each face of the scaffold in a contour, and two and the rims in a solid.
import { faceOf, next } from '../../../mesh/edges.js';
import { CURVED, FLAT, FOLDED, isSmooth, REMOVED, sidesOf, type Scaffold } from '../scaffold/scaffold.js';

export const KIND_NAMES = ['triangle', 'quad', 'flat', 'folded', 'rim'] as const;
export const RIM = KIND_NAMES.indexOf('rim');

export interface ShellFaces {
  /** Per face, an index into KIND_NAMES. */
  roles: Uint8Array;
  /** The same, or in a lofted shell the kind of the smooth patch under the face. */
  faceKinds: Uint8Array;
  /** Per corner: the scaffold's corner on whose line it is, and 1 if it is on the inner wall. */
  lines: Int32Array;
  inward: Uint8Array;
  /** Per half-edge, the one across it where the surface is smooth, else −1. */
  twins: Int32Array;
}

export interface ShellPatches extends ShellFaces {
  scaffold: Scaffold;
  /** The values of F on the outer wall and on the inner. A contour has only the first. */
  layers: number[];
}

/** The scaffold's half-edge along which a rim's face runs. Outer corners run against it, and inner ones with it. */
export const rimEdgeOf = ({ lines, inward }: ShellFaces, face: number): number =>
  lines[3 * face + 1 - inward[3 * face]];

function kindOf({ states, diagonals }: Scaffold, face: number): number {
  const names = { [CURVED]: diagonals[face] < 0 ? 'triangle' : 'quad', [FLAT]: 'flat', [FOLDED]: 'folded' } as const;
  return KIND_NAMES.indexOf(names[states[face] as keyof typeof names]);
}

/** Faces keep the order of the input's, so that its groups stay runs. */
export function listFaces(scaffold: Scaffold, isSolid: boolean): ShellFaces {
  const { states, twins } = scaffold;
  const count = states.reduce((sum, state, face) => {
    const rims = +(twins[3 * face] < 0) + +(twins[3 * face + 1] < 0) + +(twins[3 * face + 2] < 0);
    return state === REMOVED ? sum : sum + (isSolid ? 2 + 2 * rims : 1);
  }, 0);
  const faces: ShellFaces = {
    roles: new Uint8Array(count),
    faceKinds: new Uint8Array(count),
    lines: new Int32Array(3 * count),
    inward: new Uint8Array(3 * count),
    twins: new Int32Array(3 * count).fill(-1),
  };
  let at = 0;
  const push = (kind: number, lines: number[], inward: number[]): void => {
    faces.roles[at / 3] = kind;
    faces.faceKinds[at / 3] = scaffold.loft?.surface.faceKinds[faceOf(lines[0])] ?? kind;
    faces.lines.set(lines, at);
    faces.inward.set(inward, at);
    at += 3;
  };
  /** Each half-edge's copy on the outer wall, then on the inner. */
  const copies = new Int32Array(2 * twins.length).fill(-1);
  for (let face = 0; face < states.length; face++) {
    if (states[face] === REMOVED) continue;
    const [first] = sidesOf(scaffold, face);
    const sides = [first, next(first), next(next(first))];
    sides.forEach((h, k) => (copies[2 * h] = at + k));
    push(kindOf(scaffold, face), sides, [0, 0, 0]);
    if (!isSolid) continue;
    sides.forEach((h, k) => (copies[2 * h + 1] = at + 2 - k));
    push(kindOf(scaffold, face), [sides[0], sides[2], sides[1]], [1, 1, 1]);
    for (const h of sides.filter((h) => twins[h] < 0)) {
      faces.twins[at + 2] = at + 5;
      faces.twins[at + 5] = at + 2;
      push(RIM, [next(h), h, h], [0, 0, 1]);
      push(RIM, [h, next(h), next(h)], [1, 1, 0]);
    }
  }
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] < h || states[faceOf(h)] === REMOVED || !isSmooth(scaffold, h)) continue;
    for (let wall = 0; wall <= +isSolid; wall++) {
      faces.twins[copies[2 * h + wall]] = copies[2 * twins[h] + wall];
      faces.twins[copies[2 * twins[h] + wall]] = copies[2 * h + wall];
    }
  }
  return faces;
}
