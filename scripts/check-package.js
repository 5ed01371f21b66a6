// npm run check:package [-- packed | git]
// Installs the package outside the checkout, as users do, and uses it from Node, TypeScript and vite.
// The packed install holds the working tree, and the git install holds the last commit.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { installPackages } from './packages.js';
import { readJson, root, run, runTool } from './run.js';

const SIZE_LIMIT = 64_000;
const PEERS = ['three', '@types/three', '@babylonjs/core'];
const shell = process.platform === 'win32';

const folder = mkdtempSync(join(tmpdir(), 'apatch-package-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

function pack() {
  run('npm', ['pack', '--loglevel=error', '--pack-destination', folder], { shell });
  const tarball = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
  runTool('publint', 'publint', ['run', tarball, '--strict']);
  runTool('@arethetypeswrong/cli', 'attw', [tarball, '--profile', 'esm-only', '--format', 'table-flipped']);
  return tarball;
}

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

async function check(name, source) {
  console.error(`Installing the ${name} package…`);
  const app = join(folder, name);
  cpSync(join(root, 'test/package/app'), app, { recursive: true });
  run('npm', ['install', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error', source], {
    cwd: app,
    shell,
  });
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
  const subpaths = Object.keys(readJson('package.json').exports).filter((path) => !path.endsWith('.json'));
  writeFileSync(
    join(app, 'all.ts'),
    subpaths.map((path, i) => `export * as entry${i} from 'apatch${path.slice(1)}';\n`).join(''),
  );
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

installPackages();
const sources = { packed: pack, git: () => `git+${pathToFileURL(root).href.replace(/\/$/, '')}` };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sources);
if (!names.every((name) => Object.hasOwn(sources, name))) {
  console.error('Usage: npm run check:package [-- packed | git]');
  process.exit(2);
}
for (const name of names) await check(name, sources[name]());
