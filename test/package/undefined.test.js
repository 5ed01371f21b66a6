// The published types let any optional option be undefined, so that must mean the same as leaving it out.
import { buildSurface, closestPoint, evaluate, raycast, schemeNames, tessellate } from 'apatch';
import { meshImplicit, meshRational } from 'apatch/algebraic';
import { approximateSurface } from 'apatch/approximate';
import { readMesh, writeMesh } from 'apatch/io';
import { buildShell } from 'apatch/shell';
import { createSmoothMesh } from 'apatch/three';
import { expect, test } from 'vitest';
import { icosahedron } from '../support/fixtures.js';

const mesh = icosahedron();
const surface = buildSurface(mesh);
const file = await writeMesh(mesh, { format: 'obj' });
const shapeOf = (surface) => tessellate(surface, { level: 2 }).positions;
const saddle = (u, v) => [u, v, u * v];

/** A refusal lists the options that there are. */
async function optionsOf(job) {
  const { message } = await (async () => job({ unheardOf: 1 }))().catch((error) => error);
  return /the options are (.*)/.exec(message)[1].split(', ');
}

const builds = schemeNames.map((scheme) => [scheme, (options) => shapeOf(buildSurface(mesh, { ...options, scheme }))]);
const buildOptions = (await Promise.all(builds.map(([, job]) => optionsOf(job)))).flat();

test.each([
  ...builds,
  ['tessellate', (options) => tessellate(surface, options)],
  ['raycast', (options) => raycast(surface, [0, 0, 0], [1, 2, 3], options)],
  ['closestPoint', (options) => closestPoint(surface, [1, 2, 3], options)],
  ['evaluate', (options) => evaluate(surface, [0], [0.2, 0.3, 0.5], options)],
  ['readMesh', (options) => readMesh(file, options)],
  ['writeMesh', (options) => writeMesh(mesh, { ...options, format: 'ply' })],
  ['buildShell', (options) => shapeOf(buildShell(mesh, { ...options, thickness: 0.1 }))],
  ['approximateSurface', (options) => shapeOf(approximateSurface({ parametric: saddle }, options).surface)],
  ['meshImplicit', (options) => meshImplicit('x + y = z', { ...options, box: 1 }).positions],
  ['meshRational', (options) => meshRational(['s', 't', 's + t', '1'], { ...options, box: 1 }).positions],
  [
    'three.js',
    async (options) => (await createSmoothMesh({ render() {} }, surface, undefined, options)).geometry.index.array,
  ],
])('undefined is no option: %s', async (_, job) => {
  const blanks = Object.fromEntries([...(await optionsOf(job)), ...buildOptions].map((name) => [name, undefined]));
  expect(await job(blanks)).toEqual(await job({}));
});
