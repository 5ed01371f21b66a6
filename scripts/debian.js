import { spawnSync } from 'node:child_process';
import { run } from './run.js';

export const isRoot = process.getuid?.() === 0;

export const canInstall = () => isRoot && spawnSync('apt-get', ['--version']).status === 0;

export function installSystemPackages(names) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['update'], { env });
  run('apt-get', ['install', '--yes', '--no-install-recommends', ...names], { env });
}
