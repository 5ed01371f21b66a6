import { finish } from '../steps.js';
import { Surface, type SurfaceUpdate } from '../surface/surface.js';
import type { Classified } from './classify.js';
import type { Classification, Method, Pose } from './model.js';
import { poseTable } from './pose.js';
import { applyUpdate } from './update.js';

/** A surface that a scheme has filled, and fills again when it is moved. */
export class PosableSurface extends Surface {
  readonly method: Method;
  readonly classification: Classification;
  readonly pose: Pose;

  constructor(method: Method, { classification, pose, table }: Classified) {
    super(method.scheme.kinds, table);
    this.method = method;
    this.classification = classification;
    this.pose = pose;
  }

  override update(update: SurfaceUpdate): void {
    const { method, classification, pose, table } = this;
    const changed = applyUpdate(pose, classification.topology, update);
    this.markChanged(finish(poseTable(method, classification, pose, table, changed)));
  }
}
