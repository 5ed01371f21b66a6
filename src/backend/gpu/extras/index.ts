// What the tessellator of apatch/webgpu has and that of apatch/lean does without. A method or an option cannot be
// tree-shaken, so all that is in this folder reaches the rest of the backend through one object.
import narrowShader from '../../../../shaders/stages/narrow.wgsl?raw';
import partsShader from '../../../../shaders/stages/parts.wgsl?raw';
import quickFaces from '../../../../shaders/stages/quick-faces.wgsl?raw';
import triangleShader from '../../../../shaders/stages/shifted-triangle.wgsl?raw';
import { insideShaderOf } from '../../../patch/a-patch/inside.js';
import { chooseLevels } from '../../../sample/choose.js';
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
  triangleShader,
  facesShaderOf: (kernel, cuts) =>
    kernel.hasParts ? partsShader : cuts ? insideShaderOf(kernel)?.concat(quickFaces) : undefined,
  isSolo: ({ placement }, options) =>
    !(placement ?? options.vertexBuffer ?? options.indexBuffer ?? options.displacement),
  chooseLevels({ residents, all }, sampling, within) {
    // Hidden members count too, so that showing one changes no other.
    const copies = new Map<object, number>();
    for (const { resident } of sampling.triangleBudget ? all : [])
      copies.set(resident, (copies.get(resident) ?? 0) + 1);
    const subjects = residents.map((resident) => ({
      surface: resident.surface,
      piece: resident.piece,
      copies: copies.get(resident) ?? 1,
    }));
    return chooseLevels(subjects, sampling, within);
  },
  recipesFor: (style, mode, surfaces) => [
    ...(style.isNarrow ? [narrowRecipe] : []),
    ...(surfaces.some((surface) => surface.borders) ? [borders.recipe(style, mode)] : []),
    ...motionRecipes(style),
    ...surfaces.flatMap((surface) => poserOf(surface)?.recipes ?? []),
    ...surfaces.flatMap((surface) => (surface.sampler ? splineRecipes(surface) : [])),
  ],
};
