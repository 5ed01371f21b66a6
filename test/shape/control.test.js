import { ApatchError, buildSurface, closestPoint, packSurface, tessellate, unpackSurface } from 'apatch';
import { controlShape } from 'apatch/shape';
import { describe, expect, it } from 'vitest';
import { PointEvaluator } from '../../src/query/evaluator.js';
import { largestJumps, pointAt } from '../support/continuity.js';
import {
  blob,
  fixtures,
  icosahedron,
  NO_CREASES,
  pointsOf,
  randomCases,
  seededRandom,
  torus,
} from '../support/fixtures.js';
import { degrees, dot, measure, norm, sub, weldExactly } from '../support/measure.js';

const LEVEL = 4;
const pick = (random, items) => items[Math.floor(random() * items.length)];
const facesOf = (mesh) => pointsOf({ positions: mesh.indices });
const sample = (surface) => tessellate(surface, { level: LEVEL });

/** A control, and the vertices that it belongs to. */
function randomControl(random, shape, mesh, scheme) {
  const face = Math.floor((random() * mesh.indices.length) / 3);
  const corners = facesOf(mesh)[face];
  const [a, b] = corners;
  const choices = [() => shape.fullness(face), () => shape.flatness(a), () => shape.tilt(a, 0), () => shape.tilt(b, 1)];
  if (scheme === 'a-patch-cubic') {
    choices.push(
      () => shape.centre(face),
      () => shape.top(face),
      () => shape.shoulder(face, b),
      () => shape.sway(a, b),
    );
  }
  return { control: pick(random, choices)(), corners };
}

/** Per face: whether any of its samples differs by a bit. */
function changedFaces(before, after) {
  const size = 3 * LEVEL ** 2;
  const differs = (v) =>
    [0, 1, 2].some((k) => ['positions', 'normals'].some((name) => before[name][3 * v + k] !== after[name][3 * v + k]));
  return Array.from({ length: before.indices.length / size }, (_, f) =>
    before.indices.subarray(f * size, (f + 1) * size).some(differs),
  );
}

/** Per face: how many rings of faces it lies from some vertices. Those that touch them are in ring 0. */
function ringsFrom(mesh, vertices) {
  const faces = facesOf(mesh);
  const rings = faces.map(() => Infinity);
  const reached = new Set(vertices);
  for (let ring = 0; ring < 9; ring++) {
    const found = faces.flatMap((face, f) => (rings[f] > ring && face.some((v) => reached.has(v)) ? f : []));
    for (const f of found) rings[f] = ring;
    for (const f of found) for (const v of faces[f]) reached.add(v);
  }
  return rings;
}

