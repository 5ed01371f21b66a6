import { buildSurface, closestPoint, contains, evaluate, packSurface, raycast, schemeNames } from 'apatch';
import { tessellate, unpackSurface } from 'apatch';
import { createRig } from 'apatch/pose';
import { buildShell } from 'apatch/shell';
import { mat4 } from 'gl-matrix';
import { describe, expect, test } from 'vitest';
import { dressed } from '../drivers/specimens.js';
import { findingsOf } from '../../src/survey/findings.js';
import { blob, ellipsoid, fixtures, NO_CREASES, pointsOf, seededRandom, terrain } from '../support/fixtures.js';
import { maxOf } from '../support/measure.js';
import { slow, slowCases } from '../support/suite.js';
import { HARD } from './hard.js';
import { bent, GPU_SCHEMES, riggingOf, skinned, updated } from './support.js';

const gapOf = (a, b) => maxOf(a, (x, i) => Math.abs(x - b[i]));
const body = ellipsoid();
const rigging = riggingOf(body);
const pose = { matrices: bent(0.3), weights: [0.7, -0.5] };
const build = (scheme, mesh = body) => buildSurface(mesh, { ...NO_CREASES, scheme });

const schemes = schemeNames.filter((name) => ['a-patch', 'pn', 'loop', ...slowCases([name])].includes(name));

test.each(schemes)('a pose of %s is an update to the skinned mesh, within its box', (scheme) => {
  const mesh = { positions: body.positions, indices: body.indices };
  const [rig, twin] = [createRig(build(scheme, mesh), rigging), build(scheme, mesh)];
  expect(rig.posesOnGpu).toBe(GPU_SCHEMES.includes(scheme));
  rig.pose(pose);
  const { min, max } = rig.bounds;
  twin.update({ positions: skinned(mesh, rigging, pose).positions });
  const [found, truth] = [rig.surface, twin].map((surface) => tessellate(surface, { level: 3 }));
  expect(gapOf(found.positions, truth.positions)).toBeLessThan(1e-9);
  expect(found.positions.every((x, i) => x >= min[i % 3] && x <= max[i % 3])).toBe(true);
});

test('given normals and tangents turn with the joints', () => {
  const mesh = dressed(body);
  const options = { ...NO_CREASES, scheme: 'pn' };
  const rig = createRig(buildSurface(mesh, options), rigging);
  rig.pose({ matrices: pose.matrices });
  const twin = updated(mesh, options, skinned(mesh, rigging, { ...pose, weights: [0, 0] }));
  const [found, truth] = [rig.surface, twin].map((surface) => tessellate(surface, { level: 3 }));
  expect(gapOf(found.normals, truth.normals)).toBeLessThan(1e-9);
  expect(gapOf(found.attributes.tangent.values, truth.attributes.tangent.values)).toBeLessThan(1e-5);
});

test('given normals turn with the faces under a morph that has none, and otherwise as it says', () => {
  const points = pointsOf(body);
  // A quarter turn about z.
  const turned = (list) => list.flatMap(([x, y, z]) => [-y, x, z]);
  const mesh = dressed(body);
  const positions = turned(points).map((x, i) => x - body.positions[i]);
  const normalsUnder = (morph) => {
    const rig = createRig(build('gregory', mesh), { morphs: [morph] });
    rig.pose({ weights: [1] });
    return tessellate(rig.surface, { level: 1 }).normals;
  };
  const atRest = tessellate(build('gregory', mesh), { level: 1 }).normals;
  expect(gapOf(normalsUnder({ positions }), turned(pointsOf({ positions: atRest })))).toBeLessThan(1e-6);
  expect(
    gapOf(normalsUnder({ positions, normals: positions.map(() => 0) }), normalsUnder({ positions })),
  ).toBeGreaterThan(0.1);
});

test('weights are scaled to 1, a vertex with none stays, and a vertex may have 8 joints', () => {
  const mesh = { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], indices: [0, 1, 2] };
  const joints = [...Array(24).keys()].map((i) => i % 8);
  const weights = [...Array(8).fill(3), ...Array(8).fill(0), 0, 0, 0, 0, 0, 0, 0, 255];
  const rig = createRig(build('pn', mesh), { joints, weights });
  rig.pose({ matrices: joints.slice(0, 8).flatMap((joint) => mat4.fromTranslation([], [0, 0, joint])) });
  expect([...tessellate(rig.surface, { level: 1 }).positions]).toEqual([0, 0, 3.5, 1, 0, 0, 0, 1, 7]);
});

