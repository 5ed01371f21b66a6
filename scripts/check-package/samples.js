import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parsePage } from '../../test/docs/pages.js';

/** Writes samples of docs/install.md into an application. A sample's first line is a comment with its file's name. */
export function writeSamples(app, names) {
  const { blocks } = parsePage('docs/install.md');
  for (const name of names) {
    const block = blocks.find(({ code }) => code.split('\n')[0].split(' ').includes(name));
    assert.ok(block, `docs/install.md has no sample ${name}`);
    mkdirSync(dirname(join(app, name)), { recursive: true });
    writeFileSync(join(app, name), block.code);
  }
}
