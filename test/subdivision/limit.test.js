// The two schemes against plain repeated subdivision, and against OpenSubdiv where it can be built.
import { readFileSync } from 'node:fs';
import { buildSurface, tessellate } from 'apatch';
import { readMesh } from 'apatch/io';
import { describe, expect, it } from 'vitest';
import { degrees } from '../support/measure.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { slow } from '../support/suite.js';
import { casesWhere } from './cages.js';
import { deviationOf, hasOracle, oracleOf, verticesOf } from './oracle.js';
import { limitOf, trianglesOf } from './reference.js';

const LEVEL = 16;

function sample(mesh, options, level = LEVEL) {
  const fine = tessellate(buildSurface(mesh, options), { level });
  return { ...fine, uvs: fine.attributes.uv?.values };
}

/** Whether the samples are vertices of the subdivided cage too. Those of other polygons lie between. */
const isOnLattice = (mesh, scheme) => scheme === 'loop' || mesh.faceSizes.every((size) => size === 4);

function referenceOf(mesh, scheme) {
  if (isOnLattice(mesh, scheme)) return verticesOf(trianglesOf(limitOf(mesh, scheme, Math.log2(LEVEL))));
  return trianglesOf(limitOf(mesh, scheme, Math.log2(LEVEL) + 1));
}

function expectNear(found, truth) {
  const { distance, uvError = 0 } = deviationOf(found, truth, 5e-4);
  expect(distance).toBeLessThan(5e-4);
  expect(uvError).toBeLessThan(1e-3);
}

/** A few cages of each kind. */
const QUICK =
  /^(cube|tetrahedron|prism of 5|open grid|pole of [28] |border vertex of 3|crease loop round|corners at|three faces|UV seams at)/;
const isQuick = ({ name }) => QUICK.test(name);

/** Distances to the slivers round a large pole are slow to find, so such a cage has a share of its vertices measured. */
function matchesReference(_, scheme, mesh) {
  const found = sample(mesh, { scheme });
  if (mesh.indices.length > 1000) found.positions = found.positions.filter((_, i) => Math.floor(i / 3) % 37 === 0);
  expectNear(found, referenceOf(mesh, scheme));
}

describe('the surface is the limit of repeated subdivision', () => {
  it.each(casesWhere(isQuick))('%s, %s', matchesReference);
  slow(it.each(casesWhere((cage) => !isQuick(cage))))('%s, %s', matchesReference);

  it.each(casesWhere(({ regular }) => regular))('to rounding on the regular %s, %s', (_, scheme, mesh) => {
    expect(deviationOf(sample(mesh, { scheme }), referenceOf(mesh, scheme)).distance).toBeLessThan(1e-13);
  });

  it.each(casesWhere(({ sharp, manifold, large, name }) => !sharp && manifold && !large && !/collapsed/.test(name)))(
    'with its normal at the vertices of the %s, %s',
    (_, scheme, mesh) => {
      const { positions, normals } = sample(mesh, { scheme }, 1);
      const keyOf = (point) => [...point].map((x) => Math.round(1e6 * x + 0.123)).join();
      const truth = new Map();
      for (const { corners } of limitOf(mesh, scheme, 1))
        for (const { position, normal } of corners) truth.set(keyOf(position), normal);
      for (let i = 0; i < positions.length; i += 3) {
        const key = keyOf(positions.subarray(i, i + 3));
        expect(truth.has(key)).toBe(true);
        if (truth.get(key)) expect(degrees(normals.subarray(i, i + 3), truth.get(key))).toBeLessThan(1e-6);
      }
    },
  );
});

describe.skipIf(!hasOracle)('the surface is OpenSubdiv’s', () => {
  slow(it.each(casesWhere(({ large }) => !large)))('%s, %s', (_, scheme, mesh) =>
    expectNear(sample(mesh, { scheme }), oracleOf(mesh, scheme, 4 * LEVEL)),
  );

  it.each(casesWhere(({ regular }) => regular))('to 1e-6 on the regular %s, %s', (_, scheme, mesh) => {
    const truth = verticesOf(oracleOf(mesh, scheme, LEVEL));
    expect(deviationOf(sample(mesh, { scheme }), truth).distance).toBeLessThan(1e-6);
  });

  slow(
    it.skipIf(!hasShared).each([
      ['spot-cage.obj', 'catmull-clark'],
      ['suzanne.obj', 'catmull-clark'],
      ['spot-600.obj', 'loop'],
    ]),
  )('on %s, %s', async (name, scheme) => {
    const path = sharedPath('meshes', name);
    const mesh = await readMesh(readFileSync(path), { name });
    expectNear(sample(mesh, { scheme, ignoreNormals: true }), oracleOf(path, scheme, 2 * LEVEL));
  });
});
