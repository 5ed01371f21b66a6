// Meshes that show what is chosen and what holds the surface.
import type { Mesh } from 'apatch';
import type { Hull } from 'apatch/shape';
import { quat, vec3 } from 'gl-matrix';
import { lathe, mapPoints, type Point, type Shape } from '../../bench/models/shapes.js';
import type { Swatch } from '../page/controls.js';
import { count } from '../page/figures.js';
import { CATEGORIES } from '../stage/palette.js';

/** An arrow along z. */
const ARROW = lathe(12, [
  [0.025, 0],
  [0.025, 0.75],
  [0.075, 0.75],
  [0, 1],
]);
const TETRAHEDRON = [0, 1, 2, 0, 3, 1, 1, 3, 2, 2, 3, 0];
/** Those on the faces are drawn last, over the edges that the two kinds share. */
const CELLS = [
  { kind: 1, name: 'edge', colour: CATEGORIES[4] },
  { kind: 0, name: 'face', colour: CATEGORIES[2] },
];

export function arrowFrom(foot: Point, direction: Point, length: number): Shape {
  const turn = quat.create();
  quat.rotationTo(turn, [0, 0, 1], direction);
  return mapPoints(ARROW, (point) => [
    ...vec3.scaleAndAdd(point, foot, vec3.transformQuat(point, point, turn), length),
  ]);
}

/** The hull's tetrahedra by kind, over one face or over all. */
export function cellsOf({ positions, faces, kinds }: Hull, face?: number): (Swatch & { mesh: Mesh })[] {
  return CELLS.flatMap(({ kind, colour, name }) => {
    const chosen = [...kinds.keys()].filter((i) => kinds[i] === kind && faces[i] === (face ?? faces[i]));
    const mesh = {
      positions: chosen.flatMap((i) => [...positions.subarray(12 * i, 12 * i + 12)]),
      indices: chosen.flatMap((_, i) => TETRAHEDRON.map((corner) => 4 * i + corner)),
    };
    return chosen.length > 0 ? { mesh, colour, label: `${name} tetrahedra ${count(chosen.length)}` } : [];
  });
}

const HULL_LESS: Record<string, string> = {
  bridged: 'is bridged: no A-patch fits it, so another kind of patch fills it, which needs no hull',
  planar: 'is flat, and needs no hull',
  projected: 'lies on a recognised surface, such as a cylinder, and needs no hull',
};

/** Why a face of some kind has no tetrahedra, if it has none. */
export const whyNoHull = (kind: string): string => (HULL_LESS[kind] ? `This face ${HULL_LESS[kind]}.` : '');
