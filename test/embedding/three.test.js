// The adapter's geometry, bounds, rays and poses, which need no renderer. drawing.test.js has the pixels.
import { buildSurface } from 'apatch';
import { createSmoothMesh } from 'apatch/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { NO_CREASES, octahedron } from '../support/fixtures.js';

const renderer = { render() {} };
const material = new THREE.MeshBasicMaterial();
const vector = (...parts) => new THREE.Vector3(...parts);
const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));

/** An octahedron that smooths to the unit sphere. Its upper four faces are one group. */
function ball() {
  const { positions, indices } = octahedron();
  const geometry = new THREE.BufferGeometry().setIndex(indices);
  geometry.setAttribute('position', new THREE.Float32BufferAttribute(positions, 3));
  geometry.setAttribute('normal', new THREE.Float32BufferAttribute(positions, 3));
  geometry.setAttribute(
    'uv',
    new THREE.Float32BufferAttribute(
      positions.filter((_, i) => i % 3 < 2),
      2,
    ),
  );
  geometry.addGroup(0, 12, 1);
  geometry.addGroup(12, Infinity, 0);
  return geometry;
}

const points = ({ geometry }, name = 'position') =>
  Array.from({ length: geometry.attributes[name].count }, (_, i) =>
    vector().fromBufferAttribute(geometry.attributes[name], i),
  );

function expectSphere(mesh, centre, radius) {
  const normals = points(mesh, 'normal');
  for (const [i, point] of points(mesh).entries()) {
    expect(point.distanceTo(centre)).toBeCloseTo(radius, 5);
    expect(normals[i].distanceTo(point.sub(centre).normalize())).toBeLessThan(2e-6);
  }
}

describe('geometry', () => {
  test('keeps attributes and groups, and follows the level', async () => {
    const mesh = await createSmoothMesh(renderer, ball(), material, { level: 2 });
    expect(mesh).toMatchObject({ isMesh: true, backend: 'cpu', material });
    mesh.tessellate({ level: 4 });
    expectSphere(mesh, vector(), 1);
    expect(mesh.geometry.attributes.uv.count).toBe(66);
    expect(mesh.geometry.groups).toEqual([
      { start: 0, count: 192, materialIndex: 1 },
      { start: 192, count: 192, materialIndex: 0 },
    ]);
  });

  test('may be interleaved, quantised, unindexed, instanced or partly drawn', async () => {
    const plain = ball().toNonIndexed().attributes.position.array;
    const packed = new THREE.InterleavedBuffer(
      new Int16Array(4 * 27).map((_, i) => 32767 * (plain[3 * (i >> 2) + (i % 4)] ?? 1)),
      4,
    );
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute('position', new THREE.InterleavedBufferAttribute(packed, 3, 0, true));
    geometry.setAttribute(
      'color',
      new THREE.Float16BufferAttribute(Array(81).fill(THREE.DataUtils.toHalfFloat(0.25)), 3),
    );
    geometry.setAttribute('offset', new THREE.InstancedBufferAttribute(new Float32Array(6), 3));
    geometry.attributes.position.setXYZ(25, 0, 0, 0).setXYZ(26, 1, 0, 0);
    geometry.setDrawRange(0, 24);
    const mesh = await createSmoothMesh(renderer, geometry, material, NO_CREASES);
    expectSphere(mesh, vector(), 1);
    expect(Object.keys(mesh.geometry.attributes)).toEqual(['position', 'normal', 'color', 'offset']);
    expect(mesh.geometry.attributes.offset).toBe(geometry.attributes.offset);
    expect(new Set(mesh.geometry.attributes.color.array)).toEqual(new Set([0.25]));
  });

  test('may be a surface, whose named materials are numbered by first use', async () => {
    const groups = ['b', 'a', 'b'].map((material, i) => ({ start: 6 * i, count: 6, material }));
    const mesh = await createSmoothMesh(renderer, buildSurface({ ...octahedron(), groups }), [material, material]);
    expect(mesh.geometry.groups.map(({ materialIndex }) => materialIndex)).toEqual([0, 1, 0]);
  });

  test('a clone shares it', async () => {
    const mesh = (await createSmoothMesh(renderer, ball(), material)).translateX(2).add(new THREE.Group());
    const copy = mesh.clone();
    copy.tessellate({ level: 1 });
    expect([copy.position.x, copy.children.length, mesh.geometry.index.count]).toEqual([2, 1, 24]);
  });
});

