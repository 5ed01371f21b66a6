// The dispatches of one job of one chunk. Each serves all its instances, so their number does not depend on how many there are.
import type { Buffers } from './buffers.js';
import type { Job, Setting } from './job.js';
import type { Instance, Share } from './plan.js';
import { boundsRecipe, cameraRecipes, cornersRecipe, costOf, drawsRecipe, hasCurvature } from './recipes.js';
import { indicesRecipe, samplesRecipe, stitchRecipe, TRIAL_COST, type Recipe } from './recipes.js';
import { SUBMISSION_COST, type Recorder } from './recorder.js';
import type { List, Lists } from './resident.js';
import { WORD, type Bindings } from './structs.js';
import { ITEM_COUNT, RUN_WORDS, SLICE, SLICE_COUNT, WORK_HEAD, workTable } from './tables.js';
import { STORAGE } from './usage.js';

/** What writing a triangle costs, as a share of a plain sample. */
const TRIANGLE_COST = 1 / 8;

export interface Extent {
  /** Of each item, in plain samples, on average. */
  cost?: number;
  /** For a recipe with portions: the samples or triangles of all faces, and the most that one can have. */
  total?: number;
  most?: number;
  /**
   * The goal of work that need be done only once. The device then clears its count of items, so that it does not matter
   * whether a caller's encoder is submitted.
   */
  goal?: unknown;
}

const dueOf = ({ isMoved, resident }: Instance): Lists | undefined => (isMoved ? resident.all : resident.due);

/** Runs a recipe over a list of each instance, and returns how many items they have. */
export type Run = (
  name: string,
  recipe: Recipe,
  instances: Instance[],
  listOf: (instance: Instance) => List | undefined,
  extent?: Extent,
) => number;

export interface Stages {
  /** Estimates the `unknown` residents' faces, culls, and fills `starts`. It yields after each search for a step that fits. */
  chooseLevels(unknown: Instance[]): Generator<void>;
  /** The corner vertices from the control points, each kernel's samples, and then the copies along creases and seams. */
  writeVertices(): void;
  /** The triangles, and the draws that take them. They depend on the levels alone, for which `goal` stands. */
  writeIndices(goal: unknown): void;
}

/** `kept` holds a camera's tables of work from job to job. */
export function stagesOf(
  setting: Setting,
  job: Job,
  share: Share,
  buffers: Buffers,
  recorder: Recorder,
  bindings: Bindings,
  kept: Map<string, Uint32Array>,
): Stages {
  const { programs, shown, counts, faceCount } = share;
  const run: Run = (name, recipe, instances, listOf, { cost = 0, total = 0, most = 0, goal } = {}) => {
    const isKept = job.isCamera && instances === shown;
    if (isKept && !kept.has(name)) kept.set(name, workTable(instances, listOf).slice());
    const words = isKept ? kept.get(name)! : workTable(instances, listOf);
    const count = words[ITEM_COUNT];
    const portion = +recipe.values.portion;
    const spillRoom = most > portion ? Math.floor(total / portion) : 0;
    // With room for every instance, even if none has such items yet, so that no later frame needs a new buffer.
    const length = WORK_HEAD + RUN_WORDS * (share.all.length + spillRoom);
    const slices = job.encoder ? 1 : Math.min(count, Math.ceil((cost * count) / SUBMISSION_COST)) || 1;
    for (let slice = 0; slice < slices; slice++) {
      const items = Math.ceil(count / slices);
      recorder.spend((cost * count) / slices || 0);
      words[SLICE] = slice;
      words[SLICE_COUNT] = slices;
      const work = (bindings.work = buffers.write(`${name} ${job.slot}`, words, STORAGE, length, goal));
      const spills = spillRoom && Math.min(spillRoom, items * Math.floor(most / portion));
      recorder.dispatch(recipe, items, bindings);
      recorder.dispatch(recipe, spills, bindings, 2);
      if (spills || goal) recorder.resets.push([work, WORD * (goal ? ITEM_COUNT + 1 : 1)]);
    }
    return count;
  };

  return {
    *chooseLevels(unknown) {
      const [demand, fit, measure, sumBlocks, scanBlocks, refit] = cameraRecipes(job);
      for (const program of programs) {
        const listOf = ({ resident }: Instance): List | undefined => resident.all.faces.get(program.key);
        run(`bounds ${program.key}`, boundsRecipe(program), unknown, listOf, { cost: TRIAL_COST });
      }
      const count = run('faces', job.displacing?.demand ?? demand, shown, ({ resident }) => ({
        count: resident.piece.faces.length,
      }));
      const again = (recipe: Recipe, items = count): void => recorder.dispatch(recipe, items, bindings);
      again(fit);
      yield;
      if (refit) again(refit);
      yield;
      again(measure);
      again(sumBlocks, share.blockSize);
      again(scanBlocks, share.blockSize);
    },

    writeVertices() {
      job.displacing?.writeVertices(job, share, run);
      const listsOf = (instance: Instance): Lists | undefined =>
        job.displacing?.has(instance) ? undefined : dueOf(instance);
      const byKernel = hasCurvature(setting.layout);
      for (const program of programs.slice(0, byKernel ? undefined : 1)) {
        const key = byKernel ? program.key : '';
        const listOf = (instance: Instance): List | undefined => listsOf(instance)?.corners.get(key);
        run(`corners ${key}`, cornersRecipe(setting, job, program), shown, listOf);
      }
      if (job.level === 1) return;
      const most = (Math.ceil(job.level) + 2) ** 2 / 2;
      for (const program of programs) {
        const extent = { cost: (costOf(setting.layout, program) * counts[0]) / faceCount, total: counts[0], most };
        const listOf = (instance: Instance): List | undefined => listsOf(instance)?.faces.get(program.key);
        run(program.key, samplesRecipe(setting, job, program), shown, listOf, extent);
      }
      run('copies', stitchRecipe(setting, job), shown, (instance) => {
        const { stripSides, edgeCount } = instance.resident.piece;
        return dueOf(instance) && { count: stripSides.length - edgeCount };
      });
      setting.extras?.writeBorders(setting, job, share, run, listsOf);
    },

    writeIndices(goal) {
      const total = counts[1] / 3;
      run('triangles', indicesRecipe(setting, job), shown, ({ resident }) => ({ count: resident.piece.count }), {
        cost: (TRIANGLE_COST * total) / faceCount,
        total,
        most: Math.ceil(job.level) ** 2,
        goal: job.encoder && !job.isCamera ? goal : undefined,
      });
      if (bindings.draws) recorder.dispatch(drawsRecipe(job), share.ranges.length / 2, bindings);
      setting.extras?.narrow(setting, share, run);
    },
  };
}
