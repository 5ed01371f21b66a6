// One level per edge, so that the triangles stay within a distance of the surface. Both faces on an edge then break it
// at the same points, as Bajaj, Chen and Xu ask in section 4 of "Interactive Shape Control and Rapid Display of A-patches".
//
// Each face first estimates what its sides need, and each edge takes the most that its faces ask. Then each face is
// measured at its edges' levels and asks for more until it passes, and so on until none asks. The rounds are bounded,
// so an edge's level depends only on the faces near it, and comes out the same in any range of faces.
import { ApatchError } from '../errors.js';
import { diagonalOf } from '../math/bounds.js';
import type { Surface } from '../surface/surface.js';
import { Deviation, WHOLE_BOUND } from './deviation.js';
import { MAX_TRIANGLES, tooManyTriangles, type EdgeLevels, type Levels } from './grid.js';
import { shareIn, type Sampling } from './options.js';
import { countTriangles, GRADED, MAX_LEVEL, WHOLE, type Descents } from './pattern.js';
import { listFaces, withBorder, type FaceRange } from './piece.js';

const ROUNDS = 12;
/** A face is a strip if one side needs this many times fewer segments, and its long sides are made to agree if they nearly do. */
const [STRIP, NEARLY] = [4, 0.7];
/** That could run on along a tube for ever, so later rounds go without. */
const ALIGNING_ROUNDS = 4;
/** Estimates aim at this share of a tolerance, so that most faces pass at once. */
export const AIM = 0.8;
/** Errors fall with the square of a level, but across a narrow ridge more slowly, so a level grows by this power of its excess. */
const RAISE_POWER = 0.65;
/** Fractional levels are multiples of this, as a camera's are, so that float32 holds them and their differences. */
export const GRAIN = 2 ** -8;
/** A fractional level that fails grows by at least this factor, or it would creep up on what it needs. */
const LEAST_RAISE = 1.04;
/** How many settings are remembered for each surface. */
const REMEMBERED = 3;

export interface Tolerance {
  tolerance: number;
  maxLevel?: number;
  isFractional: boolean;
  /** A displacement needs even steps. */
  isEven?: boolean;
  /** A search for a tolerance brings one that remembers. */
  deviationOf?: (surface: Surface, spacing?: Descents) => Deviation;
}

/** What each face was given and what it asked for, round by round, so that an edit measures only what it reaches. */
interface Memory {
  version: number;
  levels: EdgeLevels;
  rounds: EdgeLevels[];
}

const memories = new WeakMap<Surface, Map<string, Memory>>();

