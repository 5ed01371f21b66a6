// The flat sides of a gridded box follow a grid too. Only where a mesh slants to every axis does it show whether its
// vertices are cuts of that grid's edges.
import { range } from '../../math/lists.js';
import { cross, dot, dotAt, length, unit, vec3, type Vec3 } from '../../math/vec3.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { scattered } from './fans.js';
import { edgeVector, facesNear, SAME_HEIGHT, sectionOf, type Slicing } from './slicings.js';

/** A face slants to an axis if their sine is at least this. */
const LEAST_SLANT = 0.05;
/** The slanted faces of a box's corners whose vertices lie on the edges of cubes, or of tetrahedra, by symmetry alone. */
const CUBE_CORNERS = 8;
const TETRAHEDRON_CORNERS = 48;
const PATCHES = 6;
/** The share of vertices that must be cuts. Some variants put one inside a cell. */
const NEARLY_ALL = 0.95;

const [d, normal] = [vec3(), vec3()];

/** From the nearest whole number. */
const offsetOf = (x: number): number => Math.abs(x - Math.round(x));

/** How far each vertex is from a plane of a family, in spacings. Undefined if the faces reach through no plane. */
function offsetsFrom(mesh: CleanMesh, faces: Set<number>, vertices: number[], slicing: Slicing): number[] | undefined {
  const inPlanes = (offsets: number[]): number => offsets.filter((offset) => offset < SAME_HEIGHT).length;
  const choices = sectionOf(mesh, faces, slicing.normal).levels.map((level) =>
    vertices.map((vertex) => offsetOf((dotAt(slicing.normal, mesh.positions, 3 * vertex) - level) / slicing.spacing)),
  );
  return choices.sort((a, b) => inPlanes(b) - inPlanes(a))[0];
}

/** `sides` are the edges of a cell, and `axes` its walls. */
export function isCutFromCells(mesh: CleanMesh, axes: Slicing[], sides: Vec3[]): boolean {
  const slanted = range(mesh.faceCount).filter((face) => {
    unit(cross(normal, edgeVector(normal, mesh, 3 * face), edgeVector(d, mesh, 3 * face + 1)));
    return sides.every((side) => Math.abs(dot(side, normal)) >= LEAST_SLANT * length(side));
  });
  if (slanted.length <= CUBE_CORNERS) return false;
  let [total, cuts] = [0, 0];
  for (let i = 0; i < PATCHES; i++) {
    const faces = facesNear(mesh, slanted[scattered(i, slanted.length)]);
    const vertices = [...new Set([...faces].flatMap((face) => [...mesh.corners.subarray(3 * face, 3 * face + 3)]))];
    const [x, y, z] = axes.map((axis) => offsetsFrom(mesh, faces, vertices, axis));
    if (!x || !y || !z) continue;
    total += vertices.length;
    for (let v = 0; v < vertices.length; v++) {
      // On a cube's edge one coordinate is not whole. On a diagonal several are, by the same amount.
      const between = [x[v], y[v], z[v]].filter((offset) => offset >= SAME_HEIGHT);
      const isOnDiagonal = Math.max(...between) - Math.min(...between) < SAME_HEIGHT;
      if (between.length < 2 || (isOnDiagonal && slanted.length > TETRAHEDRON_CORNERS)) cuts++;
    }
  }
  return cuts > NEARLY_ALL * total;
}
