import { buildSurface, tessellate } from 'apatch';
import { meshVolume } from 'apatch/algebraic';
import { describe, expect, it } from 'vitest';
import { fillVolume } from '../../bench/models/scans.js';
import { seededRandom } from '../../bench/models/shapes.js';
import { expectRefusal, expectSound } from '../algebraic/expect.js';
import { areaOf, largest, normalsOf, verticesOf, volumeOf, wellShaped } from '../algebraic/measure.js';
import { degrees, norm, sub } from '../support/measure.js';
import { slow } from '../support/suite.js';

const { abs, cos, hypot, max, PI, sin } = Math;
const BALL = [[2, 0]];

/** A volume whose middle sample is at the origin. */
function volume(Type, size, at, spacing = [1, 1, 1]) {
  size = size.length ? size : [size, size, size];
  const place = (...voxel) => at(...voxel.map((i, k) => i * spacing[k]));
  const values = fillVolume(new Type(size[0] * size[1] * size[2]), size, place);
  return { values, size, spacing, origin: size.map((count, k) => -(count >> 1) * spacing[k]) };
}

const countOf = ({ values }) => values.filter(Boolean).length;
const ballVolume = (radius) => (4 / 3) * PI * radius ** 3;
const rms = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);

describe('a mask', () => {
  it('of a ball has its volume and its normals, in few good triangles that buildSurface takes', () => {
    const centre = [0.2, 0.3, -0.1];
    const mesh = meshVolume(volume(Uint8Array, 64, (x, y, z) => hypot(x - 0.2, y - 0.3, z + 0.1) < 25));
    expectSound(mesh, BALL);
    expect(abs(volumeOf(mesh) / ballVolume(25) - 1)).toBeLessThan(0.005);
    const normals = normalsOf(mesh);
    expect(rms(verticesOf(mesh).map((p, i) => degrees(sub(p, centre), normals[i])))).toBeLessThan(1);
    expect(mesh.indices.length / 3).toBeLessThan(5000);
    expect(wellShaped(mesh)).toBeGreaterThan(0.99);
    const fine = tessellate(buildSurface(mesh), { level: 2 });
    expect(largest(verticesOf(fine).map((p) => abs(norm(sub(p, centre)) - 25)))).toBeLessThan(0.2);
  });

  it.each([
    ['one voxel', 3, (x, y, z) => !x && !y && !z, 0.08],
    ['a block of eight', 4, (...p) => p.every((x) => x === 0 || x === -1), 0.05],
    ['a wire', 14, (x, y, z) => !x && !y && abs(z) < 6, 0.08],
    ['a plate', 14, (x, y, z) => !y && max(abs(x), abs(z)) < 6, 0.03],
    ['a slanting plate', 18, (x, y, z) => abs(0.3 * x + 0.86 * y + 0.42 * z) < 0.6 && hypot(x, y, z) < 7, 0.03],
  ])('keeps %s whole, with its volume', (_, size, isInside, slack) => {
    const mask = volume(Uint8Array, size, isInside);
    const mesh = meshVolume(mask);
    expectSound(mesh, BALL);
    expect(abs(volumeOf(mesh) / countOf(mask) - 1)).toBeLessThan(slack);
  });

  it('keeps a cavity of one voxel, and a gap of one between two blocks', () => {
    const pore = meshVolume(volume(Uint8Array, 7, (x, y, z) => !!(x || y || z)));
    expect(abs(volumeOf(pore) + 1)).toBeLessThan(0.08);
    const blocks = volume(Uint8Array, 12, (x, y, z) => x !== 0 && max(abs(x), abs(y), abs(z)) < 5);
    expectSound(meshVolume(blocks), [...BALL, ...BALL]);
  });

  it('of a gentle slope has no terraces', () => {
    const mesh = meshVolume(volume(Uint8Array, [48, 14, 48], (x, y, z) => y < 0.125 * x + 0.04 * z));
    const normals = normalsOf(mesh);
    const inner = verticesOf(mesh).flatMap(([x, , z], i) => (max(abs(x), abs(z)) < 16 ? [normals[i]] : []));
    expect(inner.length).toBeGreaterThan(3);
    expect(largest(inner.map((normal) => degrees(normal, [-0.125, 1, -0.04])))).toBeLessThan(2);
    expect(mesh.report.isCut).toBe(true);
  });

  it('is the same in any values, and by its label', () => {
    const ball = (x, y, z) => hypot(x, y, z) < 4;
    const { positions } = meshVolume(volume(Uint8Array, 12, ball));
    const labels = volume(Uint16Array, 12, (x, y, z) => (ball(x, y, z) ? 2 + (x > 0) : 0));
    for (const [given, options] of [
      [volume(Array, 12, (...p) => 255 * ball(...p)), {}],
      [volume(Float32Array, 12, ball), { value: 1 }],
      [volume(Int8Array, 12, (...p) => !ball(...p)), { inside: 'below' }],
      [labels, { label: [2, 3] }],
      [labels, { value: 0.5 }],
      [{ ...labels, values: BigInt64Array.from(labels.values, BigInt) }, { label: [3, 2] }],
    ]) {
      expect(meshVolume(given, options).positions).toEqual(positions);
    }
    expect(verticesOf(meshVolume(labels, { label: 3 })).every(([x]) => x > 0)).toBe(true);
  });

  it('takes spacings that differ, far from the origin', () => {
    const mask = volume(Uint8Array, [32, 32, 12], (x, y, z) => hypot(x, y, z - 0.4) < 6.5, [0.5, 0.5, 1.5]);
    const mesh = meshVolume({ ...mask, origin: mask.origin.map((x) => x + 1e8) });
    const positions = mesh.positions.map((x) => x - 1e8);
    expect(abs(volumeOf({ ...mesh, positions }) / ballVolume(6.5) - 1)).toBeLessThan(0.015);
    expect(largest(verticesOf({ positions }).map(([x, y, z]) => abs(hypot(x, y, z - 0.4) - 6.5)))).toBeLessThan(0.5);
  });

  it('is closed at the border by solid, with all its voxels', () => {
    const mask = volume(Uint8Array, 16, (x, y, z) => hypot(x - 6, y - 3, z) < 7);
    const mesh = meshVolume(mask, { solid: true });
    expectSound(mesh, BALL);
    expect(abs(volumeOf(mesh) / countOf(mask) - 1)).toBeLessThan(0.015);
    expect(volumeOf(meshVolume({ values: [1, 1, 1, 1, 1, 1], size: [3, 2, 1] }, { solid: true }))).toBeCloseTo(6, 9);
  });

  slow(it)('that is speckled gives a closed mesh with its volume', () => {
    const random = seededRandom(1);
    const mask = volume(Uint8Array, 16, (x, y, z) => hypot(x, y, z) < 6 !== random() < 0.03);
    const mesh = meshVolume(mask, { solid: true });
    expect(mesh.report.components.every((part) => part.boundaryLoops === 0)).toBe(true);
    expect(abs(volumeOf(mesh) / countOf(mask) - 1)).toBeLessThan(0.04);
  });
});

