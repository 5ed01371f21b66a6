import { Document, NodeIO } from '@gltf-transform/core';
import { buildSurface, tessellate } from 'apatch';
import { smooth } from 'apatch/gltf';
import { readMesh, writeMesh } from 'apatch/io';
import { beforeAll, describe, expect, it } from 'vitest';
import { distanceTo } from '../../bench/support/distance.ts';
import { characterGlb } from '../embedding/character.js';
import { NO_CREASES, pointsOf, torus } from '../support/fixtures.js';
import { maxOf, measure } from '../support/measure.js';
import { slow } from '../support/suite.js';
import { buildCli, workspace } from './support.js';

const ring = (shift = 0) => {
  const { positions, indices } = torus(10, 6, { jitter: 0.25 });
  return {
    positions: Float32Array.from(positions, (x, i) => x + (i % 3 ? 0 : shift)),
    indices: Uint32Array.from(indices),
  };
};

/** Three meshes of 120 triangles. The body has two materials, and the wheel is drawn twice, once at three times the size. */
function knight() {
  const document = new Document();
  const buffer = document.createBuffer();
  const scene = document.createScene();
  const meshOf = (name, materials) => {
    const { positions, indices } = ring();
    const mesh = document.createMesh(name);
    const share = indices.length / materials.length;
    materials.forEach((material, i) =>
      mesh.addPrimitive(
        document
          .createPrimitive()
          .setMaterial(document.createMaterial(material))
          .setAttribute('POSITION', document.createAccessor('', buffer).setType('VEC3').setArray(positions))
          .setIndices(document.createAccessor('', buffer).setArray(indices.slice(share * i, share * (i + 1)))),
      ),
    );
    return mesh;
  };
  const nodeOf = (name, mesh, x, scale = 1) =>
    document.createNode(name).setMesh(mesh).setTranslation([x, 0, 0]).setScale([scale, scale, scale]);
  const wheel = meshOf('wheel', ['wood']);
  scene.addChild(nodeOf('Body', meshOf('torus', ['skin', 'mail']), 0));
  scene.addChild(document.createNode('Weapons').addChild(nodeOf('Sword.001', meshOf('blade', ['steel']), 10)));
  scene.addChild(nodeOf('Left', wheel, 20)).addChild(nodeOf('Right', wheel, 50, 3));
  return document;
}

const bytesOf = (document) => new NodeIO().writeBinary(document);
const flat = async (document) => readMesh(await bytesOf(document));
const countsOf = (document) =>
  document
    .getRoot()
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives().map((primitive) => primitive.getIndices().getCount() / 3));

function expectFull(mesh, budget) {
  expect(mesh.indices.length / 3).toBeLessThanOrEqual(budget);
  expect(mesh.indices.length / 3).toBeGreaterThanOrEqual(0.9 * budget);
  expect(measure(mesh).openEdges).toBe(0);
}

describe('the glTF step', () => {
  const pn = { scheme: 'pn', ...NO_CREASES };

  it('shares a budget over what the scene draws, and counts what it leaves out', async () => {
    const document = await knight().transform(smooth({ ...pn, triangleBudget: 4000, except: 'Sword*' }));
    expectFull(await flat(document), 4000);
    const [skin, mail, steel, wood] = [1, 2, 3, 0].map((i) => countsOf(document)[i]);
    expect(steel).toBe(120);
    expect(wood).toBeGreaterThan(2 * (skin + mail));
  });

  it.each([
    [{ only: 'Weapons' }, [120, 60, 60, 480]],
    [{ only: ['bl?de', 'wood'] }, [480, 60, 60, 480]],
    [{ only: '*', except: 'Left, Body' }, [120, 60, 60, 480]],
    // The twelve edges between the two materials are halved.
    [{ only: 'skin' }, [120, 240, 60 + 12, 120]],
  ])('takes %o', async (filter, counts) => {
    const document = await knight().transform(smooth({ ...pn, level: 2, ...filter }));
    expect(countsOf(document)).toEqual(counts);
    expect(measure(await flat(document)).openEdges).toBe(0);
  });

  it('leaves out whole meshes under a scheme that cannot leave out a part', async () => {
    const options = { scheme: 'loop', level: 2 };
    expect(countsOf(await knight().transform(smooth({ ...options, except: 'steel' })))).toEqual([480, 240, 240, 120]);
    await expect(knight().transform(smooth({ ...options, except: 'mail' }))).rejects.toThrow(/left out with loop/);
  });

  it('keeps a skinned mesh closed when a part is left out', async () => {
    const document = await new NodeIO().readBinary(await characterGlb());
    await document.transform(smooth({ except: 'trunk', tolerance: '0.2%' }));
    expect(measure(await flat(document)).openEdges).toBe(0);
  });

  it("takes a percentage of each mesh's own diagonal", async () => {
    const [wood, , , steel] = countsOf(await knight().transform(smooth({ ...pn, tolerance: '0.2%' })));
    expect([wood, steel]).toEqual(
      Array(2).fill(tessellate(buildSurface(ring(), pn), { tolerance: '0.2%' }).indices.length / 3),
    );
  });

  it.each([
    [
      { levle: 2 },
      /unknown option "levle"; the options are level, tolerance, triangleBudget, .*only, except, scheme, .*fairing/,
    ],
    [{ selection: [1] }, /unknown option "selection"/],
    [{ triangleBudget: 479 }, /budget is 479, but the input has 480 triangles/],
    [
      { only: 'sword' },
      /only "sword" matches no mesh, group or material; the names are "Left", "Right", .*"Sword.001"/,
    ],
    [{ except: [3] }, /except must be a name or an array of names/],
    [{ except: '*' }, /nothing is left to smooth/],
  ])('refuses %o, and changes nothing', async (options, message) => {
    const document = knight();
    await expect(document.transform(smooth(options))).rejects.toThrow(message);
    expect(countsOf(document)).toEqual([120, 60, 60, 120]);
  });
});

