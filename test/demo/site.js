// The gallery as it is published: built, and served as plain files from a folder below the root.
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { build } from 'vite';
import { root } from '../../scripts/run.js';

const FOLDER = '/some/deep/folder/';
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

export async function publish() {
  const outDir = await mkdtemp(join(tmpdir(), 'apatch-gallery-'));
  const remove = () => rm(outDir, { recursive: true, force: true });
  try {
    await build({ root: join(root, 'demo'), logLevel: 'error', build: { outDir, reportCompressedSize: false } });
  } catch (error) {
    await remove();
    throw error;
  }
  const names = await readdir(outDir, { recursive: true });
  const files = new Map([[FOLDER, 'index.html'], ...names.map((name) => [FOLDER + name.replaceAll('\\', '/'), name])]);
  const server = createServer(async ({ url }, response) => {
    const file = files.get(url.split('?')[0]);
    if (!file) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' });
    response.end(await readFile(join(outDir, file)));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}${FOLDER}`,
    close() {
      server.close().closeAllConnections();
      return remove();
    },
  };
}
