// npm run check:package [-- PART...]
// Installs the package outside the checkout, as users do, and uses it. Every part but `git` takes the working tree.
import { pathToFileURL } from 'node:url';
import { installPackages } from './packages.js';
import { root } from './run.js';

installPackages();
const { checkBasics } = await import('./check-package/basics.js');
const { checkEngines, checkPrereleases, LATEST, MIDDLE, NEWEST, OLDEST } = await import('./check-package/engines.js');
const { checkNext, checkReact } = await import('./check-package/frameworks.js');
const { checkImportMap } = await import('./check-package/import-map.js');
const { pack } = await import('./check-package/install.js');

const PARTS = {
  /** Node, types and vite; the oldest and the newest engines; an import map. CI runs this one. */
  async packed() {
    await checkBasics('packed', pack());
    await checkEngines('oldest', OLDEST);
    await checkImportMap(await checkEngines('newest', NEWEST));
  },
  /** The last commit, which builds itself as it is installed. */
  git: () => checkBasics('git', `git+${pathToFileURL(root).href.replace(/\/$/, '')}`),
  /** The engines' releases in between, and whatever has been published since. */
  async releases() {
    checkPrereleases();
    for (const [i, releases] of MIDDLE.entries()) await checkEngines(`middle-${i + 1}`, releases);
    await checkEngines('latest', LATEST);
  },
  react: checkReact,
  next: checkNext,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!names.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`Usage: npm run check:package [-- ${Object.keys(PARTS).join(' | ')}]`);
  process.exit(2);
}
for (const name of names) await PARTS[name]();
