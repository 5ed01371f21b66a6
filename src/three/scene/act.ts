// A figure with the covers of its meshes, and the tessellations that it has to itself.
import { shareDetail } from '../../adapter/scene/budget.js';
import type { Displacements } from '../../sample/displace/types.js';
import type { SamplingOptions } from '../../sample/options.js';
import type { Cover } from './cover.js';
import { copyCountOf, type Frame } from './frame.js';
import { Solo } from './solo.js';

export interface Act {
  /** For each copy of the figure, its parts. */
  copies: Cover[][];
  covers: Cover[];
  pose: () => void;
  /** By the materials whose maps displace them. */
  solos: Map<string, Solo>;
  /** Figures with equal layouts can be in one batch. */
  layout: string;
}

/** Shares a `triangleBudget` out, for the figures as they are now. */
export function sharesOf(acts: Act[], detail: SamplingOptions): Frame['shares'] {
  const placed = acts.map(({ copies, covers, pose }) => {
    const { figure } = covers[0];
    const scale = covers.reduce((most, { anchor }) => Math.max(most, anchor.matrixWorld.getMaxScaleOnAxis()), 0) || 1;
    pose();
    return { surface: figure.surface, copies: copyCountOf(figure), scale, displacement: displacementOf(copies[0]) };
  });
  const details = placed.length > 0 ? shareDetail(detail, placed) : [];
  return new Map(acts.map(({ covers }, i) => [covers[0].figure, details[i]]));
}

function displacementOf(parts: Cover[]): Displacements {
  const displacements = parts.flatMap((cover) => cover.displacements());
  return displacements.some(Boolean) ? displacements : null;
}

/** Tessellates for those of a figure's meshes that are visible and in no batch. */
export function showAlone({ copies, covers, pose, solos }: Act, alone: Set<Cover>, frame: Frame): void {
  const wanted = new Map<string, { shown: Cover[]; parts: Cover[] }>();
  for (const parts of copies) {
    const key = parts.map(({ hasMaps, mesh }) => hasMaps && [mesh.material].flat().map((one) => one?.uuid)).join();
    const { shown } = wanted.get(key) ?? wanted.set(key, { shown: [], parts }).get(key)!;
    shown.push(...parts.filter((cover) => alone.has(cover)));
  }
  for (const [key, solo] of solos) if (!wanted.has(key) && solos.delete(key)) solo.dispose();
  for (const [key, { shown, parts }] of wanted) {
    if (shown.length === 0) continue;
    const solo = solos.get(key) ?? solos.set(key, new Solo(covers[0].figure)).get(key)!;
    pose();
    solo.show(shown, displacementOf(parts), frame);
  }
}
