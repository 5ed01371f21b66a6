// What smoothScene does to a scene's objects, which needs no renderer. three-scene-drawing.test.js has the pixels.
import { createSmoothMesh, smoothScene } from 'apatch/three';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { clone } from 'three/addons/utils/SkeletonUtils.js';
import { describe, expect, test } from 'vitest';
import { octahedron } from '../support/fixtures.js';
import { characterGlb, posedVertices } from './character.js';

const material = new THREE.MeshBasicMaterial();
const vector = (...parts) => new THREE.Vector3(...parts);
const cast = (root, origin, direction, recursive) =>
  new THREE.Raycaster(vector(...origin), vector(...direction).normalize()).intersectObject(root, recursive);

/** An octahedron that smooths to the unit sphere. */
function ball() {
  const { positions, indices } = octahedron();
  const geometry = new THREE.BufferGeometry().setIndex(indices);
  for (const name of ['position', 'normal'])
    geometry.setAttribute(name, new THREE.Float32BufferAttribute(positions, 3));
  return geometry;
}

const load = async () => new GLTFLoader().parseAsync((await characterGlb()).slice().buffer, '');

function play(root, [clip], time) {
  const mixer = new THREE.AnimationMixer(root);
  mixer.clipAction(clip).play();
  mixer.setTime(time);
  root.updateMatrixWorld();
}

/** The meshes that a renderer would draw, found as it finds them. */
function project(object, camera, found = []) {
  if (!object.parent) for (const one of [object, camera]) one.updateMatrixWorld();
  if (!object.visible) return found;
  if (object.isLOD && object.autoUpdate) object.update(camera);
  if (object.isMesh && !object.isLOD) found.push(object);
  const { children } = object;
  for (let i = 0, count = children.length; i < count; i++) project(children[i], camera, found);
  return found;
}

const cameraAt = (z) => new THREE.PerspectiveCamera().translateZ(z);
const listOf = (root) => {
  const objects = [];
  root.traverse((object) => objects.push(object));
  return objects;
};

describe('a character', () => {
  test('is one surface, and rays name its own meshes, faces and vertices in the present pose', async () => {
    const { scene, animations } = await load();
    const smooth = await smoothScene(null, scene);
    const meshes = listOf(scene).filter(({ isMesh }) => isMesh);
    const surfaces = new Set(meshes.map((mesh) => smooth.surfaceOf(mesh)));
    expect([meshes.length, ...[...surfaces].map(({ report }) => report.scheme)]).toEqual([3, 'gregory']);
    expect(smooth.surfaceOf(scene.getObjectByName('staff'))).toBeUndefined();

    play(scene, animations, 0.8);
    for (const [part, points] of posedVertices(0.8).entries()) {
      const inner = points.slice(7, 13);
      const [x, y, z] = inner.reduce((best, point) => (point[2] > best[2] ? point : best));
      const [hit, ...others] = cast(meshes[part], [x, y, 5], [0, 0, -1], false);
      expect([hit.object === meshes[part], hit.point.z, others, 'uv' in hit]).toEqual([
        true,
        expect.closeTo(z, 4),
        [],
        part === 0,
      ]);
      const corners = [0, 1, 2].map((k) => meshes[part].geometry.index.getX(3 * hit.faceIndex + k));
      expect([hit.face.a, hit.face.b, hit.face.c]).toEqual(corners);
      expect(cast(scene, [x, y, 5], [0, 0, -1]).filter(({ object }) => object.isMesh)).toHaveLength(1);
    }
  });

  test('gives each primitive only its own attributes', async () => {
    const { scene } = await load();
    await smoothScene(null, scene, { level: 2 });
    const names = project(scene, cameraAt(5)).map(({ geometry }) => Object.keys(geometry.attributes).slice(2));
    expect(names).toEqual([['uv'], ['color'], []]);
  });

  test('and its clone keep their own poses, and one may grow from nothing', async () => {
    const { scene, animations } = await load();
    const root = new THREE.Group().add(scene, clone(scene));
    await smoothScene(null, root, { level: 1 });
    const tops = () => project(root, cameraAt(5)).map((mesh) => new THREE.Box3().setFromObject(mesh, true).max.y);
    scene.scale.setScalar(0);
    tops();
    scene.scale.setScalar(1);
    play(root.children[1], animations, 0.9);
    const top = Math.max(
      ...posedVertices(0.9)
        .flat()
        .map(([, y]) => y),
    );
    expect(tops()).toEqual([1.5, 1.5, 1.5, top, top, top].map((y) => expect.closeTo(y, 5)));
  });

  test('is left exactly as it was, even by calls that overlap', async () => {
    const { scene } = await load();
    scene.updateMatrixWorld();
    const snapshot = () =>
      listOf(scene).map((object) => [object.id, Object.keys(object), object.children.length, object.toJSON()]);
    const [before, objects] = [snapshot(), listOf(scene)];
    const [first, second] = await Promise.all([1, 2].map((level) => smoothScene(null, scene, { level })));
    const triangles = () =>
      project(scene, cameraAt(5)).map(({ geometry }) => Math.min(geometry.index.count, geometry.drawRange.count) / 3);
    expect(listOf(scene).map(({ id }) => id)).toEqual(objects.map(({ id }) => id));
    expect(project(clone(scene), cameraAt(5)).map(({ isSkinnedMesh }) => isSkinnedMesh)).toEqual([true, true, true]);
    expect(triangles()).toEqual([120, 96, 120]);
    first.dispose();
    expect(triangles()).toEqual([120, 96, 120]);
    second.dispose();
    expect(snapshot()).toEqual(before);
    expect(() => second.tessellate()).toThrow(/disposed of/);
  });
});

