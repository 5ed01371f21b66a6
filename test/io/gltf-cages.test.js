// glTF scenes under the subdivision schemes, against plain repeated subdivision.
import { Document, Logger } from '@gltf-transform/core';
import { buildSurface, tessellate } from 'apatch';
import { smooth } from 'apatch/gltf';
import { readMesh, writeMesh } from 'apatch/io';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { cube, irregularQuads, polygonsOf, triangulated as fanned } from '../subdivision/cages.js';
import { limitOf } from '../subdivision/reference.js';
import { pointsOf } from '../support/fixtures.js';
import { cross, diagonalOf, maxOf, norm, sub } from '../support/measure.js';
import { randomOf, shuffled, trianglesOf, triangulated } from '../support/quad-cages.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { openEdges, read, triangles } from './support/meshes.js';
import { accessor, character, createIo, validate } from './support/scenes.js';

const SCHEMES = ['catmull-clark', 'loop'];
const rows = (values) => Array.from({ length: values.getCount() }, (_, i) => values.getElement(i, []));
const flat = async (document) => read(await createIo().writeBinary(document));
const nearest = (list, point) =>
  list.reduce((a, b) => (norm(sub(b.position, point)) < norm(sub(a.position, point)) ? b : a));

const POINTS = pointsOf(cube());
const OFFSETS = POINTS.map(([x, y, z], v) => [0.3 * y * z, v === 7 ? 0.8 : 0, 0.2 * x]);
/** Joints 0 to 3 each hold two vertices, and share them with the next. */
const JOINTS = POINTS.map((_, v) => [v >> 1, ((v >> 1) + 1) % 4, 0, 0]);
const WEIGHTS = POINTS.map(() => [0.75, 0.25, 0, 0]);
const byJoint = (joints, weights) =>
  [0, 1, 2, 3].map((joint) => weights.reduce((sum, weight, k) => sum + (joints[k] === joint ? weight : 0), 0));

/** A cube of triangles in two primitives, with a skin, a morph target and colours. */
function box() {
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  const mesh = document.createMesh('box').setWeights([0]);
  const { indices } = fanned(cube());
  for (const [i, own] of [indices.slice(0, 18), indices.slice(18)].entries()) {
    const target = document.createPrimitiveTarget('lean').setAttribute('POSITION', accessor(document, 'VEC3', OFFSETS));
    target.setAttribute('NORMAL', accessor(document, 'VEC3', Array(24).fill(0)));
    const primitive = document
      .createPrimitive()
      .setMaterial(document.createMaterial(`half ${i}`))
      .setIndices(accessor(document, 'SCALAR', Uint16Array.from(own)))
      .setAttribute('POSITION', accessor(document, 'VEC3', POINTS))
      .setAttribute(
        'NORMAL',
        accessor(
          document,
          'VEC3',
          POINTS.flat().map((x) => x / Math.sqrt(3)),
        ),
      )
      .setAttribute(
        'COLOR_0',
        accessor(
          document,
          'VEC3',
          POINTS.flat().map((x) => (x + 1) / 2),
        ),
      )
      .setAttribute('JOINTS_0', accessor(document, 'VEC4', Uint8Array.from(JOINTS.flat())))
      .setAttribute('WEIGHTS_0', accessor(document, 'VEC4', WEIGHTS));
    mesh.addPrimitive(primitive.addTarget(target));
  }
  const [root, skin] = [document.createNode('root'), document.createSkin()];
  for (let i = 0; i < 4; i++) {
    const joint = document.createNode(`joint ${i}`);
    root.addChild(joint);
    skin.addJoint(joint);
  }
  const scene = document.createScene().addChild(root).addChild(document.createNode().setMesh(mesh).setSkin(skin));
  document.getRoot().setDefaultScene(scene);
  return { document, mesh, joints: skin.listJoints() };
}

