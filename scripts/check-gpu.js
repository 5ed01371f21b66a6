// npm run check:gpu. The program is test/drivers/check.js.
import { bundleWithLibrary } from './bundle.js';
import { installPackages } from './packages.js';
import { run, userFolder } from './run.js';

installPackages();
const program = await bundleWithLibrary('test/drivers/check.js', 'out/check-gpu');
run(process.execPath, [program, ...process.argv.slice(2)], { cwd: userFolder });
