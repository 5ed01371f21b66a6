// The package alone, used from Node, the command line, TypeScript and vite.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root, run } from '../run.js';
import { ALL_ENTRIES } from './entries.js';
import { createApp, install, shell } from './install.js';

const SIZE_LIMIT = 64_000;
const PEERS = ['three', '@types/three', '@babylonjs/core'];

function checkNode(app) {
  const cli = (...args) =>
    run('npx', ['--no-install', 'apatch', ...args, '--crease-angle', '180', '-q'], { cwd: app, shell });
  cpSync(join(app, 'octahedron.off'), join(app, 'copy.off'));
  cli('smooth', 'octahedron.off', '-o', 'sphere.obj');
  cli('smooth', 'octahedron.off', 'copy.off', '-o', 'pool', '--format', 'glb', '--jobs', '2');
  run(process.execPath, ['main-job.js', 'sphere.obj', 'pool/copy.glb'], { cwd: app });
}

const NODE = { module: 'nodenext', moduleResolution: 'nodenext' };
const BUNDLER = { module: 'esnext', moduleResolution: 'bundler' };
const EXACT = { exactOptionalPropertyTypes: true };

/** With the project's compiler, or with a release that the application installs. */
function checkTypes(app, files, options, release) {
  const compilerOptions = { target: 'es2022', strict: true, declaration: true, outDir: 'out', ...options };
  writeFileSync(join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  const compiler = release ? [app, 'node_modules', `typescript-${release}`] : [root, 'node_modules', 'typescript'];
  run(process.execPath, [join(...compiler, 'bin', 'tsc'), '-p', app]);
}

/** Builds a module as an application, and returns the gzipped bytes of all its scripts. */
async function bundle(app, entry) {
  const { build } = await import('vite');
  const rolldownOptions = { input: join(app, entry), preserveEntrySignatures: 'strict' };
  const { output } = await build({
    root: app,
    configFile: false,
    logLevel: 'error',
    build: { write: false, rolldownOptions },
  });
  return output.reduce((sum, { code }) => sum + (code ? gzipSync(code).length : 0), 0);
}

export async function checkBasics(name, source) {
  console.error(`Installing the ${name} package…`);
  const app = createApp(name, { template: 'app' });
  install(app, source);
  checkNode(app);
  const programs = ['small.ts', 'full.ts', 'types.ts'];
  checkTypes(app, programs, NODE);
  checkTypes(app, programs, { ...BUNDLER, ...EXACT });
  checkTypes(app, programs, { ...NODE, ...EXACT }, '5.9');
  // From before typed arrays took an argument.
  checkTypes(app, programs, { ...BUNDLER, ...EXACT }, '5.4');
  await bundle(app, 'full.ts');
  const size = await bundle(app, 'small.ts');

  // The engines come last, to show that nothing above needs them.
  for (const peer of PEERS) {
    mkdirSync(dirname(join(app, 'node_modules', peer)), { recursive: true });
    symlinkSync(join(root, 'node_modules', peer), join(app, 'node_modules', peer), 'junction');
  }
  writeFileSync(join(app, 'all.ts'), ALL_ENTRIES);
  // Other packages' declarations are not ours to mend.
  checkTypes(app, ['all.ts', 'engines.ts'], { ...NODE, skipLibCheck: true });
  checkTypes(app, ['optional.ts', 'engines.ts'], { ...BUNDLER, ...EXACT, skipLibCheck: true }, '5.9');
  await bundle(app, 'all.ts');

  console.log(
    `${name}: Node, the command line, types and vite work; apatch/lean with apatch/webgpu is ${(size / 1000).toFixed(1)} kB gzipped`,
  );
  if (size < SIZE_LIMIT) return;
  console.error(`That is over the limit of ${SIZE_LIMIT / 1000} kB.`);
  process.exitCode = 1;
}
