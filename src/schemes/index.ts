import { aPatch } from './a-patch/index.js';
import { aPatchCubic, type CubicAPatchOptions } from './a-patch-cubic/index.js';
import { bicubic } from './bicubic/index.js';
import { cubic } from './cubic/index.js';
import { gregory, herron } from './gregory/index.js';
import type { HermiteOptions } from './hermite/options.js';
import { nielson } from './nielson/index.js';
import { pn } from './pn/index.js';
import { quadratic } from './quadratic/index.js';
import type { Scheme } from './scheme.js';
import { peters } from './split/peters.js';
import { shirmanSequin } from './split/shirman-sequin.js';

export type SchemeName =
  | 'a-patch'
  | 'a-patch-cubic'
  | 'pn'
  | 'quadratic'
  | 'cubic'
  | 'bicubic'
  | 'nielson'
  | 'gregory'
  | 'herron'
  | 'shirman-sequin'
  | 'peters';

/** Every scheme that `buildSurface` knows by name. */
export const schemes: Record<SchemeName, Scheme> = {
  'a-patch': aPatch,
  'a-patch-cubic': aPatchCubic,
  pn,
  quadratic,
  cubic,
  bicubic,
  nielson,
  gregory,
  herron,
  'shirman-sequin': shirmanSequin,
  peters,
};

export const schemeNames = Object.freeze(Object.keys(schemes)) as readonly SchemeName[];

/** The options of `buildSurface` that only some schemes take. */
export interface SchemeOptions extends CubicAPatchOptions, HermiteOptions {
  /** Default `'a-patch'`. */
  scheme?: SchemeName;
}
