// Emits the type declarations, and fits them to their users' compilers. TypeScript 6 knows WebGPU itself and clashes with
// @webgpu/types, which older releases need, so the declarations reach it through `#webgpu-types`, which package.json
// resolves by the compiler's version.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { normalizePath } from 'vite';
import { readJson, root, runTool } from './run.js';
import { allowUndefined } from './types/optional.js';
import { importTypedArrays, typedArrayModule } from './types/typed-arrays.js';

const REFERENCE = /^\/\/\/ <reference types="@webgpu\/types".*/m;
const folder = join(root, 'dist', 'types');
const pathOf = (...parts) => normalizePath(join(...parts));

rmSync(folder, { recursive: true, force: true });
runTool('typescript', 'tsc', ['-p', 'tsconfig.build.json']);
const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
const entries = Object.values(readJson('package.json').exports).flatMap(({ types }) =>
  types ? pathOf(root, types) : [],
);
for (const [path, text] of allowUndefined(
  names.map((name) => pathOf(folder, name)),
  entries,
)) {
  writeFileSync(path, importTypedArrays(text.replace(REFERENCE, "import '#webgpu-types';")));
}
writeFileSync(join(folder, 'webgpu-types.d.ts'), 'export {};\n');
writeFileSync(join(folder, 'webgpu-types-ts5.d.ts'), '/// <reference types="@webgpu/types" />\nexport {};\n');
writeFileSync(join(folder, 'typed-arrays.d.ts'), typedArrayModule(true));
writeFileSync(join(folder, 'typed-arrays-plain.d.ts'), typedArrayModule(false));
