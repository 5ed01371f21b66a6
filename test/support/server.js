import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { createServer as createHttpServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer as createViteServer } from 'vite';
import { alias } from '../../aliases.js';
import { root } from '../../scripts/run.js';

/** Serves the repository. In the page at `blankPage`, `import('/src/index.ts')` loads the library. */
export async function serveSources() {
  // Runs may overlap, so each has its own cache and a port picked by the system.
  const cacheDir = await mkdtemp(join(tmpdir(), 'apatch-vite-'));
  const server = createHttpServer();
  const vite = await createViteServer({
    root,
    cacheDir,
    // With the package's plugins, the shaders and the WebAssembly that are tested are the ones that ship.
    configFile: join(root, 'vite.config.ts'),
    logLevel: 'warn',
    appType: 'mpa',
    resolve: { alias },
    server: { middlewareMode: true, watch: null, hmr: { server } },
    // A package discovered late would reload the page in mid-test. Only CommonJS packages need listing.
    optimizeDeps: { noDiscovery: true, include: ['bunny', 'teapot', 'gl-matrix', 'jpeg-js', 'pngjs/browser.js'] },
  });
  server.on('request', vite.middlewares);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    blankPage: `http://127.0.0.1:${server.address().port}/test/support/blank.html`,
    async close() {
      await vite.close();
      server.close().closeAllConnections();
      await rm(cacheDir, { recursive: true, force: true });
    },
  };
}

/** Vitest's global setup. With one server for all test files, each source is compiled once. */
export async function setup(project) {
  const { blankPage, close } = await serveSources();
  project.provide('blankPage', blankPage);
  // The first file that needs the package builds it in here, for all.
  await mkdir(join(root, 'out'), { recursive: true });
  const builds = await mkdtemp(join(root, 'out/test-builds-'));
  project.provide('builds', builds);
  return () => Promise.all([close(), rm(builds, { recursive: true })]);
}