describe.each(['a-patch', 'a-patch-cubic'])('%s', (scheme) => {
  const meshes = [
    ...randomCases(4),
    ['jittered torus', torus(20, 10, { jitter: 0.25 }), NO_CREASES],
    ['capped cylinder', fixtures['capped cylinder'].mesh, {}],
    ['cube', fixtures.cube.mesh, {}],
  ];

  it.each(meshes)('stays closed and smooth under random edits of %s', (name, input, options) => {
    const { vertices, faces } = weldExactly(input);
    const mesh = { positions: vertices.flat(), indices: faces.flat() };
    const random = seededRandom(name.length + mesh.indices.length);
    const surface = buildSurface(mesh, { ...options, scheme });
    const shape = controlShape(surface);
    const original = sample(surface);
    const { bridged } = surface.report.patches;
    const { openEdges, foldedEdges } = measure(tessellate(surface, { level: 8 }));
    let before = original;
    let edits = 0;
    for (let i = 0; i < 8; i++) {
      const { control, corners } = randomControl(random, shape, mesh, scheme);
      const { min, max } = control.range();
      expect(changedFaces(before, sample(surface))).not.toContain(true);
      expect(min <= control.value && control.value <= max).toBe(true);
      const target = pick(random, [min, max, min + random() * (max - min)]);
      expect(control.set(target)).toBe(control.value);
      if (target === min || target === max) expect(control.value).toBe(target);

      const after = sample(surface);
      const rings = ringsFrom(mesh, corners);
      const changed = changedFaces(before, after);
      expect(changed.filter((isChanged, f) => isChanged && rings[f] > 3)).toEqual([]);
      edits += changed.includes(true);
      before = after;
    }
    const jumps = largestJumps(surface);
    expect(jumps.gap).toBeLessThan(1e-12);
    expect(jumps.degrees).toBeLessThan(1e-8);
    const found = measure(tessellate(surface, { level: 8 }));
    expect(found).toMatchObject({ finite: true, openEdges });
    expect(found.foldedEdges).toBeLessThanOrEqual(foldedEdges);
    expect(surface.report.patches.bridged).toBe(bridged);
    expect(tessellate(surface, { level: 1 }).positions).toEqual(
      original.positions.subarray(0, tessellate(surface, { level: 1 }).positions.length),
    );
    if (name !== 'cube') expect(edits).toBeGreaterThan(2);

    shape.reset();
    expect(sample(surface)).toEqual(original);
  });

  it('pushes a face out with its fullness, bridge or not', () => {
    const surface = buildSurface(blob(4, 0.2), { ...NO_CREASES, scheme });
    const evaluator = new PointEvaluator(surface);
    let moved = 0;
    surface.faceKinds.forEach((_, face) => {
      const before = pointAt(evaluator, face, [1 / 3, 1 / 3, 1 / 3]);
      const value = controlShape(surface)
        .fullness(face)
        .set(face % 2 ? 0.05 : -0.05);
      const rise = dot(sub(pointAt(evaluator, face, [1 / 3, 1 / 3, 1 / 3]).position, before.position), before.normal);
      expect(rise * value).toBeGreaterThanOrEqual(0);
      moved += rise * value > 0;
    });
    expect(moved).toBeGreaterThan(0.8 * surface.faceKinds.length);
  });

  it('stays nearer to a tangent plane where the flatness is raised', () => {
    const mesh = icosahedron();
    const surface = buildSurface(mesh, { scheme });
    const top = pointsOf(mesh)[mesh.indices[0]];
    const depth = () => 1 - dot(pointAt(new PointEvaluator(surface), 0, [0.8, 0.2, 0]).position, top);
    const round = depth();
    controlShape(surface).flatness(mesh.indices[0]).set(1);
    expect(depth()).toBeLessThan(0.7 * round);
  });

  it('turns a normal to the direction asked for, and no farther than is sound', () => {
    const mesh = icosahedron();
    const surface = buildSurface(mesh, { scheme });
    const shape = controlShape(surface);
    const home = pointsOf(mesh)[0];
    const near = home.map((x, k) => x + [0.03, 0.02, -0.04][k]);
    expect(degrees(shape.setNormal(0, near), near)).toBeLessThan(1e-9);
    expect(degrees(closestPoint(surface, home).normal, near)).toBeLessThan(1e-6);
    expect(Math.hypot(shape.tilt(0, 0).value, shape.tilt(0, 1).value)).toBeCloseTo(degrees(home, near), 9);
    expect(degrees(shape.setNormal(0, [home[1], -home[0], 0.5]), home)).toBeLessThanOrEqual(45);
    expect(surface.report.patches.bridged).toBe(0);
  });

  it('recovers an edit from points on its result', () => {
    const [edited, surface] = [0, 1].map(() => buildSurface(icosahedron(), { scheme }));
    controlShape(edited).fullness(3).set(0.1);
    controlShape(edited).tilt(icosahedron().indices[9], 0).set(2);
    const weights = [
      [1, 1, 1],
      [4, 1, 1],
      [1, 4, 1],
      [1, 1, 4],
      [3, 3, 1],
      [1, 3, 3],
      [3, 1, 3],
    ];
    const points = weights.map(
      (w) =>
        pointAt(
          new PointEvaluator(edited),
          3,
          w.map((x) => x / (w[0] + w[1] + w[2])),
        ).position,
    );
    const rms = () =>
      Math.sqrt(points.reduce((sum, p) => sum + closestPoint(surface, p).distance ** 2, 0) / points.length);
    const start = rms();
    const { before, after } = controlShape(surface).passNear(points, { tilt: true });
    expect([before, after]).toEqual([start, rms()]);
    expect(after).toBeLessThan(0.2 * before);
  });

  it('goes towards a point that is out of reach, and keeps its normals', () => {
    const surface = buildSurface(blob(1), { ...NO_CREASES, scheme });
    const { normals } = tessellate(surface, { level: 1 });
    const { point, normal } = closestPoint(surface, [0.3, 0.4, 0.5]);
    const { before, after } = controlShape(surface).passNear([point.map((x, k) => x + 0.3 * normal[k])]);
    expect(after).toBeLessThan(before);
    expect(largestJumps(surface).degrees).toBeLessThan(1e-8);
    expect(tessellate(surface, { level: 1 }).normals).toEqual(normals);
  });

  it('shares a pull at the middle of a face evenly among its corners', () => {
    const mesh = icosahedron();
    const surface = buildSurface(mesh, { scheme });
    const corners = facesOf(mesh)[7].map((vertex) => pointsOf(mesh)[vertex]);
    const sum = corners.reduce((total, corner) => total.map((x, k) => x + corner[k]));
    const point = sum.map((x) => (1.15 * x) / norm(sum));
    controlShape(surface).passNear([point], { tilt: true });
    expect(closestPoint(surface, point).distance).toBeLessThan(1e-3);
    const turns = corners.map((corner) => degrees(closestPoint(surface, corner).normal, corner));
    expect(Math.min(...turns)).toBeGreaterThan(0.9 * Math.max(...turns));
  });

  it('returns to a checkpoint, as often as it is asked', () => {
    const surface = buildSurface(blob(1), { ...NO_CREASES, scheme });
    const shape = controlShape(surface);
    const value = shape.flatness(5).set(0.3);
    const [kept, goBack] = [sample(surface), shape.checkpoint()];
    for (const edit of [() => shape.passNear([[0.6, 0.8, 1]], { tilt: true }), () => shape.reset()]) {
      edit();
      expect(sample(surface).positions).not.toEqual(kept.positions);
      goBack();
      expect([shape.flatness(5).value, sample(surface).positions]).toEqual([value, kept.positions]);
    }
  });

  it('keeps its edits through updates and between threads', () => {
    const mesh = blob(1);
    const surface = buildSurface(mesh, { ...NO_CREASES, scheme });
    const value = controlShape(surface).flatness(5).set(0.3);
    const edited = sample(surface);
    surface.update({ positions: mesh.positions.map((x) => 2 * x) });
    const copy = unpackSurface(packSurface(surface).packed);
    expect(value).toBeGreaterThan(0);
    expect(controlShape(copy).flatness(5).value).toBe(value);
    pointsOf(sample(copy)).forEach((p, i) =>
      expect(norm(p.map((x, k) => x / 2 - edited.positions[3 * i + k]))).toBeLessThan(1e-12),
    );
  });
});

