// Both adapters under the subdivision schemes, on the engines' own shapes. drawing.test.js has the pixels.
import { Ray } from '@babylonjs/core/Culling/ray.js';
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { CreateCylinder } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js';
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { Scene } from '@babylonjs/core/scene.js';
import { buildSurface } from 'apatch';
import * as babylon from 'apatch/babylon';
import * as three from 'apatch/three';
import * as THREE from 'three';
import { describe, expect, onTestFinished, test } from 'vitest';
import { circle, meshOf, prism } from '../io/support/polygons.js';
import { pointsOf } from '../support/fixtures.js';
import { maxOf, measure, norm, sub } from '../support/measure.js';

Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;
const SCHEMES = ['catmull-clark', 'loop'];
const material = new THREE.MeshBasicMaterial();
const ORIGINS = [
  [3, 0.4, 1],
  [-1, 2.5, 1.2],
  [0.7, -3, -2],
  [0.2, 0.3, 3],
  [-0.9, 0.4, -3],
];

const threeMeshOf = (source, options) => three.createSmoothMesh({ render() {} }, source, material, options);

function threeHits(mesh, origin) {
  const start = new THREE.Vector3(...origin);
  const raycaster = new THREE.Raycaster(start, start.clone().negate().normalize());
  return [mesh, new THREE.Mesh(mesh.geometry, material)].map((each) => raycaster.intersectObject(each)[0].uv.toArray());
}

function sceneOf() {
  const engine = new NullEngine();
  onTestFinished(() => engine.dispose());
  return new Scene(engine);
}

/** Shapes that span −1 to 1. `hits` gives the UVs where a ray to the centre meets the surface, and its triangles. */
const engines = {
  'three.js': {
    box: () => new THREE.BoxGeometry(2, 2, 2),
    cylinder: () => new THREE.CylinderGeometry(1, 1, 2, 8),
    sphere: () => new THREE.SphereGeometry(1, 6, 4),
    create: threeMeshOf,
    arrays: (source) => {
      const { attributes, index } = source.geometry ?? source;
      return { positions: attributes.position.array, normals: attributes.normal.array, indices: index.array };
    },
    reach({ geometry }) {
      geometry.computeBoundingSphere();
      return geometry.boundingSphere.radius;
    },
    hits: threeHits,
  },
  'Babylon.js': {
    box: () => CreateBox('box', { size: 2 }, sceneOf()),
    cylinder: () => CreateCylinder('cylinder', { height: 2, diameter: 2, tessellation: 8 }, sceneOf()),
    sphere() {
      const mesh = CreateSphere('sphere', { diameter: 2, segments: 1 }, sceneOf());
      // Its own are evenly spaced, and subdivision would leave them as they are.
      return mesh.setVerticesData(
        'uv',
        mesh.getVerticesData('uv').map((x) => x * x),
      );
    },
    create: babylon.createSmoothMesh,
    arrays: (mesh) => ({
      positions: mesh.getVerticesData('position'),
      normals: mesh.getVerticesData('normal'),
      indices: mesh.getIndices(),
    }),
    reach: (mesh) => mesh.getBoundingInfo().boundingSphere.radius,
    hits(mesh, origin) {
      const ray = new Ray(new Vector3(...origin), new Vector3(...origin).negate().normalize());
      const plain = new Mesh('plain', mesh.getScene());
      // Without a material only its bounds are picked.
      plain.material = new StandardMaterial('plain');
      VertexData.ExtractFromMesh(mesh).applyToMesh(plain);
      return [mesh, plain].map((each) => each.intersects(ray).getTextureCoordinates().asArray());
    },
  },
};

