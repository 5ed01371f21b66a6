import { aPatch } from './a-patch/index.js';
import type { Scheme } from './scheme.js';

/** Every scheme that `buildSurface` knows by name. */
export const schemes = {
  'a-patch': aPatch,
} satisfies Record<string, Scheme>;

export type SchemeName = keyof typeof schemes;

export const schemeNames = Object.freeze(Object.keys(schemes)) as readonly SchemeName[];

/** The options of `buildSurface` that only some schemes take. */
export interface SchemeOptions {
  /** Default `'a-patch'`. */
  scheme?: SchemeName;
}