describe('a sampled field', () => {
  it('is followed between its samples, whatever stands for far away', () => {
    const mesh = meshVolume(volume(Float64Array, 16, (x, y, z) => (hypot(x, y, z) > 9 ? 1e30 : hypot(x, y, z) - 4.5)));
    expectSound(mesh, BALL);
    expect(largest(verticesOf(mesh).map((p) => abs(norm(p) - 4.5)))).toBeLessThan(0.005);
    expect(volumeOf(mesh)).toBeGreaterThan(0);
  });

  it('has no stray sheets beside a steep edge', () => {
    const density = (x, y, z) => -1000 + 2000 / (1 + Math.exp(5 * (hypot(x, y, z) - 6)));
    const mesh = meshVolume(volume(Int16Array, 20, density), { value: -900 });
    expectSound(mesh, BALL);
    expect(volumeOf(mesh)).toBeGreaterThan(ballVolume(6));
  });

  it('keeps a plane flat up to the border', () => {
    const mesh = meshVolume(volume(Float32Array, 5, (x, y, z) => z - 0.5 * x - 0.1));
    expect(largest(verticesOf(mesh).map(([x, , z]) => abs(z - 0.5 * x - 0.1)))).toBeLessThan(0.002);
    expect(areaOf(mesh)).toBeCloseTo(16 * hypot(1, 0.5), 1);
  });

  it('of the gyroid, as a solid, fills half of the box', () => {
    const gyroid = (x, y, z) => sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x);
    const mesh = meshVolume(volume(Float32Array, 17, gyroid, [PI / 8, PI / 8, PI / 8]), { solid: true });
    expect(mesh.report.components.every((part) => part.boundaryLoops === 0)).toBe(true);
    expect(volumeOf(mesh) / (2 * PI) ** 3).toBeCloseTo(0.5, 2);
  });

  it('says why it has no surface', () => {
    const mesh = meshVolume({ values: [1, 2, 3, 4, 5, 6, 7, 8], size: 2 }, { value: 9 });
    expect(mesh.indices).toHaveLength(0);
    expect(mesh.report.warnings).toEqual(['the values run from 1 to 8, so there is no surface at 9']);
  });
});

const values = [0, 1, 2, 3, 4, 5, 6, 7];

it.each([
  [values, {}, 'invalid-option', 'an object with values and size'],
  [{ values, size: 3 }, {}, 'invalid-option', 'values has 8 numbers, but a size of 3 × 3 × 3 needs 27'],
  [{ values, size: [2, 4] }, {}, 'invalid-option', 'size must be one number or three'],
  [{ values, size: 2, spacing: [1, 0, 1] }, {}, 'invalid-option', 'spacing[1] must be a number above 0'],
  [{ values, size: 2, dims: 2 }, {}, 'invalid-option', 'unknown option "dims"'],
  [{ values: values.with(6, NaN), size: 2 }, {}, 'invalid-option', 'voxel (0, 1, 1) must be a finite number'],
  [{ values, size: 2 }, {}, 'invalid-option', 'from 0 to 7; give the value to contour, or the label'],
  [{ values, size: 2 }, { value: 1, label: 1 }, 'invalid-option', 'label without value'],
  [{ values, size: 2 }, { value: 1, tolerance: 0 }, 'invalid-option', 'tolerance must be'],
  [{ values, size: [8, 1, 1] }, { value: 2.5 }, 'invalid-option', 'at least 2 along each axis'],
  [{ values, size: [513, 512, 512] }, {}, 'limit-exceeded', '512³'],
  [{ values, size: 2, spacing: [1, 1, 101] }, {}, 'limit-exceeded', '100 times'],
])('refuses %j with %j', (given, options, code, words) => {
  expectRefusal(() => meshVolume(given, options), code, words);
});

it('refuses a surface of too many voxel faces before it is meshed', () => {
  const checks = fillVolume(new Uint8Array(112 ** 3), [112, 112, 112], (x, y, z) => (x + y + z) & 1);
  expectRefusal(() => meshVolume({ values: checks, size: 112 }), 'limit-exceeded', 'pairs of voxels');
});
