import { mkdtemp, rm } from 'node:fs/promises';
import { createServer as createHttpServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import puppeteer from 'puppeteer';
import { createServer as createViteServer } from 'vite';
import { alias } from '../../aliases.js';
import { findBrowser, isRoot } from '../../scripts/browser.js';
import { compactShaders } from '../../scripts/compact-shaders.js';
import { root } from '../../scripts/run.js';

const QUIET = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

// With fewer of these, compute works but presenting to a canvas loses the device.
const SWIFTSHADER = [
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
];

async function launch() {
  const executablePath = await findBrowser();
  if (!executablePath) throw new Error('No browser found: run `npm test`, which installs one, or set APATCH_BROWSER');
  const adapter = process.env.APATCH_GPU === 'hardware' ? ['--enable-gpu'] : SWIFTSHADER;
  const args = ['--enable-unsafe-webgpu', ...adapter, ...QUIET, ...(isRoot ? ['--no-sandbox'] : [])];
  return puppeteer.launch({ executablePath, args, protocolTimeout: 600_000 });
}

function serveSources(cacheDir, httpServer) {
  return createViteServer({
    root,
    cacheDir,
    configFile: false,
    logLevel: 'warn',
    appType: 'mpa',
    resolve: { alias },
    // The shaders that are tested are the ones that ship.
    plugins: [compactShaders],
    server: { middlewareMode: true, watch: null, hmr: { server: httpServer } },
    // A package discovered late would reload the page in mid-test. Only CommonJS packages need listing.
    optimizeDeps: { noDiscovery: true, include: ['bunny', 'teapot', 'gl-matrix'] },
  });
}

/**
 * Opens a path of the repository in headless Chromium with WebGPU. `errors` collects console errors, uncaught
 * exceptions and WebGPU's validation warnings. In the page, `import('/src/index.ts')` loads the library.
 * `beforeLoad` runs in the page ahead of its own scripts.
 */
export async function openPage(path, { beforeLoad } = {}) {
  const cleanups = [];
  const close = async () => {
    while (cleanups.length > 0) await cleanups.pop()();
  };
  try {
    // Test files run side by side, so each server has its own cache and a port picked by the system.
    const cacheDir = await mkdtemp(join(tmpdir(), 'apatch-vite-'));
    cleanups.push(() => rm(cacheDir, { recursive: true, force: true }));
    const server = createHttpServer();
    cleanups.push(() => server.close().closeAllConnections());
    const vite = await serveSources(cacheDir, server);
    cleanups.push(() => vite.close());
    server.on('request', vite.middlewares);
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));

    const browser = await launch();
    cleanups.push(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => {
      const isGpuFault = message.type() === 'warn' && /While (calling|encoding|validating)|WGSL/.test(message.text());
      if (message.type() === 'error' || isGpuFault) errors.push(message.text());
    });
    if (beforeLoad) await page.evaluateOnNewDocument(beforeLoad);
    await page.goto(new URL(path, `http://127.0.0.1:${server.address().port}/`).href);
    return { page, errors, close };
  } catch (error) {
    await close();
    throw error;
  }
}
