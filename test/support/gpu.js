import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { openPage } from './browser.js';
import { slowCases } from './suite.js';

/** Hardware takes the parallel layout, and software adapters the serial one. */
export const BOTH_LAYOUTS = ['parallel', 'serial'];

/** The layouts in which a comparison runs unless it names one. */
export const workLayouts = ['parallel', ...slowCases(['serial'])];

/** The names of a surface's kinds of patch that no face of any of the surfaces has. */
export const kindsMissingFrom = (surfaces) =>
  surfaces[0].kindNames.filter((_, kind) => !surfaces.some(({ faceKinds }) => faceKinds.includes(kind)));

/** Checks what `differences` found in the page. */
export function expectNoDifference(found, message) {
  expect(found, message).toMatchObject({ finite: true, sameIndices: true });
  expect(found.position, message).toBeLessThan(1);
  expect(found.degrees, message).toBeLessThan(0.1);
}

/** The arrays that the page's `packed` sent. */
export function unpack(parts) {
  const [positions, normals, indices] = parts.map((text) => new Uint8Array(Buffer.from(text, 'base64')).buffer);
  return {
    positions: new Float32Array(positions),
    normals: new Float32Array(normals),
    indices: new Uint32Array(indices),
  };
}

/** Opens a page for a test file, with a module loaded as `window.gpu`. A console error fails the test it came in. */
export function useGpuPage(module = '/test/support/gpu-page.js') {
  let session;
  beforeAll(async () => {
    session = await openPage(inject('blankPage'));
    await session.page.evaluate(`import(${JSON.stringify(module)}).then((module) => { window.gpu = module; })`);
  });
  afterEach(() => expect(session.errors.splice(0)).toEqual([]));
  afterAll(() => session?.close());

  const evaluate = (...args) => session.page.evaluate(...args);
  const call = (name, ...args) => evaluate((name, args) => window.gpu[name](...args), name, args);
  return {
    evaluate,
    call,
    async expectEqualToCpu(mesh, options, sampling, named = workLayouts) {
      const layouts = [named].flat();
      const found = await call('compare', mesh, options, sampling, layouts);
      layouts.forEach((layout, i) => expectNoDifference(found[i], `in the ${layout} layout`));
    },
    tessellate: async (mesh, options, sampling, workLayout) =>
      unpack(await call('packed', mesh, options, sampling, workLayout)),
  };
}