slow(describe)('apatch smooth', () => {
  beforeAll(buildCli);

  it.each(['glb', 'obj'])('fits a scene into a budget as %s, and spares a part', async (format) => {
    const folder = workspace({ 'in.glb': await bytesOf(knight()) });
    const { code, stdout } = await folder.run(
      `smooth in.glb -o out.${format} --triangle-budget 4000 --except Weapons --json`,
    );
    expect(code).toBe(0);
    const mesh = await readMesh(folder.bytes(`out.${format}`));
    expectFull(mesh, 4000);
    expect(mesh.groups.find(({ object }) => object === 'Sword.001').count).toBe(360);
    expect(JSON.parse(stdout)).toMatchObject({ leftOut: 120, budget: { drawn: mesh.indices.length / 3 } });
  });

  it.each(['cpu', 'gpu'])('leaves half of an OBJ file on the input, on the %s', async (backend) => {
    const groups = ['front', 'back hidden'].map((name, i) => ({ name, start: 180 * i, count: 180 }));
    const folder = workspace({ 'in.obj': await writeMesh({ ...ring(), groups }, { format: 'obj' }) });
    const { stdout } = await folder.run(`smooth in.obj -o out.obj -l 3 --only * --except hid* --backend ${backend}`);
    expect(stdout).toMatch(/left +60 faces as they were/);
    const mesh = await readMesh(folder.bytes('out.obj'));
    const [distance, points] = [distanceTo(await readMesh(folder.bytes('in.obj'))), pointsOf(mesh)];
    expect(mesh.groups.map(({ count }) => count / 3)).toEqual([60 * 9, 60 + 12 * 2]);
    expect(maxOf([...mesh.indices.subarray(mesh.groups[1].start)], (v) => distance(...points[v]))).toBeLessThan(
      backend === 'cpu' ? 1e-9 : 1e-6,
    );
    expect(measure(mesh).openEdges).toBe(0);
  });

  it.each([
    ['--triangle-budget 100', /budget is 100, but the input has 120 triangles/],
    ['--triangle-budget 500 -l 2', /cannot be used with/],
    ['--only Sword', /--only "Sword" matches no mesh, group or material; the file has no names/],
  ])('refuses %s', async (flags, message) => {
    const folder = workspace({ 'in.ply': await writeMesh(ring(), { format: 'ply' }) });
    expect(await folder.run(`smooth in.ply -o out.ply ${flags}`)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

slow(describe)('threads', () => {
  beforeAll(buildCli);
  it('share one large file, and write the same bytes', async () => {
    const { run, bytes } = workspace({ 'ring.ply': await writeMesh(ring(), { format: 'ply' }) });
    for (const jobs of [1, 2]) {
      const result = await run(`smooth ring.ply -o ${jobs}.glb --level 184 --backend cpu --jobs ${jobs}`);
      expect(result).toMatchObject({ code: 0, stderr: expect.not.stringContaining('--jobs') });
    }
    expect(bytes('2.glb').equals(bytes('1.glb'))).toBe(true);
  });
});