test.each(['gregory', ...slowCases(['catmull-clark', 'a-patch'])])(
  'the box holds %s in any pose, and is not vast',
  (scheme) => {
    const random = seededRandom(3);
    const mesh = blob(2);
    const rig = createRig(build(scheme, mesh), riggingOf(mesh, 4));
    for (let round = 0; round < 8; round++) {
      const wild = (i) => (i % 4 === 3 ? 0 : (i % 16 > 11 ? 3 : 0.5) * (random() - 0.5));
      const matrices = bent(random(), 4).map((x, i) => x + (round % 2) * wild(i));
      rig.pose({ matrices, weights: [6 * random() - 3, 6 * random() - 3] });
      const { min, max } = rig.bounds;
      const { positions } = tessellate(rig.surface, { level: 3 });
      expect(positions.every((x, i) => x >= min[i % 3] && x <= max[i % 3])).toBe(true);
    }
    rig.pose();
    expect(rig.bounds.max[1]).toBeLessThan(1.5 * maxOf(mesh.positions));
  },
);

describe.each(['gregory', 'loop'])('a surface of %s', (scheme) => {
  const mesh = blob(1);
  const own = riggingOf(mesh);
  const twin = updated(mesh, { ...NO_CREASES, scheme }, skinned(mesh, own, pose));
  const buffer = { size: 4096, usage: 0x80, mapAsync() {} };
  const readers = {
    tessellate: (surface) => tessellate(surface, { tolerance: 0.02 }).positions,
    raycast: (surface) => [raycast(surface, [5, 0.1, 0.2], [-1, 0, 0]).distance],
    closestPoint: (surface) => closestPoint(surface, [1, 2, 3]).point,
    contains: (surface) => [+contains(surface, [-0.9, 0.6, 0])],
    evaluate: (surface) => evaluate(surface, [7], [0.2, 0.3, 0.5]).positions,
    packSurface: (surface) => tessellate(unpackSurface(packSurface(surface).packed), { level: 2 }).positions,
  };

  test.each(Object.entries(readers))('catches up for %s, and refuses it after a pose from a buffer', (_, read) => {
    const rig = createRig(build(scheme, mesh), own);
    read(rig.surface);
    rig.pose({ matrices: bent(-1) });
    rig.pose(pose);
    const { version } = rig.surface;
    expect(gapOf(read(twin), read(rig.surface))).toBeLessThan(1e-7);
    expect(rig.surface.version).toBe(version);
    rig.pose({ positions: buffer });
    expect(() => read(rig.surface)).toThrow(/posed from a GPUBuffer, so only the GPU has its shape/);
    rig.surface.update({ positions: skinned(mesh, own, pose).positions });
    expect(gapOf(read(twin), read(rig.surface))).toBeLessThan(1e-7);
  });

  test('takes an update of some vertices on top of its pose, unless that came from a buffer', () => {
    const rig = createRig(build(scheme, mesh), own);
    const expected = updated(mesh, { ...NO_CREASES, scheme }, skinned(mesh, own, pose));
    const update = { vertices: [3], positions: [0, 1, 1] };
    rig.pose(pose);
    for (const surface of [rig.surface, expected]) surface.update(update);
    expect(gapOf(tessellate(expected).positions, tessellate(rig.surface).positions)).toBeLessThan(1e-9);
    rig.pose(pose);
    expect(gapOf(tessellate(twin).positions, tessellate(rig.surface).positions)).toBeLessThan(1e-9);
    rig.pose({ positions: buffer });
    expect(() => rig.surface.update(update)).toThrow(/only the GPU/);
    expect(() => rig.bounds).toThrow(/only the GPU/);
  });

  test('has clones that start at rest and are posed apart', () => {
    const rig = createRig(build(scheme, mesh), own);
    const atRest = tessellate(rig.surface).positions;
    rig.pose(pose);
    tessellate(rig.surface);
    rig.pose({ positions: buffer });
    const [still, moved] = [rig.clone(), rig.clone()];
    moved.pose(pose);
    expect(tessellate(still.surface).positions).toEqual(atRest);
    expect(gapOf(tessellate(twin).positions, tessellate(moved.surface).positions)).toBeLessThan(1e-9);
  });
});

