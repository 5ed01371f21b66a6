// Every scheme that `buildSurface` knows by name.
import { square } from '../patch/spline/square.js';
import { triangle } from '../patch/spline/triangle.js';
import { aPatchCubic, type CubicAPatchOptions } from '../schemes/a-patch-cubic/index.js';
import { aPatch } from '../schemes/a-patch/index.js';
import { bicubic } from '../schemes/bicubic/index.js';
import { cubic } from '../schemes/cubic/index.js';
import { gregory, gregoryCharrot, herron } from '../schemes/gregory/index.js';
import { hansford } from '../schemes/hansford/index.js';
import type { HermiteOptions } from '../schemes/hermite/options.js';
import { hagenPottmann } from '../schemes/hagen-pottmann/index.js';
import { nielson } from '../schemes/nielson/index.js';
import { piper } from '../schemes/piper/index.js';
import { pn } from '../schemes/pn/index.js';
import { projecting } from '../schemes/projected/index.js';
import { quadratic } from '../schemes/quadratic/index.js';
import { relieved } from '../schemes/relief/index.js';
import type { Scheme } from '../schemes/scheme.js';
import { peters } from '../schemes/split/peters.js';
import { shirmanSequin } from '../schemes/split/shirman-sequin.js';
import { survey } from '../survey/index.js';
import type { Builder, Maker } from './builder.js';
import { choosing } from './choose.js';
import { approximate } from './fit.js';
import { interpolating } from './interpolating.js';
import type { SubdivisionOptions } from './options.js';
import { selecting } from './selecting.js';
import { subdividing } from './subdivided.js';
import { surveyed } from './surveyed.js';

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
  | 'gregory-charrot'
  | 'shirman-sequin'
  | 'peters'
  | 'piper'
  | 'hansford'
  | 'hagen-pottmann'
  | 'catmull-clark'
  | 'loop';

const INTERPOLATING: Scheme[] = [
  /* @__PURE__ */ relieved(/* @__PURE__ */ projecting(aPatch)),
  /* @__PURE__ */ relieved(aPatchCubic),
  pn,
  quadratic,
  cubic,
  bicubic,
  nielson,
  gregory,
  herron,
  gregoryCharrot,
  shirmanSequin,
  peters,
  piper,
  hansford,
  hagenPottmann,
];

/** @internal */
export const builders: readonly Builder[] = /* @__PURE__ */ (() => [
  ...INTERPOLATING.map((scheme) => selecting(interpolating(scheme, [approximate], survey), scheme)),
  subdividing('catmull-clark', square),
  subdividing('loop', triangle),
])();

export const schemeNames = /* @__PURE__ */ Object.freeze(
  /* @__PURE__ */ builders.map(({ name }) => name as SchemeName),
);

/** @internal */
export const schemeChoices = /* @__PURE__ */ (() => [...schemeNames, 'auto'] as const)();

const builderOf = (name: SchemeName): Builder => builders[schemeNames.indexOf(name)];

/** @internal */
export const makerOf = (name: SchemeName | 'auto'): Maker =>
  name === 'auto'
    ? choosing(makerOf('a-patch'), makerOf('catmull-clark'))
    : surveyed(builderOf(name), subdivides(name));

/** Whether a scheme takes the mesh as a cage to subdivide, or may. */
export const subdivides = (name?: SchemeName | 'auto'): boolean =>
  name === 'catmull-clark' || name === 'loop' || name === 'auto';

/** The options of `buildSurface` that only some schemes take. */
export interface SchemeOptions extends CubicAPatchOptions, HermiteOptions, SubdivisionOptions {
  /**
   * Default `'a-patch'`. `'auto'` takes `catmull-clark` for a subdivision cage and `a-patch` for the rest, and
   * `report.scheme` says which. Its choice may improve between releases.
   */
  scheme?: SchemeName | 'auto';
}
