// Tries a patch on a grid, for the cases that sign tests cannot settle.
import { cross, dot, length, load, normalize, sub, vec3 } from '../math/vec3.js';
import { CORNER_1, CORNER_2 } from '../patch/header.js';
import type { Kernel } from '../patch/kernel.js';

/** The two lesser weights of the points, which are uneven, since folds start beside the corners and edges. The most telling come first. */
// prettier-ignore
const STOPS = [
  [0.004, 0.04], [0.13, 0.13], [0.28, 0.28], [0.004, 0.13], [0.004, 0.28], [0.004, 0.498], [0.04, 0.04], [0.04, 0.13],
  [0.04, 0.28], [0.04, 0.48], [0.13, 0.28], [0.13, 0.435], [0.28, 0.36],
];
const STEP = 1e-5;
/** A patch whose area at so many first points is within these bounds needs no more. None such has failed at another. */
const FIRST_PROBES = 9;
const ROOMY_LEAST = 0.3;
const ROOMY_GREATEST = 3;
const ROOMY_AGREEMENT = 0.9999;

function makePoints(): number[][] {
  const points: number[][] = [];
  for (const [least, middle] of STOPS) {
    const most = 1 - least - middle;
    for (let k = 0; k < 3; k++) {
      const turn = (w: number[]): number[] => [...w.slice(k), ...w.slice(0, k)];
      points.push(turn([least, middle, most]));
      if (middle > least && most > middle + 1e-9) points.push(turn([middle, least, most]));
    }
  }
  return [...points, [1 / 3, 1 / 3, 1 / 3]];
}

/** Barycentric triples. */
export const probePoints = Float64Array.from(makePoints().flat());
export const PROBE_COUNT = probePoints.length / 3;
/** Each point, and its neighbours in u and in v. */
const probes = Float64Array.from(
  makePoints().flatMap(([w, u, v]) => [w, u, v, w - STEP, u + STEP, v, w - STEP, u, v + STEP]),
);
const samples = /* @__PURE__ */ new Float64Array(2 * probes.length);
const [p, du, dv, n, area] = [vec3(), vec3(), vec3(), vec3(), vec3()];

/** What the probes of a patch found. */
export class Findings {
  /** The least and the greatest area of the patch for a unit of the flat face's. Negative on a fold. */
  leastArea = NaN;
  greatestArea = NaN;
  /** The least cosine between the kernel's normal and that of the points it gives. */
  agreement = NaN;
}

export function probePatch(kernel: Kernel, record: Float64Array, findings: Findings, count = FIRST_PROBES): Findings {
  kernel.evaluate(record, probes, 3 * count, samples);
  const unit = STEP * STEP * length(cross(area, load(du, record, CORNER_1), load(dv, record, CORNER_2)));
  findings.leastArea = findings.agreement = Infinity;
  findings.greatestArea = 0;
  for (let at = 0; at < 18 * count; at += 18) {
    load(p, samples, at);
    cross(area, sub(du, load(du, samples, at + 6), p), sub(dv, load(dv, samples, at + 12), p));
    normalize(load(n, samples, at + 3));
    const signed = dot(area, n);
    findings.leastArea = Math.min(findings.leastArea, signed / unit);
    findings.greatestArea = Math.max(findings.greatestArea, signed / unit);
    findings.agreement = Math.min(findings.agreement, signed / length(area));
  }
  const isRoomy =
    findings.leastArea > ROOMY_LEAST && findings.greatestArea < ROOMY_GREATEST && findings.agreement > ROOMY_AGREEMENT;
  return isRoomy || count === PROBE_COUNT ? findings : probePatch(kernel, record, findings, PROBE_COUNT);
}
