// What the search and the mesher could not settle, as a report says it.
import type { Vec3 } from '../../math/vec3.js';
import { showPlace } from '../../schemes/hermite/point.js';
import type { EquationReport } from '../algebraic/result.js';
import type { Knot } from './knots.js';

/** A singular curve is sampled at one in so many of its cells. */
const CELLS_PER_SAMPLE = 16;

type Position = [number, number, number];

const positionOf = (p: Vec3): Position => [p[0], p[1], p[2]];
const near = (p: Vec3): string => `near ${showPlace(positionOf(p))}`;

const centreOf = ({ centres }: Knot): Position =>
  [0, 1, 2].map((k) => centres.reduce((sum, p) => sum + p[k], 0) / centres.length) as Position;

export function singularitiesOf(knots: Knot[]): Pick<EquationReport, 'singularPoints' | 'singularCurves'> {
  const singular = knots.filter(({ isSingular }) => isSingular);
  const curves = singular.filter(({ isPoint }) => !isPoint);
  return {
    singularPoints: singular.filter(({ isPoint }) => isPoint).map(centreOf),
    singularCurves: curves.map(({ centres }) => centres.filter((_, i) => i % CELLS_PER_SAMPLE === 0).map(positionOf)),
  };
}

interface Troubles {
  /** What is known of the field's poles, jumps and undefined regions, in words. */
  flaws: string[];
  /** A place without a value or a zero. */
  gap?: Vec3;
  isOpenSolid: boolean;
  /** A place where a face is out of tolerance. */
  stray?: Vec3;
}

export function warningsOf(knots: Knot[], { flaws, gap, isOpenSolid, stray }: Troubles): string[] {
  const warnings = [...flaws];
  if (gap && (isOpenSolid || flaws.length === 0)) {
    const effect = isOpenSolid ? 'the solid is left open' : 'nothing is drawn';
    warnings.push(`${effect} ${near(gap)}, where the field has a pole or a jump, or is undefined`);
  }
  const sheet = knots.find(({ isThin }) => isThin);
  if (sheet) {
    const detail = `detail finer than ${sheet.width.toPrecision(2)}`;
    warnings.push(
      `${detail} is not resolved ${near(sheet.centres[0])}, where sheets lie very close, or the field is zero without changing sign`,
    );
  }
  if (stray) warnings.push(`the tolerance is not met ${near(stray)}, where the surface is too rough to follow`);
  return warnings;
}
