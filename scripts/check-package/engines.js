// The tarball beside real releases of the engines: it must install, compile and draw. No bundler is involved.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { readJson, root } from '../run.js';
import { ALL_ENTRIES, entries } from './entries.js';
import { createApp, install, pack } from './install.js';
import { isRound, withPage, withServer } from './pages.js';

const BABYLON = '@babylonjs/core';

export const OLDEST = { three: '0.160.0', [BABYLON]: '7.0.0' };
export const NEWEST = { three: '0.188.0', [BABYLON]: '9.37.1' };
export const LATEST = { three: 'latest', [BABYLON]: 'latest' };
/** Those on either side of each case in src/three/internals.ts, and the last of each of Babylon.js's older majors. */
export const MIDDLE = [
  { three: '0.169', [BABYLON]: '7' },
  { three: '0.170', [BABYLON]: '8' },
  { three: '0.174' },
  { three: '0.181' },
  { three: '0.182' },
  { three: '0.183' },
];

/** The first revision of three.js whose GPU is reached, and the first with `three/webgpu`. */
const THREE_ON_GPU = 170;
const THREE_WEBGPU = 167;
/** An octahedron's outline fills 2 / π of its ellipse. */
const COARSE = 0.7;

const versionIn = (app, name) => JSON.parse(readFileSync(join(app, 'node_modules', name, 'package.json'))).version;

/** What a user writes for a page with no bundler: a line for each entry point, and the engines'. */
function writePage(app) {
  const imports = {
    ...Object.fromEntries(entries.map(([name, file]) => [name, `/node_modules/apatch/${file}`])),
    three: '/node_modules/three/build/three.module.js',
    'three/webgpu': '/node_modules/three/build/three.webgpu.js',
    'three/addons/': '/node_modules/three/examples/jsm/',
    [`${BABYLON}/`]: `/node_modules/${BABYLON}/`,
  };
  writeFileSync(join(app, 'blank.html'), `<script type="importmap">${JSON.stringify({ imports })}</script><body>`);
}

/** Our declarations and a user's program, against this release's. The engines' own faults are not ours to mend. */
function checkTypes(app, files) {
  const options = { strict: true, target: 'es2022', module: 'esnext', moduleResolution: 'bundler', types: [] };
  const program = ts.createProgram(
    files.map((file) => join(app, file)),
    ts.convertCompilerOptionsFromJson(options, app).options,
  );
  const ours = program.getSourceFiles().filter(({ fileName }) => !/node_modules\/(?!apatch\/)/.test(fileName));
  const faults = ours.flatMap((file) => program.getSemanticDiagnostics(file));
  const host = { ...ts.sys, getCanonicalFileName: String, getNewLine: () => '\n' };
  assert.equal(faults.length, 0, ts.formatDiagnostics(faults, host));
}

function expectDrawn(name, { backends, coarse, ...smooth }, backend) {
  assert.deepEqual(new Set(backends), new Set([backend]), `${name} has the backends ${backends}, not ${backend}`);
  for (const roundness of coarse) assert.ok(roundness > 0.5 && roundness < COARSE, `${name} is not coarse: ${coarse}`);
  for (const [step, roundness] of Object.entries(smooth)) {
    assert.ok(isRound(roundness), `${name}, ${step}: the ball's roundness is ${roundness}`);
  }
}

/** Each page to draw: its module and arguments, the backend to expect, and how many warnings. */
function casesIn(app, releases) {
  const revision = Number(versionIn(app, 'three').split('.')[1]);
  const isReached = revision >= THREE_ON_GPU;
  const renderer = revision >= THREE_WEBGPU ? 'bundled' : 'add-on';
  const three = [
    ['three', 'webgl', 'cpu', 0],
    ['three', renderer, isReached ? 'gpu' : 'cpu', isReached ? 0 : 1],
  ];
  const babylon = [
    ['babylon', 'webgl', 'cpu', 0],
    ['babylon', 'webgpu', 'gpu', 0],
  ];
  return releases[BABYLON] ? [...three, ...babylon] : three;
}

/** Returns the application's folder. */
export async function checkEngines(name, releases) {
  console.error(`Installing the package beside the ${name} engines…`);
  const dependencies = { ...releases, '@types/three': releases.three };
  const app = createApp(name, { template: 'pages', manifest: { dependencies } });
  install(app, pack(), releases === LATEST);
  writeFileSync(join(app, 'all.ts'), ALL_ENTRIES);
  checkTypes(app, releases[BABYLON] ? ['three-types.ts', 'babylon-types.ts', 'all.ts'] : ['three-types.ts']);
  writePage(app);
  // Older releases of Babylon.js would fetch their shader compilers from a CDN.
  for (const tool of ['glslang', 'twgsl']) {
    cpSync(join(root, 'node_modules', BABYLON, 'assets', tool), join(app, tool), { recursive: true });
  }
  await withServer(app, (address) =>
    withPage(async (page, warnings) => {
      for (const [engine, kind, backend, warningCount] of casesIn(app, releases)) {
        const title = `${engine} ${versionIn(app, engine === 'three' ? engine : BABYLON)} on ${kind === 'webgl' ? 'WebGL' : 'WebGPU'}`;
        await page.goto(`${address}/blank.html`);
        expectDrawn(title, await page.evaluate(`import('/${engine}.js').then(({ run }) => run('${kind}'))`), backend);
        assert.equal(warnings.length, warningCount, `${title} warns: ${JSON.stringify(warnings)}`);
        console.log(`${name}: ${title} draws from the ${backend.toUpperCase()}. ${warnings.splice(0)}`);
      }
    }),
  );
  return app;
}

/** Empty packages stand for releases that do not exist yet. */
export function checkPrereleases() {
  const peers = Object.keys(readJson('package.json').peerDependencies).map((name, i) => [
    name,
    `file:${createApp(`peer-${i}`, { manifest: { name, version: '99.0.0-beta.1' } })}`,
  ]);
  const app = createApp('prereleases', { manifest: { dependencies: Object.fromEntries(peers) } });
  install(app, pack());
  console.log('prereleases: it installs beside a prerelease of each peer');
}
