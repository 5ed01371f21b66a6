import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root, run } from './run.js';

/** Installs the locked packages, unless each is already there in its locked version. */
export function installPackages() {
  const { dependencies, devDependencies } = readJson('package.json');
  const { packages } = readJson('package-lock.json');
  const isInstalled = (name) =>
    existsSync(join(root, 'node_modules', name, 'package.json')) &&
    readJson('node_modules', name, 'package.json').version === packages[`node_modules/${name}`]?.version;
  // npm writes this file last, so an interrupted install lacks it.
  const finished = existsSync(join(root, 'node_modules', '.package-lock.json'));
  if (finished && Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) return;

  console.error('Installing packages…');
  // No package needs its install script, and ours would only build what the caller builds next.
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  run('npm', args, { shell: process.platform === 'win32' });
}
