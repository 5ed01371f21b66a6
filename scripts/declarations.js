// Emits the type declarations. TypeScript 6 knows WebGPU itself and clashes with @webgpu/types, which older releases
// need, so the declarations reach it through `#webgpu-types`, which package.json resolves by the compiler's version.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runTool } from './run.js';

const REFERENCE = /^\/\/\/ <reference types="@webgpu\/types".*/m;
const folder = join(root, 'dist', 'types');

runTool('typescript', 'tsc', ['-p', 'tsconfig.build.json']);
for (const name of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
  const text = readFileSync(join(folder, name), 'utf8');
  if (REFERENCE.test(text)) writeFileSync(join(folder, name), text.replace(REFERENCE, "import '#webgpu-types';"));
}
writeFileSync(join(folder, 'webgpu-types.d.ts'), 'export {};\n');
writeFileSync(join(folder, 'webgpu-types-ts5.d.ts'), '/// <reference types="@webgpu/types" />\nexport {};\n');