describe.each(SCHEMES)('%s', (scheme) => {
  const cage = scheme === 'loop' ? fanned(cube()) : cube();
  const cornersOf = (mesh) => limitOf(mesh, scheme, 2).flatMap(({ corners }) => corners);

  test('subdivides morph targets, joint weights and colours with the cage', async () => {
    const { document, mesh } = box();
    await document.transform(smooth({ scheme, level: 4 }));
    expect(await validate(await createIo().writeBinary(document))).toEqual([]);
    const weights = { size: 4, values: JOINTS.flatMap((joints, v) => byJoint(joints, WEIGHTS[v])) };
    const morphed = cornersOf({ ...cage, positions: cage.positions.map((x, i) => x + OFFSETS.flat()[i]) });
    const truth = cornersOf({ ...cage, attributes: { weights } }).map((own, i) => ({ ...own, morphed: morphed[i] }));
    expect(mesh.listPrimitives().map((primitive) => primitive.getMaterial().getName())).toEqual(['half 0', 'half 1']);
    for (const primitive of mesh.listPrimitives()) {
      const [positions, normals, colours, joints, shares] = [
        'POSITION',
        'NORMAL',
        'COLOR_0',
        'JOINTS_0',
        'WEIGHTS_0',
      ].map((name) => rows(primitive.getAttribute(name)));
      const [moves, turns] = ['POSITION', 'NORMAL'].map((name) => rows(primitive.listTargets()[0].getAttribute(name)));
      positions.forEach((point, v) => {
        const { position, attributes, morphed } = nearest(truth, point);
        const expectNear = (found, expected, within = 1e-4) =>
          expect(maxOf(sub(found, Array.from(expected)), Math.abs)).toBeLessThan(within);
        expectNear(point, position);
        expectNear(moves[v], sub(morphed.position, position));
        expectNear(turns[v], sub(morphed.normal, normals[v]), 1e-3);
        expectNear(byJoint(joints[v], shares[v]), attributes.weights);
        expectNear(
          colours[v],
          position.map((x) => (x + 1) / 2),
        );
      });
    }
  });

  test.each([{ level: 5 }, { tolerance: 0.003 }])('keeps primitives closed in motion, with %j', async (detail) => {
    const { document, mesh, joints } = box();
    await document.transform(smooth({ scheme, ...detail }));
    const rest = await flat(document);
    mesh.setWeights([0.7]);
    joints.forEach((joint, i) => joint.setTranslation([3 * i, 0, i % 2]));
    const posed = await flat(document);
    expect([openEdges(rest), openEdges(posed)]).toEqual([[], []]);
    expect(diagonalOf(posed)).toBeGreaterThan(1.2 * diagonalOf(rest));
  });

  test('lets a morph target or a skin part what only touches at rest', async () => {
    const { document, mesh, head } = character();
    const [upper, lower] = mesh.listPrimitives();
    lower.listTargets()[0].setAttribute('POSITION', accessor(document, 'VEC3', Array(5).fill([0, -3, 0])));
    upper.setAttribute('JOINTS_0', accessor(document, 'VEC4', Uint8Array.from(Array(5).fill([1, 0, 0, 0]).flat())));
    await document.transform(smooth({ scheme, level: 3 }));
    const rest = await flat(document);
    mesh.setWeights([1]);
    head.setTranslation([5, 0, 0]);
    const [before, after] = [rest, await flat(document)].map((each) => triangles(each).flat());
    after.forEach((point, i) => {
      expect(norm(sub(sub(point, before[i]), i < after.length / 2 ? [5, 0, 0] : [0, -3, 0]))).toBeLessThan(1e-5);
    });
  });
});

