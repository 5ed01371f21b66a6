import puppeteer from 'puppeteer';
import { findBrowser } from '../../scripts/browser.js';
import { isRoot } from '../../scripts/debian.js';

const QUIET = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Pages of the browser's own, which it loads ahead of need. They are over half the work of starting.
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,SpareRendererForSitePerProcess',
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

/**
 * Opens an address in headless Chromium with WebGPU. `errors` collects console errors, uncaught exceptions and
 * WebGPU's validation warnings.
 */
export async function openPage(url) {
  const browser = await launch();
  const close = () => browser.close();
  try {
    const [page] = await browser.pages();
    page.setDefaultTimeout(120_000);
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => {
      const isGpuFault = message.type() === 'warn' && /While (calling|encoding|validating)|WGSL/.test(message.text());
      if (message.type() === 'error' || isGpuFault) errors.push(message.text());
    });
    await page.goto(url);
    return { page, errors, close };
  } catch (error) {
    await close();
    throw error;
  }
}
