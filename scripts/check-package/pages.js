// Serves an application's folder as any static server does, and looks at its pages in Chromium.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { roundnessOf } from '../../test/package/pages/roundness.js';
import { openPage } from '../../test/support/browser.js';
import { installBrowser } from '../browser.js';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };
/** How long a page may take to show its ball, in milliseconds. It only catches hangs. */
const PATIENCE = 120_000;

export const isRound = (roundness) => Math.abs(roundness - 1) < 0.03;

/** Runs `work(address)` while the folder is served. */
export async function withServer(folder, work) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    const body = await readFile(join(folder, pathname)).catch(() => {});
    const missing = pathname === '/favicon.ico' ? 204 : 404;
    response.writeHead(body ? 200 : missing, { 'content-type': TYPES[extname(pathname)] ?? 'text/plain' }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await work(`http://127.0.0.1:${server.address().port}`);
  } finally {
    server.close().closeAllConnections();
  }
}

/** Runs `work(page, warnings)`, where the list takes the package's own warnings. Any error in the page fails it. */
export async function withPage(work) {
  await installBrowser();
  const { page, errors, close } = await openPage('about:blank');
  const warnings = [];
  page.on(
    'console',
    (message) => message.type() === 'warn' && /^apatch/.test(message.text()) && warnings.push(message.text()),
  );
  try {
    await work(page, warnings);
    assert.equal(errors.length, 0, 'the page had errors');
  } finally {
    for (const error of new Set(errors)) console.error(`In the page: ${error}`);
    await close();
  }
}

/** Waits until the page's canvas, as the user sees it, shows a round ball. */
export async function expectBall(page) {
  const canvas = await page.waitForSelector('canvas');
  let roundness;
  for (const end = Date.now() + PATIENCE; Date.now() < end; await setTimeout(250)) {
    const png = await canvas.screenshot({ encoding: 'base64' });
    const picture = `fetch('data:image/png;base64,${png}').then((response) => response.blob()).then(createImageBitmap)`;
    roundness = await page.evaluate(`${picture}.then(${roundnessOf})`);
    if (isRound(roundness)) return;
  }
  assert.fail(`${page.url()} shows no ball: its roundness is ${roundness}`);
}
