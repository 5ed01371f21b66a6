// The adapters at survey coordinates, on renderers that draw nothing. drawing.test.js has the pixels.
import { Ray } from '@babylonjs/core/Culling/ray.js';
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import '@babylonjs/core/Meshes/instancedMesh.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { Logger } from '@babylonjs/core/Misc/logger.js';
import { Scene } from '@babylonjs/core/scene.js';
import * as babylon from 'apatch/babylon';
import * as three from 'apatch/three';
import * as THREE from 'three';
import { describe, expect, onTestFinished, test } from 'vitest';
import { NO_CREASES, octahedron, pointsOf } from '../support/fixtures.js';
import { maxOf, norm, sub } from '../support/measure.js';

Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;

/** Float32 holds the coarse vertices there, and nothing between them finer than a quarter. */
const SITE = [500_000, 4_000_000, 100];
const { positions, indices } = octahedron();
const ballAt = (centre) => positions.map((x, i) => x + centre[i % 3]);
const near = (values) => values.map((value) => expect.closeTo(value, 5));

function expectUnitSphere(points, centre) {
  expect(points).toHaveLength(258);
  expect(maxOf(points, (p) => Math.abs(norm(sub(p, centre)) - 1))).toBeLessThan(1e-5);
}

describe('three.js', () => {
  function create(options) {
    const geometry = new THREE.BufferGeometry().setIndex(indices);
    geometry.setAttribute('position', new THREE.Float32BufferAttribute(ballAt(SITE), 3));
    return three.createSmoothMesh({ render() {} }, geometry, undefined, { ...NO_CREASES, ...options });
  }

  function worldPoints(root) {
    const points = [];
    root.updateMatrixWorld();
    root.traverse(({ geometry, matrixWorld }) => {
      for (const p of pointsOf({ positions: geometry.attributes.position.array }))
        points.push(new THREE.Vector3(...p).applyMatrix4(matrixWorld).toArray());
    });
    return points;
  }

  test("keeps a far surface's shape, and leaves the mesh's own space as it is", async () => {
    const mesh = await create();
    expectUnitSphere(worldPoints(mesh), SITE);
    expect(mesh.matrixWorld).toEqual(new THREE.Matrix4());

    mesh.position.fromArray(SITE).negate();
    expectUnitSphere(worldPoints(mesh), [0, 0, 0]);
    expectUnitSphere(worldPoints(mesh.clone()), [0, 0, 0]);
    expect(
      new THREE.Box3()
        .setFromObject(mesh)
        .max.toArray()
        .every((x) => x >= 1 && x < 1.3),
    ).toBe(true);
    const hits = new THREE.Raycaster(new THREE.Vector3(0.36, 0.48, 5), new THREE.Vector3(0, 0, -1)).intersectObject(
      mesh,
    );
    expect(hits.map(({ object, point }) => [object === mesh, ...point])).toEqual([[true, ...near([0.36, 0.48, 0.8])]]);
  });

  test('follows the surface to another site, home and back, with its clones', async () => {
    const mesh = await create();
    const clone = mesh.clone();
    for (const centre of [[-3e6, 0, 2e6], [0, 0, 0], SITE]) {
      mesh.update({ positions: ballAt(centre) });
      for (const one of [mesh, clone]) expectUnitSphere(worldPoints(one), centre);
      expect(mesh.children).toHaveLength(centre[0] === 0 ? 0 : 1);
    }
  });

  test("with backend 'cpu' the geometry stays in the mesh's own coordinates", async () => {
    const { geometry, children } = await create({ backend: 'cpu' });
    expect([children, [...geometry.attributes.position.array.subarray(0, 3)]]).toEqual([[], ballAt(SITE).slice(0, 3)]);
  });
});

describe('Babylon.js', () => {
  function worldPoints(mesh) {
    const world = mesh.computeWorldMatrix(true);
    const points = pointsOf({ positions: mesh.getVerticesData('position') });
    return points.map((p) => Vector3.TransformCoordinates(new Vector3(...p), world).asArray());
  }

  test("keeps a far surface's shape, in instances, bounds and picks too", async () => {
    const engine = new NullEngine();
    onTestFinished(() => engine.dispose());
    const source = new Mesh('ball', new Scene(engine)).setVerticesData('position', ballAt(SITE));
    source.setIndices(indices.map((_, i) => indices[i + [0, 1, -1][i % 3]]));
    source.position.set(...SITE).negateInPlace();
    const mesh = await babylon.createSmoothMesh(source, NO_CREASES);
    expectUnitSphere(worldPoints(mesh), [0, 0, 0]);
    expect(mesh.position.asArray()).toEqual([0, 0, 0]);
    expect(mesh.getBoundingInfo().boundingBox.centerWorld.asArray()).toEqual(near([0, 0, 0]));
    const info = source.getScene().pickWithRay(new Ray(new Vector3(0.36, 0.48, -5), new Vector3(0, 0, 1)));
    expect([info.distance, ...info.pickedPoint.asArray()]).toEqual(near([4.2, 0.36, 0.48, -0.8]));

    const instance = mesh.createInstance('instance');
    instance.position.x = 3;
    expectUnitSphere(worldPoints(instance), [3, 0, 0]);

    source.position.setAll(0);
    mesh.update({ positions });
    expectUnitSphere(worldPoints(mesh), [0, 0, 0]);
    expectUnitSphere(worldPoints(instance), [3, 0, 0]);
  });
});
