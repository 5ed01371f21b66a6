// The ESLint rule that keeps imports pointing one way.
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { root } from './run.js';

/** The folders and files of src, lowest first. Each imports only itself and what stands in an earlier row. */
const LAYERS = [
  ['errors', 'steps'],
  ['options'],
  ['math'],
  ['mesh', 'polynomial'],
  ['schemes'],
  ['surface'],
  ['tessellate'],
  ['query', 'inspect'],
  ['shape', 'shell', 'approximate', 'algebraic'],
  ['webgpu'],
  ['io', 'adapter'],
  ['three', 'babylon'],
  ['index'],
  ['lean'],
  ['cli'],
];

/** Packages that tie their importer to a platform, or are heavy, and the one part that may import them. */
const OWNERS = [
  [/^(commander|cli-progress|piscina|webgpu)(\/|$)/, 'cli'],
  [/^(@gltf-transform|draco3dgltf|meshoptimizer)(\/|$)/, 'io'],
  [/^three(\/|$)/, 'three'],
  [/^@babylonjs\//, 'babylon'],
];

const partOf = (path) =>
  relative(join(root, 'src'), path)
    .split(sep)[0]
    .replace(/\.[jt]s$/, '');
const rowOf = (part) => LAYERS.findIndex((row) => row.includes(part));

function faultOf(file, specifier) {
  const from = partOf(file);
  if (/^apatch(\/|$)/.test(specifier)) return 'Inside src, import the module itself and not an entry point.';
  if (!specifier.startsWith('.')) {
    const owner = isBuiltin(specifier) ? 'cli' : OWNERS.find(([pattern]) => pattern.test(specifier))?.[1];
    return owner && owner !== from ? `Only src/${owner} may import ${specifier}.` : undefined;
  }
  const target = resolve(dirname(file), specifier);
  const to = partOf(target);
  if (to === '..') {
    const isShipped = ['shaders', 'package.json'].includes(relative(root, target).split(sep)[0]);
    return isShipped ? undefined : 'The library imports nothing from outside src and shaders.';
  }
  return to === from || rowOf(to) < rowOf(from) ? undefined : `${from} may not import ${to}, which is not below it.`;
}

export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const part = partOf(context.filename);
    if (rowOf(part) < 0) {
      return { Program: (node) => context.report({ node, message: `Give ${part} a layer in scripts/layers.js.` }) };
    }
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && faultOf(context.filename, source.value);
      if (message) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType': check };
  },
};
