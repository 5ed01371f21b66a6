// Runs in the browser: coarse balls, smoothed, beside Babylon.js's own fine ones.
import { Color4 } from '@babylonjs/core/Maths/math.color.js';
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import '@babylonjs/core/Meshes/instancedMesh.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { SubMesh } from '@babylonjs/core/Meshes/subMesh.js';
import '@babylonjs/core/Meshes/thinInstanceMesh.js';
import { createSmoothMesh, smoothScene } from 'apatch/babylon';
import { comparePictures, countPoses, sheared, spy, withSmallBuffers } from '../../pages/pixels.js';
import { withStage } from './stage.js';

export const levels = (isRightHanded) =>
  withStage({ isRightHanded }, async ({ differences }, source) => {
    const mesh = await createSmoothMesh(source, { level: 1 });
    const flat = await differences(source);
    mesh.tessellate({ level: 16 });
    const fine = await differences(source);
    const { created } = spy;
    mesh.update({ positions: source.getVerticesData('position').map((x) => 1.5 * x) });
    const moved = await differences(source, 1.5);
    const newBuffers = spy.created - created;
    mesh.tessellate({ tolerance: 0.001 });
    const tolerance = await differences(source, 1.5);
    source.setEnabled(true);
    mesh.isVisible = false;
    const instance = await differences(mesh.createInstance('instance'), 1.5);
    return { backend: mesh.backend, flat, fine, moved, newBuffers, tolerance, instance };
  });

export const cage = (scheme) =>
  withStage({}, async ({ createSphere, draw }) => {
    const sources = [createSphere(1, 1.5), createSphere(1, 1.5)];
    const mesh = await createSmoothMesh(sources[0], { scheme });
    const twin = await createSmoothMesh(sources[1], { scheme, backend: 'cpu' });
    const differences = async () => comparePictures(await draw(sources[0]), await draw(sources[1])).different;
    const rest = await differences();
    const [poses, { created }] = [countPoses(mesh.surface), spy];
    const change = { positions: sheared(sources[0].getVerticesData('position')) };
    mesh.update(change);
    const stale = await differences();
    twin.update(change);
    const moved = await differences();
    return { backend: mesh.backend, rest, stale, moved, newBuffers: spy.created - created, poses: poses() };
  });

/** The ball at survey coordinates, which the source's position takes back. */
export const far = () =>
  withStage({}, async ({ differences }, source) => {
    const site = [500_000, 4_000_000, 100];
    const mesh = await createSmoothMesh(source, { level: 16 });
    mesh.update({ positions: Array.from(source.getVerticesData('position'), (x, i) => x + site[i % 3]) });
    source.position.fromArray(site).negateInPlace();
    return { backend: mesh.backend, fine: await differences(source) };
  });

export const chunks = () =>
  withStage({}, async ({ engine, differences }, source) => {
    const mesh = await withSmallBuffers(engine._device, () => createSmoothMesh(source, { level: 16 }));
    const fine = await differences(source);
    const count = mesh.subMeshes.length - 1;
    mesh.tessellate({ camera: source.getScene().activeCamera, pixelError: 0.05, maxLevel: 16 });
    return { count, fine, camera: await differences(source) };
  });

export const deviceLoss = () =>
  withStage({}, async ({ engine, differences, createSphere }, source) => {
    const mesh = await createSmoothMesh(source, { level: 16 });
    const other = createSphere(2);
    const standIn = (await smoothScene(other, { pixelError: 0.05 })).standInOf(other);
    other.setEnabled(true);
    const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
    engine._device.destroy();
    await restored;
    while (mesh.subMeshes.length === 0) await new Promise(requestAnimationFrame);
    other.setEnabled(false);
    return { fine: await differences(source), scene: await differences(other), isDrawn: standIn.subMeshes.length > 0 };
  });

export const view = (kind) =>
  withStage({ kind }, async ({ scene, differences }, source) => {
    const camera = scene.activeCamera;
    const mesh = await createSmoothMesh(source, { level: 1 });
    mesh.tessellate({ camera, pixelError: 20 });
    const rough = await differences(source);
    // Chosen from afar, the detail must follow the camera back by itself.
    camera.position.z = -2000;
    mesh.tessellate({ camera, pixelError: 0.1, spacing: 'fractional' });
    camera.position.z = -6;
    return { backend: mesh.backend, rough, fine: await differences(source) };
  });

export const displaced = () =>
  withStage({}, async ({ scene, differences }, source) => {
    const displacement = { map: { width: 1, height: 1, values: [1] } };
    const mesh = await createSmoothMesh(source, { level: 16, displacement });
    mesh.tessellate({ camera: scene.activeCamera, pixelError: 0.1 });
    return { backend: mesh.backend, fine: await differences(source, 1.5) };
  });

