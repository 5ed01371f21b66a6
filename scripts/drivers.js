// What test/drivers needs besides a browser: Deno, for its wgpu, and Mesa's lavapipe. `node scripts/drivers.js` installs
// Deno in out/, and as root lavapipe too.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { canInstall, installSystemPackages } from './debian.js';
import { isMain, root, run } from './run.js';

/** It is 95 MB, and only the exhaustive suite needs it, so it is no dependency of the package. */
const DENO_VERSION = '2.9.6';
const denoFolder = join(root, 'out', `deno-${DENO_VERSION}`);
const MANIFESTS = '/usr/share/vulkan/icd.d';

const listOf = (folder) => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []);

/** The program itself, which npm keeps in a package for this platform. */
export const findDeno = () =>
  listOf(join(denoFolder, 'node_modules', '@deno'))
    .flatMap(listOf)
    .find((path) => /[\\/]deno(\.exe)?$/.test(path));

/** The path of its Vulkan manifest. */
export const findLavapipe = () =>
  process.env.APATCH_LAVAPIPE || listOf(MANIFESTS).findLast((path) => /lvp_icd.*\.json$/.test(path));

export function installDrivers() {
  if (!findDeno()) {
    console.error('Installing Deno for the tests on wgpu…');
    const quiet = ['--no-save', '--no-package-lock', '--ignore-scripts', '--no-audit', '--no-fund'];
    run('npm', ['install', '--prefix', denoFolder, ...quiet, `deno@${DENO_VERSION}`], {
      shell: process.platform === 'win32',
    });
  }
  if (!findLavapipe() && canInstall()) {
    console.error('Installing lavapipe for the tests on wgpu…');
    installSystemPackages(['mesa-vulkan-drivers', 'libvulkan1']);
  }
}

if (isMain(import.meta.url)) installDrivers();
