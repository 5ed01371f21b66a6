import { bundleLibrary, bundleProgram } from './bundle.js';
import { installPackages } from './packages.js';
import { run, userFolder } from './run.js';

installPackages();
await bundleLibrary();
const program = await bundleProgram('bench/main.ts', 'out/bench-program');
run(process.execPath, [program, ...process.argv.slice(2)], { cwd: userFolder });