function findLevels(surface: Surface, settings: Tolerance, range: FaceRange, known?: Memory): Memory {
  const { tolerance, maxLevel, isFractional } = settings;
  // A shared border's level is not measured, so it needs even steps too.
  const spacing = isFractional ? undefined : settings.isEven || surface.borders ? WHOLE : GRADED;
  const { net } = surface.table;
  const { edgeOf } = net;
  const limit = AIM * tolerance;
  const deviation = settings.deviationOf?.(surface, spacing) ?? new Deviation(surface, spacing);
  const { errors, estimates } = deviation;
  const [Numbers, grain, leastRaise] = isFractional
    ? [Float32Array, GRAIN, LEAST_RAISE]
    : [spacing ? Int16Array : Uint16Array, 1, 1];
  /** What each side has last asked for. */
  const asked = new Numbers(edgeOf.length);
  let round = 0;

  const roundUp = (real: number, face: number): number => {
    const level = grain * Math.ceil(real / grain);
    if (maxLevel || level <= MAX_LEVEL) return Math.max(1, Math.min(level, maxLevel ?? MAX_LEVEL));
    const found = `tolerance ${tolerance} needs more than ${MAX_LEVEL} segments an edge on face ${net.faceSources[face]}`;
    throw new ApatchError('limit-exceeded', `${found}; raise it, or set maxLevel`);
  };
  // A shared border has the level that the next tile gives it too, whatever its face would ask.
  const fixedAt = (h: number): number | undefined => surface.borders?.segmentsWithin(edgeOf[h], limit);
  // The rows of a strip run askew unless its long sides agree, and then it would take a whole grid to pass.
  const align = (h: number): boolean => {
    const most = Math.max(asked[h], asked[h + 1], asked[h + 2]);
    const isStrip = !isFractional && STRIP * Math.min(asked[h], asked[h + 1], asked[h + 2]) <= most;
    let isRaised = false;
    for (let side = h; isStrip && round <= ALIGNING_ROUNDS && side < h + 3; side++) {
      if (asked[side] === most || asked[side] <= NEARLY * most || fixedAt(side)) continue;
      asked[side] = most;
      isRaised = true;
    }
    return isRaised;
  };
  const estimate = (face: number, h: number): void => {
    const at = deviation.load(face).estimate();
    const isWhole = estimates[at + WHOLE_BOUND] <= tolerance;
    for (let k = 0; k < 3; k++) {
      asked[h + k] = roundUp(fixedAt(h + k) || (isWhole ? 1 : Math.sqrt(estimates[at + k] / limit)), face);
    }
    align(h);
  };
  const refine = (face: number, h: number): void => {
    deviation.load(face);
    for (let isRaised = true; isRaised && Math.min(asked[h], asked[h + 1], asked[h + 2]) !== maxLevel;) {
      if (!deviation.exceeds(asked[h], asked[h + 1], asked[h + 2], tolerance)) return;
      if (align(h)) continue;
      isRaised = false;
      for (let k = 0; k < 3; k++) {
        if (errors[k] <= 1 || asked[h + k] === maxLevel || fixedAt(h + k)) continue;
        const factor = Math.max(leastRaise, errors[k] ** RAISE_POWER + 1e-9);
        asked[h + k] = roundUp(asked[h + k] * Math.min(2, factor), face);
        isRaised = true;
      }
      align(h);
    }
  };

  // Each round needs one more ring of faces than the next.
  const rings = [withBorder(net, listFaces(range))];
  while (rings.length <= ROUNDS) rings.unshift(withBorder(net, rings[0]));
  const rounds = known?.rounds ?? [];
  for (const face of known ? rings[0] : []) {
    if (surface.faceVersions[face] > known!.version) for (const memory of rounds) memory[6 * face] = 0;
  }
  const levels: EdgeLevels = new Numbers(net.edgeCount).fill(1);
  for (let isRaised = true; round <= ROUNDS && isRaised; round++) {
    const memory = (rounds[round] ??= new Numbers(6 * net.faceCount));
    const [faces, given] = [rings[round], levels.slice()];
    let triangles = 0;
    isRaised = round === 0;
    for (let i = 0; i < faces.length; i++) {
      // prettier-ignore
      const face = faces[i], h = 3 * face, at = 6 * face, l0 = given[edgeOf[h]], l1 = given[edgeOf[h + 1]], l2 = given[edgeOf[h + 2]];
      if (round > 1 && asked[h] === l0 && asked[h + 1] === l1 && asked[h + 2] === l2) continue;
      const isKnown = memory[at] === l0 && memory[at + 1] === l1 && memory[at + 2] === l2;
      for (let k = 0; k < 3; k++) asked[h + k] = isKnown ? memory[at + 3 + k] : (memory[at + k] = given[edgeOf[h + k]]);
      if (!isKnown) (round === 0 ? estimate : refine)(face, h);
      for (let k = 0; k < 3; k++) {
        if ((memory[at + 3 + k] = asked[h + k]) <= levels[edgeOf[h + k]]) continue;
        levels[edgeOf[h + k]] = asked[h + k];
        isRaised = true;
      }
      if (face >= range.start && face < range.start + range.count) {
        triangles += countTriangles(asked[h], asked[h + 1], asked[h + 2], isFractional);
      }
    }
    if (triangles > MAX_TRIANGLES) throw tooManyTriangles(`tolerance ${tolerance} needs at least`, triangles);
  }
  return { version: surface.version, levels, rounds };
}

/** Per edge of the net; only those of the range are final. While nothing changes, it is the same array. */
export function levelsWithin(surface: Surface, settings: Tolerance, range: FaceRange): EdgeLevels {
  const recent = memories.get(surface) ?? new Map<string, Memory>();
  memories.set(surface, recent);
  const key = JSON.stringify([settings, range.start, range.count]);
  let memory = recent.get(key);
  recent.delete(key);
  if (memory?.version !== surface.version) memory = findLevels(surface, settings, range, memory);
  if (recent.size === REMEMBERED) recent.delete([...recent.keys()][0]);
  recent.set(key, memory);
  return memory.levels;
}

/** For a level or a tolerance. */
export function levelsFor(surface: Surface, sampling: Sampling, range: FaceRange, within: typeof levelsWithin): Levels {
  const { level, tolerance: given, maxLevel, isFractional } = sampling;
  // A pose may shrink a surface to a point.
  const tolerance = typeof given === 'string' ? shareIn(given) * (diagonalOf(surface.bounds) || 1) : given;
  return tolerance ? within(surface, { tolerance, maxLevel, isFractional }, range) : level;
}
