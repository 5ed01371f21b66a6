import { tessellate } from 'apatch';
import { meshImplicit, meshRational } from 'apatch/algebraic';
import { approximateSurface } from 'apatch/approximate';
import { expect, it } from 'vitest';
import { topology, vertexError } from './measure.js';
import { cone, elbow, hyperboloid, nested, SLAB, sphere, torus } from './surfaces.js';

it.each([
  ['an implicit torus', meshImplicit, torus.text, torus.f, 2],
  ['two close spheres', meshImplicit, nested.text, nested.f, 2],
  ['a rational sphere', meshRational, sphere.map, sphere.f, 2],
  ['a rational hyperboloid', meshRational, hyperboloid.map, hyperboloid.f, 3],
  ['the elbow, across its seams', meshRational, elbow.map, elbow.f, 6],
])('turns %s into cubic patches', (_, meshWith, given, f, box) => {
  const coarse = meshWith(given, { box, tolerance: box });
  const tolerance = box / 10_000;
  const { surface, converged, levels } = approximateSurface(coarse.source, { tolerance, featureSize: box });
  expect(converged).toBe(true);
  expect(levels.length).toBeLessThan(2000);
  const fine = tessellate(surface, { level: 3 });
  expect(vertexError(fine, f)).toBeLessThan(tolerance);
  expect(topology(fine).parts).toEqual(topology(coarse).parts);
});

it('hands on singular points', () => {
  const { source } = meshImplicit(cone.text, { box: SLAB, tolerance: 1 });
  expect(approximateSurface(source, { featureSize: 1 })).toMatchObject({
    converged: true,
    singularPoints: [[0, 0, 0]],
  });
});

it('finds points at the very edge of a patch', () => {
  const coefficients = [0, 0, 0, 1, 0, 1, 0, 1, 1, 0, 0, 1, 1, 1, 1, 1];
  const { source } = meshRational({ form: 'tensor', degrees: [1, 1], coefficients }, { tolerance: 1 });
  const { surface, converged, singularPoints } = approximateSurface(source, {
    angle: 0.05,
    tolerance: 1e-5,
    featureSize: 1,
  });
  expect([converged, singularPoints]).toEqual([true, []]);
  expect(vertexError(tessellate(surface, { level: 3 }), (x, y, z) => z - x * y)).toBeLessThan(1e-5);
});

it('can be posted to another thread, where its normals and curvatures still make patches', () => {
  const mesh = structuredClone(meshRational(sphere.map, { box: 2, tolerance: 1 }));
  const { surface } = approximateSurface({ mesh, curvatures: mesh.curvatures });
  expect(vertexError(tessellate(surface, { level: 3 }), sphere.f)).toBeLessThan(1e-4);
});
