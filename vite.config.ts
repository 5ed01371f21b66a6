import { readFileSync } from 'node:fs';
import { defineConfig, type Plugin } from 'vite';
import { entries } from './aliases.js';

/** A gap stays between two words and between two operators. A `${value}` is a word that may start with a minus. */
function closeGaps(code: string): string {
  const isWord = /^[\w$]/;
  const isOperator = /^[-+*/%&|^<>=!$]/;
  const tokens = code.match(/\$\{\w+\}|\w+|\S|\s+/g) ?? [];
  const isNeeded = (i: number): boolean =>
    [isWord, isOperator].some((kind) => kind.test(tokens[i - 1] ?? '') && kind.test(tokens[i + 1] ?? ''));
  return tokens.map((token, i) => token.trim() || (isNeeded(i) ? ' ' : '')).join('');
}

/** Drops comments and spaces, since an application's minifier does not look into strings. */
const compactShaders: Plugin = {
  name: 'compact-shaders',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('.wgsl?raw')) return;
    const source = readFileSync(id.slice(0, -'?raw'.length), 'utf8');
    const parts = source.replace(/\/\*[^]*?\*\/|\/\/.*/g, '').split(/(#.*)/);
    const compact = parts.map((part, i) => (i % 2 === 0 ? closeGaps(part) : `${part.trim()}\n`));
    return `export default ${JSON.stringify(compact.join(''))};`;
  },
};

export default defineConfig({
  plugins: [compactShaders],
  build: {
    lib: { entry: entries, formats: ['es'] },
    target: 'es2022',
    minify: false,
    rolldownOptions: {
      // Every package stays a dependency, subpaths included.
      external: (id: string): boolean => !/^(\.|\/|\0|[A-Za-z]:[\\/]|src\/)/.test(id),
      // With a file for each module, `sideEffects: false` lets an application drop the ones it does not use.
      // V8 compiles a top-level `const` into the code that uses it, which makes the kernels a quarter faster.
      output: { preserveModules: true, topLevelVar: false },
    },
  },
  logLevel: 'warn',
});
