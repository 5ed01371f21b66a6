import type { Overlap } from './overlaps.js';
import type { FacePlace, PrismReport } from './report.js';

/** A wall with less than this share of its thickness is better made by `hollow`. */
const TOO_THIN = 0.5;
const ADVICE = '. For a closed model, `apatch hollow` leaves thin parts solid and keeps the whole thickness';

const short = (value: number): number => Number(value.toPrecision(4));
const at = ({ position }: { position: number[] }): string => `(${position.map(short).join(', ')})`;
const among = ([first]: FacePlace[]): string => `the first is face ${first.face} at ${at(first)}`;
const count = ({ length }: unknown[], one: string, many = `${one}s`): string =>
  `${length.toLocaleString('en')} ${length === 1 ? one : many}`;

export function warningsOf({ thinned, flattened, folded }: PrismReport, overlaps: Overlap[]): string[] {
  const warnings = [];
  const isTooThin = thinned[0]?.share < TOO_THIN;
  if (thinned.length > 0) {
    const least = `to ${short(100 * thinned[0].share)}% of the thickness at vertex ${thinned[0].vertex}, ${at(thinned[0])}`;
    const where = count(thinned, 'vertex', 'vertices');
    warnings.push(`thinned the shell at ${where}, at worst ${least}${isTooThin ? ADVICE : ''}`);
  }
  if (flattened.length > 0) warnings.push(`flattened ${count(flattened, 'prism')}; ${among(flattened)}`);
  if (folded.length > 0)
    warnings.push(`could not mend ${count(folded, 'prism')}, where the layers cross; ${among(folded)}`);
  if (overlaps.length > 0) {
    const largest = `the largest is between faces ${overlaps[0].faces.join(' and ')} at ${at(overlaps[0])}`;
    warnings.push(`the walls overlap in ${count(overlaps, 'place')}; ${largest}${isTooThin ? '' : ADVICE}`);
  }
  return warnings;
}
