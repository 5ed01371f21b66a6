// The vite plugins that work on WGSL.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { normalizePath, parseSync, runnerImport, Visitor, type Plugin } from 'vite';
import { minify } from './minify.ts';
import { pack } from './pack.ts';

const root = join(import.meta.dirname, '../..');
const PROGRAMS = 'virtual:simd-programs';
const SHADERS = 'virtual:shaders';

function readAll(folder: string, extension: string): Map<string, string> {
  const names = readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' });
  const paths = names.filter((name) => name.endsWith(extension)).map((name) => normalizePath(join(root, folder, name)));
  return new Map(paths.sort().map((path) => [path, readFileSync(path, 'utf8')]));
}

/**
 * The names that TypeScript may write into WGSL. They can come only from a string, or from a schema, whose keys are in
 * capitals. A file that never speaks of shaders or schemas is passed over, as its messages would keep many names long.
 */
export function wordsOf(scripts: Map<string, string>): Set<string> {
  const texts: string[] = [];
  const visitor = new Visitor({
    Literal: ({ value }) => void (typeof value === 'string' && texts.push(value)),
    TemplateElement: ({ value }) => void texts.push(value.cooked ?? ''),
    Property: ({ key }) => void (key.type === 'Identifier' && /^[A-Z]/.test(key.name) && texts.push(key.name)),
  });
  for (const [path, source] of scripts) {
    if (/shader|schema|wgsl/i.test(source)) visitor.visit(parseSync(path, source).program);
  }
  return new Set(texts.join(' ').match(/\w+/g));
}

/**
 * Minifies what is imported from the folder `shaders`. All of it goes into one module, where an application keeps the
 * shaders that it uses side by side, and so compresses them better.
 */
export function compactShaders(): Plugin {
  let shaders: Map<string, string> | undefined;
  const nameOf = (path: string): string => `${basename(path, '.wgsl').replaceAll('-', '_')}_shader`;
  return {
    name: 'compact-shaders',
    enforce: 'pre',
    resolveId: (id) => (id === SHADERS ? `\0${id}` : undefined),
    load(id) {
      if (id !== `\0${SHADERS}` && !id.endsWith('.wgsl?raw')) return;
      shaders ??= minify(readAll('shaders', '.wgsl'), wordsOf(readAll('src', '.ts')));
      const path = normalizePath(id.slice(0, -'?raw'.length));
      if (shaders.has(path)) return `export { ${nameOf(path)} as default } from '${SHADERS}';`;
      if (id !== `\0${SHADERS}`) return;
      return [...shaders].map(([path, code]) => `export const ${nameOf(path)} = ${JSON.stringify(code)};\n`).join('');
    },
  };
}

async function writePrograms(): Promise<{ code: string; dependencies: string[] }> {
  // A kernel's shader is put together by its TypeScript, so that has to run.
  const path = join(root, 'scripts/wgsl/kernels.ts');
  const { module, dependencies } = await runnerImport<typeof import('./kernels.ts')>(path, { root, logLevel: 'warn' });
  const all = Object.values(module.KERNELS).flat();
  const [singles, doubles] = (['float32', 'float64'] as const).map((precision) =>
    pack(all.map((kernel) => module.compileKernel(kernel, precision))),
  );
  const lines = Object.entries(module.KERNELS).map(([name, kernels]) => {
    const entries = kernels.map((kernel) => {
      const [single, double] = [singles, doubles].map((programs) => JSON.stringify(programs[all.indexOf(kernel)].text));
      const both = `float32: { text: ${single}, abbreviations: singles }, float64: { text: ${double}, abbreviations: doubles }`;
      return `${JSON.stringify(kernel.name)}: { ${both} }`;
    });
    return `export const ${name} = { ${entries.join()} };\n`;
  });
  for (const [name, [{ abbreviations }]] of Object.entries({ singles, doubles }))
    lines.unshift(`const ${name} = ${JSON.stringify(abbreviations)};\n`);
  return { code: lines.join(''), dependencies: [path, ...dependencies] };
}

/** Provides the kernels as WebAssembly. Whatever builds or serves `src` needs it. */
export function simdPrograms(): Plugin {
  let written: ReturnType<typeof writePrograms> | undefined;
  return {
    name: 'simd-programs',
    resolveId: (id) => (id === PROGRAMS ? `\0${id}` : undefined),
    async load(id) {
      if (id !== `\0${PROGRAMS}`) return;
      const { code, dependencies } = await (written ??= writePrograms());
      for (const file of dependencies) this.addWatchFile(file);
      return code;
    },
    watchChange: () => (written = undefined),
  };
}
