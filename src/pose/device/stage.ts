// Poses one piece of a surface in a heap: a cage from the rig's pose, and then the patches from the cage.
import { Lasting } from '../../backend/gpu/encoders.js';
import type { Recipe } from '../../backend/gpu/recipes.js';
import type { PoseStage } from '../../backend/gpu/resident.js';
import { diagonalOf, type Bounds } from '../../math/bounds.js';
import type { Surface } from '../../surface/surface.js';
import type { Deformer } from '../deformer.js';
import type { Stance, Streams } from '../poses.js';
import { NetPosing, netRecipes } from './net.js';
import { Skinning, skinRecipes } from './skin.js';
import type { Site } from './tables.js';

/** A rig's last pose. With `streams`, the stance is that at rest. */
export interface Held {
  stance: Stance;
  streams?: Streams;
  /** It holds the stance's vertices. */
  bounds: Bounds;
}

/** A subdivision surface has its own for the patches. */
export const poseRecipes = (surface: Surface): Recipe[] => [
  ...skinRecipes,
  ...(surface.sampler ? [] : netRecipes(surface)),
];

export function createStage(site: Site, deformer: Deformer, held: Held): PoseStage {
  const { surface, splines } = site.resident;
  const skinning = new Skinning(site, deformer);
  const net = splines ? undefined : new NetPosing(site, deformer, diagonalOf(skinning.restBox));
  const patches = splines ?? net!;
  const posed = new Lasting();
  return {
    lists: net?.lists,
    record(recorder, job) {
      if (!posed.isDue(job, surface.version)) return;
      skinning.record(recorder, job.slot, patches.cage, held.stance, held.bounds, held.streams);
      patches.refine(recorder);
    },
  };
}