test('meshes share a surface and its triangles, and a ray meets each instance once', async () => {
  const geometry = ball();
  const [mesh, row] = [
    new THREE.Mesh(geometry, material).translateY(5),
    new THREE.InstancedMesh(geometry, material, 3),
  ];
  for (const i of [0, 1, 2]) row.setMatrixAt(i, new THREE.Matrix4().setPosition(0, 0, -3 * i));
  const root = new THREE.Group().add(mesh, row);
  const smooth = await smoothScene(undefined, root);
  expect(smooth.surfaceOf(mesh)).toBe(smooth.surfaceOf(row));
  const drawn = project(root, cameraAt(9));
  expect([drawn[0].geometry === drawn[1].geometry, drawn[1].count, drawn[1].isInstancedMesh]).toEqual([true, 3, true]);
  const hits = cast(root, [0.36, 0.48, 5], [0, 0, -1]).map(({ object, instanceId, point }) => [
    object === row,
    instanceId,
    point.z,
  ]);
  expect(hits).toEqual([0, 1, 2].map((i) => [true, i, expect.closeTo(0.8 - 3 * i, 5)]));
});

test('a material is shaded smoothly where the file had no normals, and is not changed', async () => {
  const flat = new THREE.MeshStandardMaterial({ flatShading: true });
  const root = new THREE.Group().add(
    new THREE.Mesh(ball().deleteAttribute('normal'), flat),
    new THREE.Mesh(ball(), flat),
  );
  await smoothScene(null, root);
  flat.roughness = 0.25;
  const [bare, styled] = project(root, cameraAt(9)).map(({ material }) => material);
  expect([bare.flatShading, bare.roughness, styled === flat, flat.flatShading]).toEqual([false, 0.25, true, true]);
});

describe('displacement', () => {
  const textured = () => ball().setAttribute('uv', new THREE.Float32BufferAttribute(Array(12).fill(0.5), 2));
  const mapOf = (byte, colorSpace = '') =>
    Object.assign(new THREE.DataTexture(Uint8Array.of(byte, 9, 9, 9), 1, 1), { colorSpace, needsUpdate: true });
  const displacing = (displacementMap) =>
    new THREE.MeshStandardMaterial({ displacementMap, displacementScale: 2, displacementBias: 0.5 });
  const radiusOf = ({ geometry }) =>
    expect.closeTo(vector().fromBufferAttribute(geometry.attributes.position, 0).length(), 3);
  const summarise = (mesh) => [radiusOf(mesh), !!mesh.material.displacementMap];

  test("each material's map moves its own meshes, and one that cannot be read is left to three.js", async () => {
    const maps = [mapOf(51), mapOf(188, THREE.SRGBColorSpace), new THREE.CompressedTexture(), null];
    const [geometry, warnings] = [textured(), []];
    const root = new THREE.Group().add(
      ...maps.map((map, i) => new THREE.Mesh(geometry, displacing(map)).translateX(i)),
    );
    await smoothScene(null, root, { level: 2, onWarning: (message) => warnings.push(message) });
    expect([
      [1.9, false],
      [2.5058, false],
      [1, true],
      [1, false],
    ]).toEqual(project(root, cameraAt(9)).map(summarise));
    expect(warnings).toEqual([expect.stringMatching(/compressed/)]);
  });

  test('a smooth mesh takes a map over only when asked, and keeps a displacement until it is given another', async () => {
    const mesh = await createSmoothMesh(null, textured(), displacing(mapOf(51)));
    const after = (options) => (mesh.tessellate(options), summarise(mesh));
    const raised = { map: { width: 1, height: 1, values: [1] }, scale: 4 };
    const steps = [
      undefined,
      { displacement: 'material' },
      { level: 2 },
      { displacement: raised },
      { displacement: null },
    ];
    expect([
      [1, true],
      [1.9, false],
      [1.9, false],
      [3, true],
      [1, true],
    ]).toEqual(steps.map(after));
    expect(() => mesh.tessellate({ displacement: { map: 3 } })).toThrow(/displacement.map must be/);
    expect([1, true]).toEqual(after());
  });
});

