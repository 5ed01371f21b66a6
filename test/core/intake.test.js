import { ApatchError, buildSurface, tessellate } from 'apatch';
import { describe, expect, it } from 'vitest';
import { blob, fixtures, icosahedron, NO_CREASES, pointsOf } from '../support/fixtures.js';
import { cross, degrees, maxOf, measure, sub } from '../support/measure.js';

const mesh = blob(3);
const points = pointsOf(mesh);
const faces = pointsOf({ positions: mesh.indices });
const soupOf = (shape) => ({ positions: shape.indices.flatMap((v) => shape.positions.slice(3 * v, 3 * v + 3)) });
const summary = (input) => measure(tessellate(buildSurface(input, NO_CREASES), { level: 4 }));
const clean = summary(mesh);

function expectCleanResult(input) {
  const found = summary(input);
  expect(found).toMatchObject({ openEdges: 0, misorientedEdges: 0, euler: 2 });
  expect(found.volume).toBeCloseTo(clean.volume, 12);
  expect(found.area).toBeCloseTo(clean.area, 12);
}

it('returns the input at level 1', () => {
  const { positions, indices } = tessellate(buildSurface(mesh, NO_CREASES), { level: 1 });
  expect([...positions]).toEqual(mesh.positions);
  expect([...indices]).toEqual(mesh.indices);
});

it('welds a triangle soup', () => {
  expectCleanResult(soupOf(mesh));
  expect(buildSurface(soupOf(mesh)).report).toMatchObject({
    vertices: points.length,
    weldedVertices: mesh.indices.length - points.length,
  });
});

it('drops degenerate and repeated faces', () => {
  const dirty = {
    ...mesh,
    indices: [0, 0, 1, ...mesh.indices, ...faces[5], 2, 2, 2, ...faces[9].slice(1), faces[9][0]],
  };
  expectCleanResult(dirty);
  const surface = buildSurface(dirty);
  expect(surface.report).toMatchObject({ faces: faces.length, degenerateFaces: 2, repeatedFaces: 2 });
  expect(surface.faceSources[0]).toBe(1);
});

it('mends inconsistent winding, by the majority', () => {
  const dirty = { ...mesh, indices: faces.flatMap((face, f) => (f % 5 ? face : face.toReversed())) };
  expectCleanResult(dirty);
  expect(buildSurface(dirty).report.flippedFaces).toBe(faces.length / 5);
});

it('estimates normals in place of ones that are merely per face', () => {
  const normals = faces
    .flatMap(([a, b, c]) => Array(3).fill(cross(sub(points[b], points[a]), sub(points[c], points[a]))))
    .flat();
  expectCleanResult({ ...soupOf(mesh), normals });
  expect(buildSurface({ ...soupOf(mesh), normals }).report.normals).toBe('estimated');
});

it.each(['local', 'global'])('keeps the direction of given normals under %s fairing', (fairing) => {
  const normals = points.map(([x, y, z]) => [x + 0.1 * y, y, z]);
  const surface = buildSurface({ ...mesh, normals: normals.flat() }, { ...NO_CREASES, fairing });
  const found = pointsOf({ positions: tessellate(surface, { level: 1 }).normals });
  expect(surface.report.normals).toBe('given');
  expect(maxOf(found, (normal, i) => degrees(normal, normals[i]))).toBeLessThan(1e-10);
});

it('takes split normals as a crease', () => {
  // A roof of 11°, which is far below the crease angle.
  const positions = [0, 0, 0.1, 0, 1, 0.1, -1, 0, 0, -1, 1, 0, 0, 0, 0.1, 0, 1, 0.1, 1, 0, 0, 1, 1, 0];
  const normals = [-0.05, -0.05, -0.2, -0.2, 0.05, 0.05, 0.2, 0.2].flatMap((x) => [x, 0, 1]);
  const roof = { positions, indices: [0, 1, 2, 2, 1, 3, 5, 4, 6, 5, 6, 7] };
  expect(buildSurface(roof).report.creaseEdges).toBe(0);
  const surface = buildSurface({ ...roof, normals });
  expect(surface.report.creaseEdges).toBe(1);
  expect(measure(tessellate(surface, { level: 4 })).openEdges).toBe(24);
});

