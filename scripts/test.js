// node scripts/test.js quick|all [PATH…] [Vitest's options]
import { installBrowser } from './browser.js';
import { installDrivers } from './drivers.js';
import { installPackages } from './packages.js';
import { runTool } from './run.js';

installPackages();
try {
  // The command line's tests find SwiftShader beside this browser.
  process.env.APATCH_BROWSER = await installBrowser();
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

const [suite, ...args] = process.argv.slice(2);
const { parseCLI } = await import('vitest/node');
// Files that are asked for by name run whole, slow or not.
const paths = parseCLI(['vitest', 'run', ...args], { allowUnknownOptions: true }).filter;
process.env.APATCH_SUITE = paths.length > 0 ? 'all' : suite;
if (paths.length > 0 ? paths.some((path) => /drivers|wgpu/.test(path)) : suite === 'all') installDrivers();
runTool('vitest', 'vitest', ['run', ...args]);
