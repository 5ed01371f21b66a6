// Publishes docs as the folder `manual` of the gallery, and serves it there in development.
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { root } from '../run.js';
import { renderPage } from './page.js';

const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
};

const read = (path, encoding) => readFileSync(join(root, path), encoding);

/** By its path in the site, a function that makes each file. */
function manualFiles() {
  const names = readdirSync(join(root, 'docs')).flatMap((file) => (file.endsWith('.md') ? file.slice(0, -3) : []));
  const page = (name) => renderPage(name, read(`docs/${name}.md`, 'utf8'), read('docs/index.md', 'utf8'));
  return new Map([
    ...names.map((name) => [`manual/${name}.html`, () => page(name)]),
    ...readdirSync(join(root, 'docs/images')).map((file) => [
      `manual/images/${file}`,
      () => read(`docs/images/${file}`),
    ]),
    ['manual/manual.css', () => read('scripts/manual/manual.css')],
    ['manual/icon.svg', () => read('demo/page/icon.svg')],
  ]);
}

export const manual = () => ({
  name: 'manual',
  generateBundle() {
    for (const [fileName, make] of manualFiles()) this.emitFile({ type: 'asset', fileName, source: make() });
  },
  configureServer({ middlewares }) {
    middlewares.use('/manual', ({ url }, response) => {
      const [path] = url.split('?');
      if (path === '/') return response.writeHead(302, { location: '/manual/index.html' }).end();
      const content = manualFiles().get(`manual${path}`)?.();
      if (!content) return response.writeHead(404).end();
      response.writeHead(200, { 'content-type': TYPES[extname(path)] }).end(content);
    });
  },
});
