// Surfaces whose scheme puts one patch through the corners of each triangle.
import { everything } from '../mesh/regions.js';
import type { Survey } from '../mesh/survey.js';
import type { Scheme } from '../schemes/scheme.js';
import { finish, stage } from '../steps.js';
import type { SurfaceReport } from '../surface/report.js';
import { Surface, type SurfaceUpdate } from '../surface/surface.js';
import type { Builder } from './builder.js';
import { classify, type Classified } from './classify.js';
import type { Fit } from './fit.js';
import type { Classification, Method, Pose } from './model.js';
import { poseTable } from './pose.js';
import { applyUpdate } from './update.js';

/** Degrees. It keeps the edges of a box, and rounds a limb of seven sides. */
export const CREASE_ANGLE = 60;

export interface Data extends Classified {
  fit?: string;
}

export class InterpolatingSurface extends Surface {
  readonly method: Method;
  readonly classification: Classification;
  readonly pose: Pose;

  constructor(method: Method, { classification, pose, table }: Classified) {
    const { name, kinds, exactKind } = method.scheme;
    super(name, table.net.exactFaces ? [...kinds, exactKind!] : kinds, table);
    this.method = method;
    this.classification = classification;
    this.pose = pose;
    Object.assign(this, method.survey?.equip(table.net));
  }

  protected override makeReport(): SurfaceReport {
    return { ...super.makeReport(), ...this.method.survey?.report(this.table.net) };
  }

  override update(update: SurfaceUpdate): void {
    const { method, classification, pose, table } = this;
    this.poser?.yieldTo(update);
    const changed = applyUpdate(pose, classification.topology, update);
    this.markChanged(finish(poseTable(method, classification, pose, table, changed)));
  }

  override toData(): Data {
    const { method, classification, pose, table } = this;
    return { fit: method.fit?.name, classification, pose, table };
  }
}

export function interpolating(scheme: Scheme, fits: readonly Fit[], survey?: Survey): Builder<Data> {
  const methodOf = (name?: string): Method => ({ scheme, survey, fit: fits.find((fit) => fit.name === name) });
  return {
    name: scheme.name,
    options: scheme.options,
    fits: ['interpolate', ...fits.map(({ name }) => name)],

    *build(input, { fit, creaseAngle, ...others }, options) {
      const method = methodOf(fit);
      const settings = {
        creaseAngle: creaseAngle ?? method.fit?.creaseAngle ?? CREASE_ANGLE,
        byEvidence: survey && !method.fit && creaseAngle === undefined,
        projects: scheme.exactKind && !method.fit,
        ...others,
      };
      const classified = yield* stage(0, 0.45, classify(method, input, settings, options));
      // The callers hold the input to the end, and the net has its own copy of these.
      input.positions = new Float64Array();
      input.indices = new Int32Array();
      const { classification, pose, table } = classified;
      const vertices = everything(table.net, table.net.vertexCount);
      yield* stage(0.45, 1, scheme.pose(table.net, table.patches, vertices, classification.rules, pose.state));
      return new InterpolatingSurface(method, classified);
    },

    restore(data) {
      const method = methodOf(data.fit);
      return method.fit?.name === data.fit ? new InterpolatingSurface(method, data) : undefined;
    },
  };
}
