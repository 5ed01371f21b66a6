// Scripts here run before anything is installed, so they import packages only after `installPackages`.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

/** Whether Node was started on the module at this address. */
export const isMain = (url) =>
  !!process.argv[1] && existsSync(process.argv[1]) && realpathSync(process.argv[1]) === fileURLToPath(url);

/** Runs a command to its end. If it fails, this process ends with the same status. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs a package's command through Node, which needs no shell on any platform. */
export function runTool(packageName, command, args) {
  const { bin } = readJson('node_modules', packageName, 'package.json');
  const script = typeof bin === 'string' ? bin : bin[command];
  run(process.execPath, [join(root, 'node_modules', packageName, script), ...args]);
}

/** The folder in which the user typed `npm run`, against which their file names resolve. */
export const userFolder = process.env.INIT_CWD ?? process.cwd();
