import { readJson } from '../run.js';

/** Each entry point's name, and its file within the package. */
export const entries = Object.entries(readJson('package.json').exports).flatMap(([path, { default: file }]) =>
  file ? [[`apatch${path.slice(1)}`, file.slice(2)]] : [],
);

/** A module that exports all of them. */
export const ALL_ENTRIES = entries.map(([name], i) => `export * as entry${i} from '${name}';\n`).join('');
