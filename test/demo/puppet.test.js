import { Document } from '@gltf-transform/core';
import { buildSurface, evaluate } from 'apatch';
import { readMesh } from 'apatch/io';
import { createRig } from 'apatch/pose';
import { AnimationMixer, LoopOnce, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { Puppet } from '../../demo/parts/puppet.ts';
import { accessor, createIo } from '../io/support/scenes.js';
import { maxOf, norm, sub } from '../support/measure.js';
import { openScene } from './readers.js';

const turn = (angle) => [0, 0.6 * Math.sin(angle / 2), 0.8 * Math.sin(angle / 2), Math.cos(angle / 2)];

/**
 * A skinned, morphing tetrahedron that does not open in its bind pose, and a mirrored one that rides on a joint and has
 * an unused vertex. Its clip has keys of all three kinds.
 */
function acrobat() {
  const document = new Document();
  document.createBuffer();
  const floats = (type, values) => accessor(document, type, Float32Array.from(values));
  const tetrahedron = (indices, ...more) =>
    document
      .createPrimitive()
      .setAttribute('POSITION', floats('VEC3', [0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 1, ...more]))
      .setIndices(accessor(document, 'SCALAR', Uint16Array.from(indices)));
  const skinned = tetrahedron([0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3])
    .setAttribute(
      'JOINTS_0',
      accessor(
        document,
        'VEC4',
        new Uint8Array(16).map((_, i) => +(i % 4 === 1)),
      ),
    )
    .setAttribute(
      'WEIGHTS_0',
      floats(
        'VEC4',
        [1, 0.75, 0, 0.5].flatMap((share) => [share, 1 - share, 0, 0]),
      ),
    );
  for (const step of [0.1, -0.05]) {
    const shifts = Array.from({ length: 12 }, (_, i) => step * i);
    skinned.addTarget(document.createPrimitiveTarget().setAttribute('POSITION', floats('VEC3', shifts)));
  }
  const rider = document.createMesh().addPrimitive(tetrahedron([3, 2, 0, 0, 1, 3, 1, 2, 3, 0, 2, 1], 9, 9, 9));
  const hat = document.createNode('hat').setMesh(rider).setTranslation([3, 1, 0]).setScale([-1, 2, 1]);
  const knee = document.createNode('knee').setTranslation([0, 1, 0]).setRotation(turn(0.7)).addChild(hat);
  const hip = document.createNode('hip').setTranslation([0.5, 0, 0]).addChild(knee);
  const inverses = [0, -1].flatMap((y) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, y, 0, 1]);
  const skin = document.createSkin().addJoint(hip).addJoint(knee).setInverseBindMatrices(floats('MAT4', inverses));
  const mesh = document.createMesh().addPrimitive(skinned).setWeights([0.3, 0]);
  const body = document.createNode('body').setMesh(mesh).setSkin(skin);
  document.createScene().addChild(body).addChild(hip);
  const clip = document.createAnimation('tumble');
  for (const [node, path, type, mode, values] of [
    [knee, 'rotation', 'VEC4', 'LINEAR', [0, 2, -1].flatMap(turn)],
    [hip, 'translation', 'VEC3', 'CUBICSPLINE', Array.from({ length: 27 }, (_, i) => Math.sin(i * i))],
    [hat, 'scale', 'VEC3', 'STEP', [-1, 1, 1, -2, 1, 3, -1, 1, 1]],
    [body, 'weights', 'SCALAR', 'LINEAR', [0, 0, 1, 0.5, 0, 1]],
  ]) {
    const sampler = document.createAnimationSampler().setInterpolation(mode);
    sampler.setInput(floats('SCALAR', [0.25, 1, 2])).setOutput(floats(type, values));
    const channel = document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler);
    clip.addSampler(sampler).addChannel(channel);
  }
  return document;
}

const bytes = await createIo().writeBinary(acrobat());
const mesh = await readMesh(bytes);
const ORIGIN = [10, 20, 30];
const puppet = Puppet.of(await createIo().readBinary(bytes), mesh, ORIGIN);
const placed = (positions) => [...positions].map((x, i) => x + ORIGIN[i % 3]);

async function posedByThree(seconds) {
  const { scene, animations, meshes } = await openScene({ name: 'acrobat.glb', bytes });
  const mixer = new AnimationMixer(scene);
  mixer.clipAction(animations[0]).setLoop(LoopOnce).play();
  mixer.setTime(seconds);
  scene.updateMatrixWorld(true);
  const rows = [
    [0, 1, 2, 3],
    [3, 2, 0, 1],
  ];
  return meshes.flatMap((part, i) =>
    rows[i].flatMap((row) => [...part.getVertexPosition(row, new Vector3()).applyMatrix4(part.matrixWorld)]),
  );
}

test('with no clip a puppet is the mesh that was read', () => {
  const { positions } = puppet.deform(puppet.poseAt(undefined, 0));
  expect(maxOf(sub(placed(positions), mesh.positions), Math.abs)).toBeLessThan(1e-6);
});

test.each([0.05, 0.3, 0.6, 0.95])(
  'at %d of a clip, its vertices and its rig are where three.js has them',
  async (share) => {
    const [truth, pose] = [await posedByThree(2 * share), puppet.poseAt(puppet.clips[0], share)];
    expect(maxOf(sub(truth, mesh.positions), Math.abs)).toBeGreaterThan(0.5);
    expect(maxOf(sub(placed(puppet.deform(pose).positions), truth), Math.abs)).toBeLessThan(1e-5);
    const rig = createRig(buildSurface(puppet.mesh, { scheme: 'gregory' }), puppet.rig);
    rig.pose(pose);
    const vertices = Array.from({ length: 8 }, (_, v) => truth.slice(3 * v, 3 * v + 3));
    for (let face = 0; face < 8; face++) {
      const corner = placed(evaluate(rig.surface, [face], [1, 0, 0]).positions);
      expect(Math.min(...vertices.map((vertex) => norm(sub(vertex, corner))))).toBeLessThan(1e-5);
    }
  },
);

test('a mesh with other vertices than the scene gets no puppet', () => {
  expect(Puppet.of(acrobat(), { positions: mesh.positions.subarray(3) }, ORIGIN)).toBeUndefined();
});
