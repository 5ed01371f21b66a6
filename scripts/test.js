// node scripts/test.js quick|all [PATH…] [Vitest's options]
import { installBrowser } from './browser.js';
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
const hasPaths = parseCLI(['vitest', 'run', ...args], { allowUnknownOptions: true }).filter.length > 0;
process.env.APATCH_SUITE = hasPaths ? 'all' : suite;
runTool('vitest', 'vitest', ['run', ...args]);
