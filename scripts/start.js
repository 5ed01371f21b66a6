// Smooths the teapot with the command line. Arguments go to `apatch smooth`: npm start -- --level 16
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleLibrary } from './bundle.js';
import { installPackages } from './packages.js';
import { root, run } from './run.js';

installPackages();
await bundleLibrary();

const { writeMesh } = await import('apatch/io');
const { default: teapot } = await import('teapot');
const input = join('out', 'teapot.obj');
const mesh = { positions: teapot.positions.flat(), indices: teapot.cells.flat() };
mkdirSync(join(root, 'out'), { recursive: true });
writeFileSync(join(root, input), await writeMesh(mesh, { format: 'obj' }));

const args = ['smooth', input, '-o', join('out', 'teapot-smooth.obj'), ...process.argv.slice(2)];
console.error(`> apatch ${args.join(' ')}`);
run(process.execPath, [join('dist', 'cli.js'), ...args]);
