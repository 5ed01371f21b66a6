import { it } from 'vitest';
import { mapPoints, octahedron, pointsOf, torus } from '../support/fixtures.js';
import { useGpuPage } from '../support/gpu.js';
import { Manifold, meshOf, placementOf, turned, turnedParts } from './parts.js';

const gpu = useGpuPage();

const ellipsoid = mapPoints(octahedron(), ([x, y, z]) => [x, Math.SQRT2 * y, 2 * z]);
const rod = (radius, sides) => Manifold.cylinder(30, radius, radius, sides, true);

it.each([
  ...Object.entries(turnedParts).map(([name, corners]) => [
    name,
    mapPoints(turned(corners, 12), placementOf(1, 5).there),
  ]),
  ['thin ring', torus(200, 8, { ring: 50, tube: 0.5 })],
  ['cross hole', meshOf(rod(8, 24).subtract(rod(3.5, 16).rotate([90, 0, 0])))],
  ['quadric', { ...ellipsoid, normals: pointsOf(ellipsoid).flatMap(([x, y, z]) => [8 * x, 4 * y, 2 * z]) }],
])('projects a %s on the GPU as on the CPU', (_, mesh) =>
  gpu.expectEqualToCpu(mesh, {}, { level: 9, normals: 'exact' }),
);