test('tangents that jump at every edge do not hide the quads', async () => {
  const { document, mesh } = box();
  for (const primitive of mesh.listPrimitives()) {
    const order = [...primitive.getIndices().getArray()];
    for (const name of primitive.listSemantics()) primitive.setAttribute(name, null);
    primitive.removeTarget(primitive.listTargets()[0]).setIndices(null);
    primitive.setAttribute(
      'POSITION',
      accessor(
        document,
        'VEC3',
        order.map((v) => POINTS[v]),
      ),
    );
    primitive.setAttribute(
      'TANGENT',
      accessor(
        document,
        'VEC4',
        order.map((_, i) => [Math.cos(i), Math.sin(i), 0, 1]),
      ),
    );
  }
  await document.transform(smooth({ scheme: 'catmull-clark', level: 1 }));
  for (const primitive of mesh.listPrimitives()) {
    // A cube's corner goes half way to its centre.
    for (const x of primitive.getAttribute('POSITION').getArray()) expect(Math.abs(x)).toBeCloseTo(0.5, 6);
    for (const tangent of rows(primitive.getAttribute('TANGENT'))) expect(norm(tangent)).toBeCloseTo(1, 6);
  }
});

describe('a cage that is triangulated, shuffled and saved as GLB', () => {
  const saved = (mesh) => writeMesh(mesh, { format: 'glb' });

  /** The share of a mesh's area in triangles whose corners are all vertices of another, to float32's rounding. */
  function sharedArea(mesh, other) {
    const reach = 1e-5 * diagonalOf(other);
    const sorted = pointsOf(other).sort((a, b) => a[0] - b[0]);
    const isShared = (point) => {
      let low = 0;
      for (let step = 2 ** 24; step >= 1; step /= 2) if (sorted[low + step]?.[0] < point[0] - reach) low += step;
      for (; sorted[low]?.[0] < point[0] + reach; low++) if (norm(sub(sorted[low], point)) < reach) return true;
      return false;
    };
    let [same, all] = [0, 0];
    for (const [a, b, c] of triangles(mesh)) {
      const area = norm(cross(sub(b, a), sub(c, a)));
      all += area;
      if ([a, b, c].every(isShared)) same += area;
    }
    return same / all;
  }

  test.each([1, 2, 3])('gives the surface of its irregular quads over 0.95 of the area, with seed %i', async (seed) => {
    const cage = irregularQuads(600, { seed });
    const loose = trianglesOf(
      triangulated({ points: pointsOf(cage), faces: polygonsOf(cage) }, 'random', randomOf(seed)),
    );
    const truth = tessellate(buildSurface(cage, { scheme: 'catmull-clark' }), { level: 4 });
    const smoothed = async (scheme) => {
      const document = await createIo().readBinary(await saved(loose));
      return flat(await document.transform(smooth({ scheme, level: 4 })));
    };
    expect(sharedArea(await smoothed('catmull-clark'), truth)).toBeGreaterThan(0.95);
    expect(sharedArea(await smoothed('loop'), truth)).toBeLessThan(0.05);
  });

  test.skipIf(!hasShared)("gets back 90% of Spot's 160 quads", async () => {
    const { positions, indices, attributes, topology } = await readMesh(
      readFileSync(sharedPath('meshes', 'spot-cage.obj')),
    );
    const faces = pointsOf({ positions: indices });
    const nameOf = (points) => String([...new Set(points.map((point) => String(point.map(Math.fround))))].sort());
    const [points, starts] = [pointsOf({ positions }), [...topology.polygonStarts]];
    const polygons = starts.slice(1).map((end, i) => faces.slice(starts[i], end));
    const quads = polygons.filter(({ length }) => length === 2).map((own) => nameOf(own.flat().map((v) => points[v])));
    expect(quads).toHaveLength(160);

    const mesh = await readMesh(await saved({ positions, attributes, indices: shuffled(faces, randomOf(1)).flat() }));
    const { table, report } = buildSurface(mesh, { scheme: 'catmull-clark' });
    // The two triangles of a quad have one root.
    const found = new Map();
    triangles(mesh).forEach((corners, face) => {
      const root = table.patches.cover.faceRoots[2 * face];
      found.set(root, [...(found.get(root) ?? []), ...corners]);
    });
    const names = new Set([...found.values()].map(nameOf));
    const right = quads.filter((name) => names.has(name)).length;
    expect(right).toBeGreaterThanOrEqual(144);
    expect(report.recoveredQuads).toBeGreaterThanOrEqual(right);
  });
});
