import { ApatchError } from '../../../errors.js';
import { badOption, checkKeys } from '../../../options.js';
import type { Sheet } from '../elements.js';
import type { BSpline, EstimatedSource, ImplicitSource, ParametricSource, SampledSource, SPatch } from '../types.js';
import { atlasSheet } from './atlas.js';
import { bsplineCharts, modelCharts } from './bspline.js';
import { estimatedSheet } from './estimated.js';
import { implicitSheet } from './implicit.js';
import { meshSheet } from './mesh.js';
import { parametricChart } from './parametric.js';
import { sampledSheet } from './projected.js';
import { sPatchCharts } from './s-patch.js';

type AnySource = ImplicitSource &
  SampledSource &
  EstimatedSource &
  ParametricSource & { bspline: BSpline; bsplines: BSpline[]; sPatches: SPatch[] };

/** Each kind of source, by the key that marks it, with its other keys. */
const kinds: Record<string, [string[], (source: AnySource, offset: number) => unknown]> = {
  equation: [['mesh'], implicitSheet],
  nearest: [['mesh'], sampledSheet],
  curvatures: [['mesh'], estimatedSheet],
  parametric: [['u', 'v'], (source, offset) => atlasSheet([parametricChart(source)], offset)],
  bspline: [[], ({ bspline }, offset) => atlasSheet(bsplineCharts(bspline), offset)],
  bsplines: [[], ({ bsplines }, offset) => atlasSheet(modelCharts(bsplines), offset)],
  sPatches: [[], ({ sPatches }, offset) => atlasSheet(sPatchCharts(sPatches), offset)],
  // Last, since the first three have a mesh too.
  mesh: [['creaseAngle'], meshSheet],
};

export function sheetOf(source: unknown, offset: number): Sheet {
  if (typeof source !== 'object' || source === null) throw badOption('the source', 'an object', source);
  const kind = Object.keys(kinds).find((key) => (source as Record<string, unknown>)[key] !== undefined);
  if (!kind) throw new ApatchError('invalid-option', `the source must have one of ${Object.keys(kinds).join(', ')}`);
  const [otherKeys, open] = kinds[kind];
  checkKeys(source, [kind, ...otherKeys]);
  // The network hands a sheet only the sites that it made itself.
  return open(source as AnySource, offset) as Sheet;
}