/** Four balls of one material each under a root that is mirrored, as a glTF file's is. */
export const batch = () =>
  withStage({}, async ({ scene, createSphere, draw }) => {
    function createRoot(segments) {
      const root = Object.assign(new Mesh('root', scene), { scaling: new Vector3(1, 1, -1) });
      const balls = PLACES.map(([x, y], i) => {
        const ball = Object.assign(createSphere(segments), { parent: root, position: new Vector3(x, y, 0) });
        ball.material = ball.material.subMaterials[i % 2];
        ball.releaseSubMeshes();
        SubMesh.CreateFromIndices(0, 0, ball.getTotalIndices(), ball).getMesh().setEnabled(true);
        return ball;
      });
      root.setEnabled(false);
      return { root, balls };
    }
    const [coarse, truth] = [createRoot(2), createRoot(24)];
    const smooth = await smoothScene(coarse.root, { pixelError: 0.1 });
    const steps = {};
    async function step(name, change) {
      for (const each of [coarse, truth]) change(each);
      const { different } = comparePictures(await draw(coarse.root), await draw(truth.root));
      const buffers = coarse.balls.map((ball) => smooth.standInOf(ball)?.getVertexBuffer('position')?.getBuffer());
      const isShown = (_, i) => coarse.balls[i].isVisible && !coarse.balls[i].isDisposed();
      steps[name] = [different, new Set(buffers.filter(isShown).map((one) => one.underlyingResource)).size];
    }
    await step('still', () => {});
    await step('moved', ({ root, balls }) => {
      [root.rotation.z, balls[0].scaling.y, balls[1].isVisible] = [0.3, 0.5, false];
    });
    await step('instanced', ({ root, balls }) => {
      Object.assign(balls[2].createInstance('instance'), { parent: root, position: new Vector3(0, 0, 1) });
    });
    await step('disposed', ({ balls }) => balls[3].dispose());
    return steps;
  });

const PLACES = [
  [-1.4, 1.2],
  [1.4, 1.2],
  [-1.4, -1.2],
  [1.4, -1.2],
];
const COLOURS = [
  new Color4(1, 1, 1, 1),
  new Color4(0.4, 1, 1, 1),
  new Color4(1, 1, 0.4, 1),
  new Color4(0.6, 1, 0.6, 1),
];

/** Ways to draw a ball several times, in two steps, of which the second comes after the smoothing. */
const CROWDS = {
  instances(mesh) {
    mesh.registerInstancedBuffer('instanceColor', 4);
    const place = (one, i) => {
      one.position.set(...PLACES[i], 0);
      one.instancedBuffers.instanceColor = COLOURS[i];
      return one;
    };
    place(place(mesh, 0).createInstance('early'), 1);
    return () => {
      place(mesh.createInstance('late'), 2);
      place(mesh.createInstance('mirrored'), 3).scaling.x = -1;
      mesh.createInstance('hidden').isVisible = false;
    };
  },
  thin(mesh) {
    const set = (count) => {
      const matrices = PLACES.slice(0, count).flatMap(([x, y]) => [...Matrix.Translation(x, y, 0).m]);
      mesh.thinInstanceSetBuffer('matrix', Float32Array.from(matrices));
      mesh.thinInstanceSetBuffer('color', Float32Array.from(COLOURS.flatMap((colour) => colour.asArray())), 4);
    };
    set(2);
    return () => set(4);
  },
};

/** `how` is 'mesh' for a fixed level, 'camera' for one mesh under a camera, 'chunks', or 'scene'. */
export const crowd = (kind, name, how) =>
  withStage({ kind }, async ({ engine, scene, createSphere, draw }, source) => {
    const picture = async (mesh, smooth = () => {}) => {
      const finish = CROWDS[name](mesh);
      const result = await smooth();
      await draw(mesh);
      finish();
      return [await draw(mesh), result];
    };
    const [truth] = await picture(createSphere(24));
    const create = () => createSmoothMesh(source, { level: 12 });
    const [smooth, result] = await picture(source, async () => {
      if (how === 'scene') return smoothScene(source, { pixelError: 0.1 });
      const mesh = await (how === 'chunks' ? withSmallBuffers(engine._device, create) : create());
      if (how === 'camera') mesh.tessellate({ camera: scene.activeCamera, pixelError: 0.1 });
      return mesh;
    });
    result.dispose();
    const undone = comparePictures(await draw(source), truth).different;
    return { backend: result.backend, smooth: comparePictures(smooth, truth).different, undone };
  });
