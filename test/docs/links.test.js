import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/run.js';
import { pages, parsePage } from './pages.js';

const localTargets = ({ path, targets }) =>
  targets
    .filter((target) => !/^[a-z]+:/.test(target))
    .map((target) => {
      const [file, anchor] = decodeURI(target).split('#');
      return { target, anchor, file: file ? posix.join(posix.dirname(path), file) : path };
    });

function resolves({ file, anchor }) {
  if (file.startsWith('..') || !existsSync(join(root, file))) return false;
  return !anchor || !file.endsWith('.md') || parsePage(file).anchors.includes(anchor);
}

const broken = (page) => localTargets(page).flatMap((link) => (resolves(link) ? [] : link.target));

test.each(pages.map((page) => [page.path, page]))('the links and pictures of %s resolve', (_, page) => {
  expect(broken(page)).toEqual([]);
});

test('a missing page, heading or picture is noticed', () => {
  const text = '[a](none.md) [b](cli.md#none) [c](cli.md#errors) ![d](none.png) <img src="none.jpg">';
  expect(broken(parsePage('docs/a.md', text))).toEqual(['none.md', 'cli.md#none', 'none.png', 'none.jpg']);
});

test('the README or the contents list every page, and some page shows every picture', () => {
  const filesOf = (page) => localTargets(page).map(({ file }) => file);
  const listed = pages.filter(({ path }) => ['README.md', 'docs/index.md'].includes(path)).flatMap(filesOf);
  const shown = pages.flatMap(filesOf);
  const pictures = readdirSync(join(root, 'docs/images')).map((name) => `docs/images/${name}`);
  expect([
    ...pages.map(({ path }) => path).filter((path) => path !== 'README.md' && !listed.includes(path)),
    ...pictures.filter((path) => !shown.includes(path)),
  ]).toEqual([]);
});
