// What the tessellator of apatch/webgpu has and that of apatch/lean does without. A method or an option cannot be
// tree-shaken, so all that is in this folder reaches the rest of the backend through one object.
import narrowShader from '../../../../shaders/stages/narrow.wgsl?raw';
import partsShader from '../../../../shaders/stages/parts.wgsl?raw';
import type { Extras } from '../job.js';
import { poserOf } from '../resident.js';
import { borders } from './borders.js';
import { displace, withRings } from './displace/index.js';
import { formatsFor } from './formats.js';
import { motionFor, motionRecipes } from './motion.js';
import { splineRecipes, splines } from './splines.js';
import { checkTargets } from './targets.js';

const narrowRecipe = { name: 'narrow', values: { adaptive: false }, source: () => narrowShader };

export const extras: Extras = {
  displace,
  withRings,
  splines,
  borders,
  formatsFor,
  motionFor,
  checkTargets,
  narrowRecipe,
  partsShader,
  recipesFor: (style, mode, surfaces) => [
    ...(style.isNarrow ? [narrowRecipe] : []),
    ...(surfaces.some((surface) => surface.borders) ? [borders.recipe(style, mode)] : []),
    ...motionRecipes(style),
    ...surfaces.flatMap((surface) => poserOf(surface)?.recipes ?? []),
    ...surfaces.flatMap((surface) => (surface.sampler ? splineRecipes(surface) : [])),
  ],
};
