// The ESLint rules that keep imports pointing one way: between the parts of src, and between the folders around it.
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { root } from './run.js';

/** The parts of src, and those that each may import besides what they may. */
const BELOW = {
  errors: [],
  steps: [],
  proxies: [],
  options: ['errors'],
  pace: ['options', 'steps'],
  math: ['pace', 'proxies'],
  mesh: ['math'],
  patch: ['mesh'],
  surface: ['patch'],
  // What fills the patch table and what reads it do not know each other.
  survey: ['patch'],
  schemes: ['survey'],
  build: ['schemes', 'surface'],
  sample: ['surface'],
  query: ['sample'],
  'backend/cpu': ['sample'],
  'backend/gpu': ['sample'],
  pose: ['build', 'backend/gpu'],
  parallel: ['build', 'backend/cpu'],
  shape: ['build', 'query'],
  generate: ['build', 'query', 'backend/cpu'],
  io: ['build', 'backend/cpu'],
  adapter: ['pose', 'query', 'backend/cpu'],
  three: ['adapter'],
  babylon: ['adapter'],
  index: ['parallel', 'query'],
  lean: ['index', 'backend/gpu'],
  cli: ['index', 'backend/gpu', 'generate', 'io'],
};

/** Packages that tie their importer to a platform, or are heavy, and the one part that may import them. */
const OWNERS = [
  [/^(commander|cli-progress|piscina|webgpu|pngjs|jpeg-js)(\/|$)/, 'cli'],
  [/^(@gltf-transform|draco3dgltf|meshoptimizer)(\/|$)/, 'io'],
  [/^three(\/|$)/, 'three'],
  [/^@babylonjs\//, 'babylon'],
];

/** The folders of programs, each of which may import those before it. The gallery runs the speed benchmark. */
const FOLDERS = ['bench', 'demo', 'test'];

/** A rule's listeners, which report what `faultOf(specifier)` has to say about any kind of import. */
export function onImports(context, faultOf) {
  const check = ({ source }) => {
    const specifier = source?.quasis?.length === 1 ? source.quasis[0].value.cooked : source?.value;
    const message = typeof specifier === 'string' && faultOf(specifier);
    if (message) context.report({ node: source, message });
  };
  return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType': check };
}

const folderOf = (path) => relative(root, path).split(sep)[0];

function partOf(path) {
  const [first, second] = relative(join(root, 'src'), path).split(sep);
  return first === 'backend' ? `${first}/${second}` : first.replace(/\.[jt]s$/, '');
}

const mayImport = (from, to) => from === to || BELOW[from].some((part) => mayImport(part, to));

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
    const isShipped = ['shaders', 'package.json'].includes(folderOf(target));
    return isShipped ? undefined : 'The library imports nothing from outside src and shaders.';
  }
  return mayImport(from, to) ? undefined : `${from} may not import ${to}, which is not below it.`;
}

export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const part = partOf(context.filename);
    if (!Object.hasOwn(BELOW, part)) {
      return { Program: (node) => context.report({ node, message: `Give ${part} a layer in scripts/layers.js.` }) };
    }
    return onImports(context, (specifier) => faultOf(context.filename, specifier));
  },
};

export const folders = {
  meta: { type: 'problem', schema: [] },
  create: (context) =>
    onImports(context, (specifier) => {
      if (!specifier.startsWith('.')) return undefined;
      const [from, to] = [context.filename, resolve(dirname(context.filename), specifier)].map(folderOf);
      return FOLDERS.indexOf(to) > FOLDERS.indexOf(from) && `${from} may not import ${to}, which is not below it.`;
    }),
};
