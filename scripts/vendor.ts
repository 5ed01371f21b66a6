// The packages that the library runs are built into dist/vendor. A page then needs no entry for them in its import map,
// and a bundler meets neither their CommonJS nor their imports of Node.
import type { Plugin } from 'vite';
import manifest from '../package.json' with { type: 'json' };

/** Only its types are the user's: `apatch/gltf` takes a document from any copy of it. */
const BUILT_IN = ['@gltf-transform/core'];

const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
  (name) => !BUILT_IN.includes(name),
);

/** Node's modules, the peers and the dependencies, subpaths included. What is in `devDependencies` is built in. */
export const isExternal = (id: string): boolean =>
  id.startsWith('node:') || external.some((name) => id === name || id.startsWith(`${name}/`));

/** npm and some hosts leave out any folder that is called node_modules. */
export const fileNameOf = ({ name }: { name: string }): string => `${name.replace(/^.*node_modules\//, 'vendor/')}.js`;

/** Under Node, Draco's loaders read their WebAssembly from disk, unless they are handed the bytes, as we do. */
export function dracoWithoutNode(): Plugin {
  return {
    name: 'draco-without-node',
    transform: {
      filter: { id: /draco_\w+_nodejs\.js$/ },
      handler: (code) => code.replace(/require\("node:fs"\)|\b__dirname\b|\b__filename\b/g, 'undefined'),
    },
  };
}
