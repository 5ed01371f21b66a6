// What the search and the mesher could not settle, as a report says it.
import type { Vec3 } from '../../math/vec3.js';
import { showPlace } from '../../schemes/hermite/point.js';
import type { EquationReport } from '../algebraic/result.js';
import { KNOTTED } from './octree.js';
import type { Knot } from './search.js';

/** A singular curve is sampled at one in so many of its cells. */
const CELLS_PER_SAMPLE = 16;

type Position = [number, number, number];

const positionOf = (p: Vec3): Position => [p[0], p[1], p[2]];
const near = (p: Vec3): string => `near ${showPlace(positionOf(p))}`;

const centreOf = ({ centres }: Knot): Position =>
  [0, 1, 2].map((k) => centres.reduce((sum, p) => sum + p[k], 0) / centres.length) as Position;

export function singularitiesOf(knots: Knot[]): Pick<EquationReport, 'singularPoints' | 'singularCurves'> {
  const singular = knots.filter(({ state, isThin }) => state === KNOTTED && !isThin);
  const curves = singular.filter(({ isPoint }) => !isPoint);
  return {
    singularPoints: singular.filter(({ isPoint }) => isPoint).map(centreOf),
    singularCurves: curves.map(({ centres }) => centres.filter((_, i) => i % CELLS_PER_SAMPLE === 0).map(positionOf)),
  };
}

/** `gap` is a place without a value or a zero, and `stray` one where a face is out of tolerance. */
export function warningsOf(knots: Knot[], gap?: Vec3, stray?: Vec3): string[] {
  const warnings: string[] = [];
  if (gap) warnings.push(`nothing is drawn ${near(gap)}, where the field has a pole or a jump, or is undefined`);
  const sheet = knots.find(({ isThin }) => isThin);
  if (sheet) {
    const detail = `detail finer than ${sheet.width.toPrecision(2)}`;
    warnings.push(`${detail} is not resolved ${near(sheet.centres[0])}, where sheets touch or lie very close`);
  }
  if (stray) warnings.push(`the tolerance is not met ${near(stray)}, where the surface is too rough to follow`);
  return warnings;
}