it('rewrites one patch for the fullness of a rational face', () => {
  const surface = buildSurface(icosahedron());
  const before = sample(surface);
  controlShape(surface).fullness(7).set(0.1);
  expect([...surface.faceVersions].flatMap((version, face) => (version ? face : []))).toEqual([7]);
  expect(changedFaces(before, sample(surface))[7]).toBe(true);
});

it('has no range where a control cannot act', () => {
  const shape = controlShape(buildSurface(fixtures.cube.mesh));
  expect([shape.fullness(0).range(), shape.tilt(0, 1).range()]).toEqual(Array(2).fill({ min: 0, max: 0 }));
  expect(shape.fullness(0).set(1)).toBe(0);
  expect(shape.flatness(0).range()).toEqual({ min: 0, max: 0 });
  const ring = buildSurface(torus(8, 5), { ...NO_CREASES, scheme: 'a-patch-cubic' });
  const split = ring.faceKinds.indexOf(ring.kindNames.indexOf('split'));
  expect(controlShape(ring).centre(split).range()).toEqual({ min: 0, max: 0 });
});

describe('refuses', () => {
  const mesh = { ...icosahedron(), indices: [0, 0, 0, ...icosahedron().indices] };
  const [shape, cubic] = ['a-patch', 'a-patch-cubic'].map((scheme) => controlShape(buildSurface(mesh, { scheme })));
  const absent = [...Array(12).keys()].find((v) => !mesh.indices.slice(3, 6).includes(v));
  it.each([
    [() => controlShape(buildSurface(mesh, { scheme: 'pn' })), /a-patch.*"pn"/],
    [() => controlShape(mesh), /surface/],
    [() => shape.fullness(0), /face 0 has no patch/],
    [() => shape.fullness(21), /face 21/],
    [() => shape.fullness(1).set(NaN), /value.*NaN/],
    [() => shape.flatness(12), /vertex.*12/],
    [() => shape.tilt(0, 2), /axis.*2/],
    [() => shape.setNormal(0, [0, 0, 0]), /direction/],
    [() => shape.centre(1), /centre.*a-patch-cubic/],
    [() => cubic.shoulder(1, absent), /no corner of face 1/],
    [() => cubic.sway(0, 0), /no edge joins/],
    [() => shape.passNear([]), /points/],
    [
      () =>
        shape.passNear([
          [0, 0, 1],
          [0, NaN, 0],
        ]),
      /points\[1\]\[1\]/,
    ],
    [() => shape.passNear(Array(10_001).fill([0, 0, 1])), /limit is 10000/],
  ])('%s', (act, message) => {
    expect(act).toThrow(ApatchError);
    expect(act).toThrow(message);
  });
});
