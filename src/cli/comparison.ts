// What smoothing did to the shape of a file's meshes.
import { ApatchError } from '../errors.js';
import { plural } from '../io/source.js';
import type { Warn } from '../io/types.js';
import { boundsOf, diagonalOf } from '../math/bounds.js';
import type { Mesh } from '../mesh/mesh.js';
import { enclosedVolume, farthestVertex, findNewCrossings } from '../query/departure.js';
import type { IndexedMesh, NewCrossings } from '../query/departure.js';
import { skinOf } from '../query/verdict.js';
import type { Surface } from '../surface/surface.js';
import { showPoint } from './findings.js';
import { countPairs } from './printable.js';

/** A volume below this share of the diagonal's cube is rounding, as in a two-sided sheet. */
const NO_VOLUME = 1e-12;
/** A warning names so many places. JSON has them all. */
const LISTED = 3;

export interface Change {
  /** The greatest distance from an output vertex to the input, and the greatest such share of a mesh's diagonal. */
  moved: { distance: number; share: number };
  /** Of the closed meshes. Absent if there is none. */
  volume?: { before: number; after: number };
  /** With `--check`. */
  newCrossings?: NewCrossings;
}

export class Comparison {
  readonly change: Change = { moved: { distance: 0, share: 0 } };
  private readonly checks: boolean;
  private readonly warn: Warn;

  constructor(checks: boolean, warn: Warn) {
    this.checks = checks;
    this.warn = warn;
  }

  /** Takes in a mesh of triangles and its result. One of their units is `scale` in the scene's. */
  add(mesh: Mesh, { report, bounds }: Surface, fine: IndexedMesh, scale: number): void {
    const { change } = this;
    let coarse = mesh as IndexedMesh;
    const [distance, diagonal] = [farthestVertex(coarse, fine), diagonalOf(bounds)];
    change.moved.distance = Math.max(change.moved.distance, scale * distance);
    change.moved.share = Math.max(change.moved.share, distance / diagonal);
    if (report.boundaryEdges > 0) return;
    if (report.flippedFaces + report.repeatedFaces > 0) {
      const { positions, corners } = skinOf(mesh);
      coarse = { positions, indices: corners };
    }
    const [before, after] = [coarse, fine].map((triangles) => enclosedVolume(triangles, bounds.min));
    if (Math.abs(before) <= NO_VOLUME * diagonal ** 3) return;
    change.volume ??= { before: 0, after: 0 };
    change.volume.before += scale ** 3 * before;
    change.volume.after += scale ** 3 * after;
  }

  /**
   * Call it before smoothing, and what it returns afterwards, to warn of new crossings. Each takes the whole model as one
   * mesh, since the meshes of a scene can come to cross each other.
   */
  watch(before: () => Mesh): (after: () => Mesh) => void {
    const { warn } = this;
    if (!this.checks) return () => {};
    const attempt = <T>(work: () => T): T | undefined => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof ApatchError)) throw error;
        warn(`crossings were not checked: ${error.message}`);
        return undefined;
      }
    };
    const coarse = attempt(before);
    return (after) => {
      const found = coarse && attempt(() => findNewCrossings(coarse, after()));
      if (!found) return;
      this.change.newCrossings = found;
      if (!found.complete) warn('there are too many crossings to check them all');
      if (found.pairs === 0) return;
      const size = diagonalOf(boundsOf(coarse.positions));
      const points = found.places.slice(0, LISTED).map(({ point }) => showPoint(point, size));
      const rest = found.places.length - points.length;
      const places = points.join(', ') + (rest > 0 ? ` and ${plural(rest, 'other place')}` : '');
      warn(`the result has ${countPairs(found)} where the input has none, at ${places}`);
    };
  }
}

const brief = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** Rows for the summary of `smooth`. */
export function describeChange({ moved, volume, newCrossings }: Change): string[] {
  const distance = `up to ${brief(moved.distance, 3)}, or ${brief(100 * moved.share, 2)}% of the diagonal`;
  const rows = [`  moved    ${moved.distance > 0 ? distance : 'not at all'}`];
  if (volume) {
    const [before, after] = [volume.before, volume.after].map((value) => brief(value, 5));
    const growth = 100 * (volume.after / volume.before - 1);
    const difference = `${before} → ${after} (${growth > 0 ? '+' : ''}${brief(growth, 2)}%)`;
    rows.push(`  volume   ${before === after ? `${before}, unchanged` : difference}`);
  }
  if (newCrossings) {
    const { places, complete } = newCrossings;
    const found = places.length > 0 ? `new crossings in ${plural(places.length, 'place')}` : 'no new crossings';
    rows.push(`  check    ${found}${complete ? '' : ', as far as it went'}`);
  }
  return rows;
}
