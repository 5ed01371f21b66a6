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
runTool('vitest', 'vitest', ['run', ...process.argv.slice(2)]);