test('a machined part gives up its regions only where the GPU poses it', () => {
  const regionsOf = (scheme) =>
    createRig(buildSurface(fixtures['capped cylinder'].mesh, { scheme })).surface.report.regions;
  expect([regionsOf('a-patch').length, regionsOf('pn').length]).toEqual([3, 0]);
});

slow(test)('the hard meshes have all that the survey can find', () => {
  const nets = Object.values(HARD).map(([mesh, options]) => buildSurface(mesh, { ...options, scheme: 'pn' }).table.net);
  const found = nets.map((net) => ({ ...net, ...findingsOf(net).figure, ...findingsOf(net).noise }));
  const parts = ['addedSources', 'offsets', 'sectorMarks', 'faceBases', 'leadingCorners', 'brinks', 'isGridded'];
  expect(parts.filter((part) => !found.some((net) => net[part]))).toEqual([]);
});

describe('bad input', () => {
  const count = body.positions.length / 3;
  const { joints, weights } = rigging;
  const buffer = { size: 12 * count, usage: 0x80, mapAsync() {} };

  test.each([
    [{ joints }, /both joints and weights/],
    [{ joints: joints.slice(1), weights }, /joints must have the same count for each of \d+ vertices/],
    [{ joints, weights: weights.slice(4) }, /weights has \d+ numbers/],
    [{ joints: joints.with(2, 0.5), weights: weights.with(2, 1) }, /joints\[2\] \(vertex 0\) is 0.5/],
    [{ joints, weights: weights.with(5, -1) }, /weights\[5\] \(vertex 1\) is -1/],
    [{ joints, weights: weights.with(5, NaN) }, /weights\[5\].* is NaN/],
    [{ morphs: [null] }, /morphs\[0\] must be/],
    [{ morphs: [{ positions: [1] }] }, /morphs\[0\].positions has 1 numbers/],
    [{ bones: [] }, /unknown option "bones"/],
  ])('is refused by createRig: case %#', (options, message) => {
    expect(() => createRig(build('pn'), options)).toThrow(message);
  });

  test.each([
    [null, /must be an object/],
    [{ matrices: bent(0, 2) }, /at least 3 joints, not 32/],
    [{ matrices: bent(1).with(20, NaN) }, /matrices\[20\] must be a finite number/],
    [{ matrices: bent(1).with(19, 2) }, /joint 1's matrix must be affine/],
    [{ matrices: bent(1).with(12, 1e35) }, /past the limit/],
    [{ weights: [1] }, /each of 2 morphs, not 1/],
    [{ positions: body.positions }, /a GPUBuffer .* surface.update takes arrays/],
    [{ positions: buffer, weights: [0, 0] }, /unknown option "weights"/],
    [{ positions: buffer, stride: 16 }, /positions has \d+ bytes from byte 0 on/],
    [{ positions: buffer, stride: 14 }, /stride must be a multiple of 4/],
    [{ positions: { buffer, offset: 2 } }, /positions.offset must be a multiple of 4/],
    [{ positions: buffer, normals: { ...buffer, usage: 0x20 } }, /normals must have the usage STORAGE/],
  ])('is refused by pose, and changes nothing: case %#', (bad, message) => {
    const rig = createRig(build('pn'), rigging);
    rig.pose(pose);
    const before = [rig.surface.version, rig.bounds];
    expect(() => rig.pose(bad)).toThrow(message);
    expect([rig.surface.version, rig.bounds]).toEqual(before);
  });

  test.each([
    [{ scheme: 'a-patch' }, /the scheme a-patch/],
    [{ scheme: 'pn', fit: 'approximate' }, /the fit 'approximate'/],
    [{ scheme: 'pn', boundary: 'shared' }, /the boundary 'shared'/],
    [{ scheme: 'gregory', boundaries: 'hermite' }, /the boundaries 'hermite'/],
  ])('%j is posed on the CPU, and cannot take a buffer', (options, message) => {
    const rig = createRig(buildSurface(terrain(1), options));
    expect(rig.posesOnGpu).toBe(false);
    expect(() => rig.pose({ positions: { ...buffer, size: 4096 } })).toThrow(message);
  });

  test('a shell has no rig', () => {
    expect(() => createRig(buildShell(terrain(1, 2), { thickness: '3%' }))).toThrow(/no mesh to pose/);
  });
});
