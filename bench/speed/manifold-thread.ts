// Manifold runs in a thread of its own, in turn with the other jobs. Its heap grows, which detaches a buffer, and from
// then on V8 checks every access to a typed array in that thread.
import { loadManifold, smoothWithManifold, type Triangles } from '../support/peers.js';

export interface ManifoldJob extends Triangles {
  level: number;
}

/** Resolves to false if Manifold refuses the mesh. The result is made in full, but stays in the thread. */
export type RunManifold = (job: ManifoldJob) => Promise<boolean>;

let manifold: ReturnType<typeof loadManifold> | undefined;

/** What the thread does with a message. */
export const runManifold: RunManifold = async (job) => {
  const loaded = await (manifold ??= loadManifold());
  try {
    smoothWithManifold(loaded, job, job.level);
    return true;
  } catch {
    return false;
  }
};
