// The detail of each mesh of a file, from options that are meant for the whole of it.
import { shareBudget, type PlacedSurface } from '../backend/cpu/scene-budget.js';
import { overBudget } from '../sample/budget.js';
import type { SamplingOptions } from '../sample/options.js';

export class SceneDetail {
  /** With a budget no mesh can be tessellated until all are built, and `settle` has been called. */
  readonly isShared: boolean;
  /** In the scene's units, unless it is a percentage. */
  tolerance: SamplingOptions['tolerance'];
  private readonly options: SamplingOptions;
  private readonly surfaces: PlacedSurface[] = [];

  constructor(options: SamplingOptions) {
    this.options = options;
    this.tolerance = options.tolerance;
    this.isShared = options.triangleBudget !== undefined;
  }

  /** Refuses a budget that the input is over, before anything is built. */
  admit(triangles: number): void {
    const { triangleBudget = Infinity } = this.options;
    if (triangles > triangleBudget) throw overBudget(triangleBudget, triangles);
  }

  add(placed: PlacedSurface): void {
    if (this.isShared) this.surfaces.push(placed);
  }

  /** `fixed` triangles are left as they are. */
  settle(fixed: number): void {
    if (this.isShared) this.tolerance = shareBudget(this.surfaces.splice(0), this.options, fixed);
  }

  /** For a mesh whose unit is `scale` in the scene's. */
  at(scale: number): SamplingOptions {
    const { tolerance } = this;
    const own = typeof tolerance === 'number' ? tolerance / scale : tolerance;
    return { ...this.options, triangleBudget: undefined, tolerance: own };
  }
}