describe.each(Object.entries(engines))('%s', (_, { box, cylinder, sphere, create, arrays, reach, hits }) => {
  const height = (mesh) => maxOf(pointsOf(arrays(mesh)), ([, y]) => y);

  test("a box's quads are recovered, and its flat shading makes no creases", async () => {
    const mesh = await create(box(), { scheme: 'catmull-clark', level: 4 });
    expect(mesh.surface.report).toMatchObject({ recoveredQuads: 6, creaseEdges: 0 });
    expect(measure(arrays(mesh))).toMatchObject({ openEdges: 0, finite: true });
    // The limit of the centre of a cube's face.
    expect(height(mesh)).toBeCloseTo(68 / 81, 4);
  });

  test.each(SCHEMES)("a cylinder's split normals keep its rims under %s, unless they are ignored", async (scheme) => {
    const mesh = await create(cylinder(), { scheme });
    const rim = (each) => maxOf(pointsOf(arrays(each)), ([x, y, z]) => Math.hypot(x, z) + y);
    // The rim is the cubic B-spline of an octagon.
    expect([mesh.surface.report.creaseEdges, rim(mesh)]).toEqual([16, expect.closeTo(1 + (4 + Math.SQRT2) / 6, 5)]);
    expect(measure(arrays(mesh)).openEdges).toBe(0);
    const round = await create(cylinder(), { scheme, ignoreNormals: true });
    expect(round.surface.report.creaseEdges).toBe(0);
    expect(rim(round)).toBeLessThan(1.7);
  });

  test('creases and corners name the vertices of the geometry', async () => {
    const points = pointsOf(arrays(box()));
    const at = (x, y, z) => points.findIndex((point) => norm(sub(point, [x, y, z])) === 0);
    const ring = [at(1, 1, 1), at(1, 1, -1), at(-1, 1, -1), at(-1, 1, 1)];
    const creases = { edges: ring.flatMap((v, i) => [v, ring[(i + 1) % 4]]), sharpness: [10, 10, 10, 10] };
    const corners = { vertices: [at(1, -1, 1)], sharpness: [10] };
    const mesh = await create(box(), { scheme: 'catmull-clark', creases, corners });
    expect([mesh.surface.report.creaseEdges, height(mesh)]).toEqual([4, expect.closeTo(1, 6)]);
    expect(pointsOf(arrays(mesh))).toContainEqual([1, -1, 1]);
    const stray = { edges: [at(1, 1, 1), at(-1, -1, -1)], sharpness: [1] };
    await expect(create(box(), { scheme: 'loop', creases: stray })).rejects.toMatchObject({ code: 'invalid-mesh' });
  });

  test.each(SCHEMES)('a ray reports the UVs that are drawn under %s', async (scheme) => {
    const found = [];
    for (const uvs of ['smooth', 'linear']) {
      const mesh = await create(sphere(), { scheme, uvs, level: 64 });
      const pairs = ORIGINS.map((origin) => hits(mesh, origin));
      for (const [ours, drawn] of pairs) expect(maxOf(sub(ours, drawn), Math.abs)).toBeLessThan(3e-4);
      found.push(pairs.flatMap(([ours]) => ours));
    }
    expect(maxOf(sub(...found), Math.abs)).toBeGreaterThan(1e-3);
  });

  test.each(SCHEMES)(
    'under %s an update moves the surface and its bounds, and its normals mean nothing',
    async (scheme) => {
      const { positions, normals } = arrays(box());
      const mesh = await create(box(), { scheme, level: 3 });
      const rest = structuredClone(arrays(mesh));
      mesh.update({ normals: normals.map((x) => -x) });
      expect(arrays(mesh)).toEqual(rest);
      mesh.update({ positions: positions.map((x) => 2 * x), normals: normals.map((x) => -x) });
      expect(arrays(mesh)).toEqual({ ...rest, positions: rest.positions.map((x) => 2 * x) });
      const farthest = maxOf(pointsOf(arrays(mesh)), norm);
      expect(reach(mesh)).toSatisfy((radius) => radius > farthest - 1e-6 && radius < 2.001 * Math.sqrt(3));
    },
  );
});

test.each(['smooth', 'linear'])('a ray reports the %s UVs of a surface with pentagons', async (uvs) => {
  const cage = meshOf(prism(circle(5, 1.5)));
  const uv = { size: 2, values: pointsOf(cage).flatMap(([x, y, z]) => [x * y, x * x + z]) };
  const surface = buildSurface({ ...cage, attributes: { uv } }, { scheme: 'catmull-clark', uvs });
  const mesh = await threeMeshOf(surface, { level: 48 });
  for (const origin of ORIGINS) expect(maxOf(sub(...threeHits(mesh, origin)), Math.abs)).toBeLessThan(2e-3);
});

test('a pose subdivides the skinned and morphed cage', async () => {
  const geometry = new THREE.BoxGeometry(2, 2, 2);
  const points = pointsOf({ positions: geometry.attributes.position.array });
  const attribute = (size, valuesAt) => new THREE.Float32BufferAttribute(points.flatMap(valuesAt), size);
  geometry.setAttribute(
    'skinIndex',
    attribute(4, ([, y]) => [+(y > 0), 0, 0, 0]),
  );
  geometry.setAttribute(
    'skinWeight',
    attribute(4, () => [1, 0, 0, 0]),
  );
  geometry.morphAttributes.position = [attribute(3, ([x, y, z]) => [3 * x, y, z])];
  const bones = [new THREE.Bone(), new THREE.Bone()];
  const source = new THREE.SkinnedMesh(geometry).add(...bones);
  source.bind(new THREE.Skeleton(bones));
  const mesh = await threeMeshOf(geometry, { scheme: 'catmull-clark', level: 2 });
  const rest = pointsOf({ positions: mesh.geometry.attributes.position.array });
  bones[1].position.y = 2;
  source.morphTargetInfluences[0] = 1;
  mesh.pose(source);
  // The cage's move is affine, and so is the surface's.
  pointsOf({ positions: mesh.geometry.attributes.position.array }).forEach((point, v) => {
    expect(norm(sub(point, [3 * rest[v][0], 2 * rest[v][1] + 1, rest[v][2]]))).toBeLessThan(1e-6);
  });
});
