// Surfaces that between them have every kind of patch.
import { buildSurface, schemeNames } from 'apatch';
import { buildShell } from 'apatch/shell';
import { mat4 } from 'gl-matrix';
import { fixtures, gridOf, lathe, NO_CREASES, octahedron, pointsOf, terrain, torus } from '../support/fixtures.js';

/** As many as `buildShell` allows. Each has kernels of its own. */
const SPLINE_LEVELS = [0, 1, 2, 3, 4];

/** With attributes of each sort that the shaders treat apart, all without seams. */
export function dressed(mesh) {
  const attribute = (size, valueAt) => ({ size, values: pointsOf(mesh).flatMap(valueAt) });
  const attributes = {
    uv: attribute(2, ([x, y]) => [0.5 + x / 16, 0.5 + y / 16]),
    color: attribute(4, ([x, y, z]) => [x, y, z, x + y].map((value) => 0.5 + 0.4 * Math.sin(value))),
    tangent: attribute(4, ([x, y]) => [0.1 - y, x + 0.2, 0.3, 1]),
    heat: attribute(1, ([, , z]) => [z]),
  };
  return { ...mesh, attributes };
}

/** Two lists of those attributes, which between them have every packed format. */
export const PACKED = [
  ['snorm8x4', 'snorm16x4', 'unorm16x2', 'unorm8x4', 'float16x2'],
  ['snorm16x4', 'float16x4', 'float16x2', 'unorm16x4', 'snorm16x2'],
].map((formats) =>
  [{ name: 'normal' }, { name: 'tangent' }, { name: 'uv' }, { name: 'color', size: 4 }, { name: 'heat', size: 1 }].map(
    (entry, i) => ({ ...entry, format: formats[i] }),
  ),
);

const fillet = Array.from({ length: 5 }, (_, i) => [
  0.6 + 0.4 * Math.cos((i * Math.PI) / 8),
  2 + 0.4 * Math.sin((i * Math.PI) / 8),
]);
/** A pin with a chamfer and a fillet: planes, a cone, a cylinder and a torus. */
// prettier-ignore
const MACHINED = lathe(16, [[0, 0], [0.7, 0], [1, 0.3], ...fillet, [0, 2.4]]);
/** Five faces round a vertex that no direction sees, so that their prisms fold. */
// prettier-ignore
const CRUMPLED = { positions: [0, 0, 0, 2, 1, 1, -2, 2, -1, 2, 1, 2, 1, 1, -2, 2, -1, 1], indices: [0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0, 5, 1] };
/** One normal lies nearly in the surface, so that the prisms beside it are made flat. */
const ASKEW = { ...octahedron(), normals: [0.02, 1, 0, ...octahedron().positions.slice(3)] };

const MESHES = [
  [torus(12, 8, { jitter: 0.25 }), NO_CREASES],
  [fixtures['L-shaped prism'].mesh, {}],
  [fixtures['L-shaped prism'].mesh, NO_CREASES],
  [fixtures['nearly flat tetrahedron'].mesh, {}],
  [fixtures.ellipsoid.mesh, {}],
  [MACHINED, {}],
];

const HALF = Array.from({ length: 2 * 12 * 8 }, (_, face) => face < 12 * 8 + 5);

/** With any tolerance they have the paper's prisms. */
const WALLS = [
  [terrain(1), { thickness: '3%' }],
  [gridOf(2, 2, (i, j) => [i, j, 0.1 * i * j]), { thickness: '3%', tolerance: '1%' }],
  [ASKEW, { ...NO_CREASES, thickness: '3%' }],
  [CRUMPLED, { ...NO_CREASES, thickness: 0.05 }],
];

const LOFTS = [MESHES[0], MESHES[1], MESHES[2], MESHES[5]];

/** A family's surfaces share one list of kinds. */
export const families = [
  ...schemeNames.map((scheme) => ({
    name: scheme,
    build: () => MESHES.map(([mesh, options]) => buildSurface(dressed(mesh), { ...options, scheme })),
  })),
  {
    name: 'selection',
    build: () => [buildSurface(dressed(torus(12, 8)), { ...NO_CREASES, scheme: 'pn', selection: HALF })],
  },
  ...SPLINE_LEVELS.map((splineLevel) => ({
    name: `shell-${splineLevel}`,
    build: () =>
      WALLS.map(([mesh, options]) => buildShell(dressed(mesh), { tolerance: 1e-30, ...options, splineLevel })),
  })),
  {
    name: 'shell-lofted',
    build: () => LOFTS.map(([mesh, options]) => buildShell(dressed(mesh), { ...options, thickness: '3%' })),
  },
];

/** For each kind that these surfaces' scheme lists, a face that has it. It throws if there is none. */
export function facesByKind(surfaces) {
  return [...new Set(surfaces.flatMap(({ kinds }) => kinds.map(({ name }) => name)))].map((kind) => {
    for (const surface of surfaces) {
      const { faceKinds } = surface.table.patches;
      const faces = [...faceKinds.keys()].filter((face) => surface.kinds[faceKinds[face]].name === kind);
      if (faces.length > 0) return { kind, surface, face: faces[faces.length >> 1] };
    }
    throw new Error(`No face is of the kind ${kind}: add a mesh that has one to test/drivers/specimens.js`);
  });
}

export const diagonalOf = ({ bounds: { min, max } }) => Math.hypot(...max.map((x, k) => x - min[k]));

export function cameraAt(eye, settings) {
  const view = mat4.lookAt([], eye, [0, 0, 0], [0, 0, 1]);
  const viewProjection = mat4.multiply([], mat4.perspectiveZO([], 0.8, 1, 0.05, 100), view);
  return { viewProjection, width: 256, height: 256, maxTriangles: 20_000, ...settings };
}
