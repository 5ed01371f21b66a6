// What the tessellator of apatch/webgpu has and that of apatch/lean does without. A method or an option cannot be
// tree-shaken, so all that is in this folder reaches the rest of the backend through one object.
import narrowShader from '../../../../shaders/stages/narrow.wgsl?raw';
import partsShader from '../../../../shaders/stages/parts.wgsl?raw';
import quickFaces from '../../../../shaders/stages/quick-faces.wgsl?raw';
import triangleShader from '../../../../shaders/stages/shifted-triangle.wgsl?raw';
import { insideShaderOf } from '../../../patch/a-patch/inside.js';
import { chooseLevels } from '../../../sample/choose.js';
import type { Extras, Job } from '../job.js';
import type { Share } from '../plan.js';
import { poserOf } from '../resident.js';
import type { Run } from '../stages.js';
import { FIRST_ROW, MEMBER_WORDS } from '../tables.js';
import { bordersRecipe, planBorders, writeBorders } from './borders.js';
import { displace, withRings } from './displace/index.js';
import { formatsFor } from './formats.js';
import { motionFor, motionRecipes } from './motion.js';
import { bindSplines, planSplines, splineRecipes } from './splines.js';
import { checkTargets } from './targets.js';

const narrowRecipe = { name: 'narrow', values: { adaptive: false }, source: () => narrowShader };

/** Gives a table of members their matrices. Only a batch and a previous position read them. */
function placeMembers(words: Uint32Array, { origin }: Job, { shown }: Share): void {
  const floats = new Float32Array(words.buffer);
  for (const { matrix, index } of shown) {
    for (let row = 0, at = MEMBER_WORDS * index + FIRST_ROW; row < 3; row++) {
      floats[at++] = matrix[row];
      floats[at++] = matrix[4 + row];
      floats[at++] = matrix[8 + row];
      floats[at++] = matrix[12 + row] - origin[row];
    }
  }
}

export const extras: Extras = {
  displace,
  withRings,
  planSplines,
  planBorders,
  formatsFor,
  motionFor,
  checkTargets,
  writeBorders,
  triangleShader,
  fieldsOf: ({ fields }, { carried }) => carried.flatMap(({ name }) => fields.get(name)?.map(() => name) ?? []),
  bind(setting, job, share: Share, buffers, members, indices, reserve) {
    placeMembers(members, job, share);
    return {
      ...(setting.isNarrow && { indices: reserve('wide indices', share.rooms[1] + 2), narrow: indices }),
      ...bindSplines(job, share.programs, buffers),
      ...job.displacing?.bind(job, share, buffers),
    };
  },
  narrow({ isNarrow }, { shown, counts }: Share, run: Run) {
    if (isNarrow) run('pairs', narrowRecipe, shown.slice(0, 1), () => ({ count: Math.ceil(counts[1] / 2) }));
  },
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
  recipesFor(style, mode, { residents }) {
    const surfaces = residents.map(({ surface }) => surface);
    return [
      ...(style.isNarrow ? [narrowRecipe] : []),
      ...(surfaces.some(({ borders }) => borders) ? [bordersRecipe(style, mode)] : []),
      ...motionRecipes(style),
      ...surfaces.flatMap((surface) => poserOf(surface)?.recipes ?? []),
      ...surfaces.flatMap((surface) => (surface.sampler ? splineRecipes(surface) : [])),
    ];
  },
};
