import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { openPage } from './browser.js';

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
    async expectEqualToCpu(mesh, options, sampling, workLayout = 'serial') {
      const found = await call('compare', mesh, options, sampling, workLayout);
      expect(found).toMatchObject({ finite: true, sameIndices: true });
      expect(found.position).toBeLessThanOrEqual(1);
      expect(found.degrees).toBeLessThan(0.1);
    },
    async tessellate(mesh, options, sampling) {
      const parts = await call('packed', mesh, options, sampling);
      const [positions, normals, indices] = parts.map((text) => new Uint8Array(Buffer.from(text, 'base64')).buffer);
      return {
        positions: new Float32Array(positions),
        normals: new Float32Array(normals),
        indices: new Uint32Array(indices),
      };
    },
  };
}