test('a triangle budget is for the whole scene, where a larger mesh gets more', async () => {
  const root = new THREE.Group().add(new THREE.Mesh(ball()).translateX(9), new THREE.Mesh(ball()));
  root.children[1].scale.setScalar(4);
  await smoothScene(null, root, { triangleBudget: 2000 });
  const [small, large] = project(root, cameraAt(9)).map(({ geometry }) => geometry.index.count / 3);
  expect(small + large).toSatisfy((sum) => sum > 1500 && sum <= 2000);
  expect(large).toBeGreaterThan(2 * small);
});

test('as the camera comes nearer, the picture moves by a fraction of the pixel error at a time', async () => {
  const mesh = new THREE.Mesh(ball(), material);
  await smoothScene(null, mesh, { pixelError: 4 });
  const [camera, counts] = [cameraAt(0), new Set()];
  let last;
  for (let z = 100; z > 10; z /= 1.02) {
    camera.position.z = z;
    const { geometry } = project(mesh, camera)[0];
    const plain = new THREE.Mesh(new THREE.BufferGeometry().copy(geometry));
    const depths = [0.1, 0.25, 0.4, 0.55].map((x) => cast(plain, [x, 0.2, 5], [0, 0, -1])[0].distance);
    const pixels = (camera.projectionMatrix.elements[5] * 1080) / 2 / z;
    if (last) expect(pixels * Math.max(...depths.map((depth, i) => Math.abs(depth - last[i])))).toBeLessThan(2);
    last = depths;
    counts.add(geometry.index.count);
  }
  expect(counts.size).toBeGreaterThan(2);
});

describe('what cannot be smoothed is left, with the reason', () => {
  const morphing = (geometry, name) => ((geometry.morphAttributes[name] = [geometry.attributes.position]), geometry);
  const bound = (mesh) => (mesh.bind(new THREE.Skeleton([new THREE.Bone()])), mesh);

  test.each([
    [() => new THREE.BatchedMesh(1, 10, 10), /BatchedMesh/],
    [
      () =>
        Object.assign(new THREE.InstancedMesh(morphing(ball(), 'position'), material, 2), {
          morphTexture: new THREE.DataTexture(),
        }),
      /instances morph apart/,
    ],
    [() => new THREE.Mesh(morphing(ball(), 'color')), /change colours/],
    [() => new THREE.SkinnedMesh(ball()), /no skeleton/],
    [() => bound(new THREE.SkinnedMesh(ball())), /skinIndex/],
    [() => new THREE.Mesh(), /no position attribute/],
    [() => new THREE.Mesh(ball().scale(0, 0, 0)), /no faces with area/],
  ])('%#', async (create, reason) => {
    const [bad, good, warnings] = [Object.assign(create(), { name: 'bad' }), new THREE.Mesh(ball()).translateX(3), []];
    const root = new THREE.Group().add(bad, good);
    await smoothScene(null, root, { onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(reason)]);
    expect(project(root, cameraAt(9)).map(({ name }) => name)).toEqual(['bad', '']);
  });

  test('as is a mesh whose geometry changes later, or one that the filter refuses', async () => {
    const [meshes, warnings] = [
      ['edited', 'refused'].map((name) => Object.assign(new THREE.Mesh(ball()), { name })),
      [],
    ];
    const root = new THREE.Group().add(...meshes);
    await smoothScene(null, root, {
      filter: ({ name }) => name !== 'refused',
      onWarning: (message) => warnings.push(message),
    });
    const names = () => project(root, cameraAt(9)).map(({ name }) => name);
    expect(names()).toEqual(['', 'refused']);
    meshes[0].add(new THREE.Group()).geometry.scale(2, 2, 2);
    // The frame that notices has passed the mesh by.
    names();
    expect([names(), warnings]).toEqual([['edited', 'refused'], [expect.stringMatching(/"edited".*has changed/)]]);
  });
});

test.each([
  [(root) => [root], 'renderer must be'],
  [(root) => [null, { scene: root }], 'root must be a three.js object'],
  [(root) => [null, root, { levle: 2 }], 'unknown option "levle"'],
  [(root) => [null, root, { level: 2, pixelError: 1 }], 'pixelError must be left out'],
  [(root) => [null, root, { pixelError: 0 }], 'pixelError must be a number above 0'],
  [(root) => [null, root, { creases: { edges: [], sharpness: [] } }], 'creases must be left out'],
  [(root) => [null, root, { tolerance: 1e-12 }], 'needs more than'],
  [(root) => [null, root, { signal: AbortSignal.abort(new Error('stopped')) }], 'stopped'],
])('a bad call is refused, and changes nothing (%#)', async (args, message) => {
  const mesh = new THREE.Mesh(ball());
  await expect(smoothScene(...args(mesh))).rejects.toThrow(message);
  expect([mesh.children, mesh.isLOD]).toEqual([[], undefined]);
});
