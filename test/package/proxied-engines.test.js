// The adapters behind proxies. Under Vue, the engine's own objects come to them as proxies too.
import { isProxy, reactive } from '@vue/reactivity';
import * as babylon from 'apatch/babylon';
import * as three from 'apatch/three';
import { Group, Mesh, OctahedronGeometry, Raycaster, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { ball, rayAt } from '../embedding/babylon/support.js';
import { NO_CREASES } from '../support/fixtures.js';
import { WRAPPERS } from '../support/proxies.js';

const ROUND = { scheme: 'a-patch', ...NO_CREASES };
/** A ray at this distance from both axes misses the octahedron, and meets its sphere at this depth. */
const ASIDE = 0.6;
const DEPTH = Math.sqrt(1 - 2 * ASIDE ** 2);

describe.each(Object.entries(WRAPPERS))('behind %s', (name, wrap) => {
  const wrapForeign = /Vue/.test(name) ? reactive : (value) => value;

  const hitIn = (root) => new Raycaster(new Vector3(ASIDE, ASIDE, 9), new Vector3(0, 0, -1)).intersectObject(root)[0];

  test('a smooth mesh of three.js', async () => {
    const geometry = new OctahedronGeometry();
    const mesh = wrap(await three.createSmoothMesh(null, wrapForeign(geometry), undefined, wrap({ ...ROUND })));
    mesh.tessellate(wrap({ level: 4 }));
    mesh.pose(wrapForeign(new Mesh(geometry)));
    const root = new Group().add(wrap(mesh.clone()));
    root.updateMatrixWorld();
    expect(mesh.geometry.index.count).toBe(8 * 16 * 3);
    expect(hitIn(root).point.z).toBeCloseTo(DEPTH, 5);
    mesh.dispose();
  });

  test('a smooth scene of three.js', async () => {
    const source = new Mesh(new OctahedronGeometry());
    const root = new Group().add(source);
    const smooth = wrap(await three.smoothScene(null, wrapForeign(root), wrap({ ...ROUND })));
    smooth.tessellate(wrap({ level: 4 }));
    for (const mesh of [source, wrapForeign(source)]) expect(smooth.surfaceOf(mesh)?.faceKinds).toHaveLength(8);
    expect(hitIn(root).object === source).toBe(true);
    expect(hitIn(root).point.z).toBeCloseTo(DEPTH, 5);
    smooth.dispose();
    expect(hitIn(root)).toBeUndefined();
  });

  test('a smooth mesh of Babylon.js', async () => {
    const source = ball();
    const mesh = wrap(await babylon.createSmoothMesh(wrapForeign(source), wrap({ ...ROUND, level: 1 })));
    expect([mesh.parent, mesh.getScene()].map(isProxy)).toEqual([false, false]);
    mesh.tessellate(wrap({ level: 4 }));
    expect([mesh.backend, mesh.getTotalIndices()]).toEqual(['cpu', 8 * 16 * 3]);
    const hit = wrap(source.getScene().pickWithRay(rayAt(ASIDE, ASIDE)));
    expect(hit.getNormal().z).toBeCloseTo(-DEPTH, 5);
    mesh.dispose();
    expect(source.getScene().meshes.length).toBe(1);
  });

  test('a smooth scene of Babylon.js', async () => {
    const source = ball();
    const scene = source.getScene();
    const smooth = wrap(await babylon.smoothScene(wrapForeign({ meshes: [source] }), wrap({ ...ROUND })));
    smooth.tessellate(wrap({ level: 4 }));
    scene.render();
    for (const mesh of [source, wrapForeign(source)]) {
      expect(smooth.surfaceOf(mesh)?.faceKinds).toHaveLength(8);
      expect(isProxy(smooth.standInOf(mesh).getScene())).toBe(false);
    }
    const hit = scene.pickWithRay(rayAt(ASIDE, ASIDE));
    expect(hit.pickedMesh === source).toBe(true);
    expect(hit.pickedPoint.z).toBeCloseTo(-DEPTH, 5);
    smooth.dispose();
    expect(scene.pickWithRay(rayAt(ASIDE, ASIDE)).hit).toBe(false);
  });
});
