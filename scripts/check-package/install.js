// Applications outside the checkout, into which the package is installed as users install it.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, run, runTool } from '../run.js';

export const shell = process.platform === 'win32';

/** None of these loosens what npm accepts, and the last two undo any setting that does. */
const NPM = {
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_loglevel: 'error',
  npm_config_include: 'dev',
  npm_config_force: 'false',
  npm_config_legacy_peer_deps: 'false',
};

const folder = mkdtempSync(join(tmpdir(), 'apatch-package-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

let tarball;

/** The working tree's tarball, which is made and linted once. */
export function pack() {
  if (tarball) return tarball;
  run('npm', ['pack', '--loglevel=error', '--pack-destination', folder], { shell });
  tarball = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
  runTool('publint', 'publint', ['run', tarball, '--strict']);
  runTool('@arethetypeswrong/cli', 'attw', [tarball, '--profile', 'esm-only', '--format', 'table-flipped']);
  return tarball;
}

/** A new folder with a copy of `template`, a folder of test/package, and with a package.json if `manifest` is given. */
export function createApp(name, { template, manifest }) {
  const app = join(folder, name);
  mkdirSync(app);
  if (template) cpSync(join(root, 'test/package', template), app, { recursive: true });
  if (manifest) writeFileSync(join(app, 'package.json'), JSON.stringify({ name, type: 'module', ...manifest }));
  return app;
}

/** With `isFresh`, it asks the registry what a tag such as `latest` means today. */
export function install(app, source, isFresh = false) {
  const env = { ...process.env, ...NPM, npm_config_prefer_offline: `${!isFresh}` };
  run('npm', ['install', source], { cwd: app, shell, env });
}