it('counts edges and patches', () => {
  expect(buildSurface(fixtures.cube.mesh).report).toMatchObject({
    creaseEdges: 12,
    patches: { rational: 0, split: 0, planar: 12, bridged: 0 },
  });
  expect(buildSurface(icosahedron()).report.patches).toEqual({ rational: 20, split: 0, planar: 0, bridged: 0 });
  expect(buildSurface(fixtures['three triangles on one edge'].mesh).report).toMatchObject({
    boundaryEdges: 6,
    nonManifoldEdges: 1,
  });
});

it('neither changes nor keeps the arrays it is given', () => {
  const input = { positions: Float64Array.from(mesh.positions), indices: Uint32Array.from(mesh.indices) };
  const surface = buildSurface(input, NO_CREASES);
  expect([...input.positions, ...input.indices]).toEqual([...mesh.positions, ...mesh.indices]);
  input.positions.fill(0);
  input.indices.fill(0);
  expect(measure(tessellate(surface, { level: 4 }))).toEqual(clean);
});

describe('bad input raises a typed error that names it', () => {
  const surface = buildSurface(mesh);
  // prettier-ignore
  it.each([
    [() => buildSurface({ ...mesh, positions: mesh.positions.with(7, NaN) }), 'invalid-mesh', /vertex 2\b.*NaN|NaN.*vertex 2\b/],
    [() => buildSurface({ ...mesh, positions: mesh.positions.with(0, Infinity) }), 'invalid-mesh', /Infinity/],
    [() => buildSurface({ ...mesh, normals: mesh.positions.with(4, NaN) }), 'invalid-mesh', /normals.*NaN/],
    [() => buildSurface({ ...mesh, normals: [0, 0, 1] }), 'invalid-mesh', /normals/],
    [() => buildSurface({ ...mesh, indices: mesh.indices.with(4, 999) }), 'invalid-mesh', /999.*out of range/],
    [() => buildSurface({ ...mesh, indices: mesh.indices.with(4, 1.5) }), 'invalid-mesh', /1\.5/],
    [() => buildSurface({ ...mesh, indices: [0, 1] }), 'invalid-mesh', /indices/],
    [() => buildSurface({ positions: [] }), 'invalid-mesh', /empty|no faces/],
    [() => buildSurface({ ...mesh, indices: [0, 0, 0] }), 'invalid-mesh', /degenerate|no faces/],
    [() => buildSurface(null), 'invalid-mesh', /null/],
    [() => buildSurface(mesh, { scheme: 'doo-sabin' }), 'invalid-option', /scheme.*"doo-sabin"/],
    [() => buildSurface(mesh, { creaseAngle: -1 }), 'invalid-option', /creaseAngle.*-1/],
    [() => buildSurface(mesh, { creaseangle: 10 }), 'invalid-option', /unknown option "creaseangle"/],
    [() => buildSurface(mesh, { fairing: true }), 'invalid-option', /fairing.*true/],
    [() => buildSurface(mesh, { fit: 'near' }), 'invalid-option', /fit.*"near"/],
    [() => buildSurface(mesh, { freeWeights: 'edge-first' }), 'invalid-option', /freeWeights/],
    [() => tessellate(surface, { level: 0 }), 'invalid-option', /level.*0/],
    [() => tessellate(surface, { level: 2.5 }), 'invalid-option', /level.*2\.5/],
    [() => tessellate(mesh), 'invalid-option', /surface/],
  ])('%s', (act, code, message) => {
    expect(act).toThrow(ApatchError);
    expect(act).toThrow(message);
    expect(act).toThrow(expect.objectContaining({ code }));
  });
});
