// Spends a budget of triangles where a relief needs them. The search takes seconds, so it runs where Cancel can stop it.
import { countTessellation, tessellate, unpackSurface, type Mesh, type PackedSurface } from 'apatch';
import { count } from '../page/figures.js';
import { displacementOf, type Settings } from '../scenes/displace-recipe.js';
import { serve } from './serve.js';

/** Samples to a pattern's period that show all of it. */
const SAMPLES = 24;
const COARSER = 1.15;

export interface BudgetRequest {
  surface: PackedSurface;
  settings?: Settings;
  origin: readonly number[];
  triangleBudget: number;
}

export interface Budgeted {
  mesh: Mesh;
  /** For a pattern: the finest that the budget allows. */
  spacing?: number;
}

serve<BudgetRequest, Budgeted>(({ settings, origin, triangleBudget, ...request }) => {
  const surface = unpackSurface(request.surface);
  const faces = surface.faceKinds.length;
  if (faces > triangleBudget) {
    throw new Error(`The model has ${count(faces)} triangles already. Allow more than that, or spread them evenly.`);
  }
  let spacing: number | undefined;
  const optionsOf = (): { displacement?: ReturnType<typeof displacementOf> } => ({
    displacement: settings && displacementOf({ ...settings, spacing }, origin),
  });
  if (settings && 'pattern' in settings.relief) {
    const { min, max } = surface.bounds;
    const diagonal = Math.hypot(...max.map((high, k) => high - min[k]));
    // No edge then needs more than the highest level.
    spacing = +Math.max(settings.period / SAMPLES, diagonal / 500).toPrecision(3);
    const least = (): number => countTessellation(surface, { tolerance: diagonal, ...optionsOf() }).indexCount / 3;
    while (spacing < diagonal && least() > triangleBudget) spacing = +(spacing * COARSER).toPrecision(3);
  }
  return { mesh: tessellate(surface, { triangleBudget, ...optionsOf() }), spacing };
});