describe('Raycaster', () => {
  const cast = (mesh, origin, direction, ...range) =>
    new THREE.Raycaster(vector(...origin), vector(...direction), ...range).intersectObject(mesh);

  test('meets the surface itself, through the transform', async () => {
    const mesh = await createSmoothMesh(renderer, ball(), material, { level: 1 });
    mesh.translateX(10).scale.set(2, 1, 5);
    mesh.updateMatrixWorld();
    const [hit, ...others] = cast(mesh, [10.72, 0.48, 9], [0, 0, -1]);
    expect(others).toEqual([]);
    expect([hit.distance, ...hit.point, ...hit.normal]).toEqual(near([5, 10.72, 0.48, 4, 0.36, 0.48, 0.8]));
    expect(hit).toMatchObject({ object: mesh, faceIndex: 0, face: { a: 0, b: 2, c: 4 } });
    expect([...hit.uv]).toEqual(near([hit.barycoord.x, hit.barycoord.y]));
    expect(cast(mesh, [10.72, 0.48, 9], [0, 0, -1], 0, 4.9)).toEqual([]);
    expect(cast(mesh, [10.72, 0.48, 9], [0, 0, -1], 5.1)).toEqual([]);
    mesh.scale.set(0, 0, 0);
    mesh.updateMatrixWorld();
    expect(cast(mesh, [10, 0, 9], [0, 0, -1])).toEqual([]);
  });

  test.each(['FrontSide', 'BackSide', 'DoubleSide'])('treats a %s material as three.js does', async (side) => {
    const materials = [new THREE.MeshBasicMaterial({ side: THREE[side] }), material];
    const smooth = await createSmoothMesh(renderer, ball(), materials, { level: 64 });
    const plain = new THREE.Mesh(smooth.geometry, materials);
    const summarise = ({ distance, normal, uv, face }) => [distance, ...normal, ...uv, face.materialIndex];
    for (const z of [1, -1]) {
      const [found, expected] = [smooth, plain].map((mesh) =>
        cast(mesh, [0.3, -0.2, 3 * z], [0, 0, -z]).map(summarise),
      );
      expect(found).toEqual(expected.map((hit) => near(hit, 2)));
    }
  });
});

describe('animation', () => {
  test('an update keeps the attributes and renews the bounds', async () => {
    const mesh = await createSmoothMesh(renderer, ball(), material, { ...NO_CREASES, ignoreNormals: true });
    const { position } = mesh.geometry.attributes;
    expect(new THREE.Box3().setFromObject(mesh).max.x).toBeCloseTo(1, 6);
    mesh.update({ positions: octahedron().positions.map((x) => 3 * x) });
    expectSphere(mesh, vector(), 3);
    expect(mesh.geometry.attributes.position).toBe(position);
    expect(position.version).toBe(1);
    expect(new THREE.Box3().setFromObject(mesh).max.x).toBeCloseTo(3, 6);
  });

  test('a pose applies morph targets, then the skeleton, to positions and normals', async () => {
    const geometry = ball();
    geometry.morphAttributes.position = [
      geometry.attributes.position.clone().applyMatrix4(new THREE.Matrix4().makeScale(3, 3, 3)),
    ];
    geometry.setAttribute('skinIndex', new THREE.Uint16BufferAttribute(Array(24).fill(0), 4));
    geometry.setAttribute('skinWeight', new THREE.Float32BufferAttribute(Array(24).fill(0.25), 4));
    const bone = new THREE.Bone();
    const source = new THREE.SkinnedMesh(geometry, material).add(bone);
    source.bind(new THREE.Skeleton([bone]));
    const mesh = await createSmoothMesh(renderer, geometry, material);
    expect(Object.keys(mesh.geometry.attributes)).toEqual(['position', 'normal', 'uv']);

    source.morphTargetInfluences[0] = 0.5;
    source.translateZ(7);
    bone.translateY(4).rotateX(1);
    mesh.pose(source);
    expectSphere(mesh, vector(0, 4, 0), 2);
  });
});

test.each([
  [() => [ball(), material], 'renderer must be a three.js renderer'],
  [() => [renderer, new THREE.Mesh()], 'source must be a BufferGeometry or a Surface'],
  [() => [renderer, new THREE.BufferGeometry()], 'no position attribute'],
  [() => [renderer, ball(), { level: 4 }], 'material must be a three.js material'],
  [() => [renderer, ball(), material, { level: 0 }], 'level must be'],
  [() => [renderer, ball(), material, { levle: 2 }], 'unknown option "levle"'],
  [() => [renderer, buildSurface(octahedron()), material, NO_CREASES], 'unknown option "creaseAngle"'],
])('a bad call is refused (%#)', async (args, message) => {
  await expect(createSmoothMesh(...args())).rejects.toThrow(message);
  await expect(createSmoothMesh(...args())).rejects.toMatchObject({ name: 'ApatchError' });
});
