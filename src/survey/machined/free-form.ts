// Tells the flat faces of a part from the tiles of a free-form surface. Tiles come in runs, alike in width, that turn gently.
import { range } from '../../math/lists.js';
import { faceOf, pairKey } from '../../mesh/edges.js';
import { rootOf } from '../figure/hinges.js';
import type { Choice } from './choose.js';
import { leanAlong, TANGENT_SHARE } from './contact.js';
import { facetAcross, listOf, planeOfFacet, sizeOf, turnCosine, widthFrom, type Facets } from './facets.js';
import { Foot, isRuled, type Primitive } from './primitive.js';

/** Tiles turn by under 33°, which a chamfer's corner exceeds. */
const TILE_COSINE = Math.cos((33 * Math.PI) / 180);
/** Lone triangles may turn by up to 60°, as the slivers of a blend do. */
const TRIANGLE_COSINE = 0.5;
/** Tiles side by side differ in width by less than this, and flat polygons by less than halving a step leaves them. */
const WIDTH_RATIO = 3.2;
const POLYGON_RATIO = 2.2;
/** Fewer polygons than this are a run only if they turn by under 15°. Otherwise they are the sides of a frustum. */
const MANY_POLYGONS = 7;
const FLANK_COSINE = 0.966;
/** A polygon with more corners is a flat face. */
const MOST_CORNERS = 128;
/** Noise turns a triangle from the surface beside it by less than 8°. */
const NOISE_COSINE = 0.99;
/** A run has at least so many pieces, and so many vertices: a low pyramid is no run. */
const LEAST_PIECES = 4;
const LEAST_VERTICES = 10;
/** Facets in a ring. */
const COARSE_BAND = 8;
/** More triangles than this do not lie on a surface by chance. */
const FEW_TILES = 40;
const POLYGON_WORTH = 5;

/** The run of the facets that noise has kept out of a region. The others follow it. */
export const NOISE = 0;

const foot = new Foot();

/** Per region: whether it is a cone or cylinder between two rings, as each band of a turned free-form shape is. */
function findBands(facets: Facets, { primitives, regionOf }: Choice): boolean[] {
  const heights = primitives.map((): number[] => []);
  regionOf.forEach((region, facet) => {
    if (region < 0 || heights[region].length > 2) return;
    for (const vertex of listOf(facets.vertices, facet)) {
      const { height, reach, outward, upward } = foot.find(primitives[region], facets.mesh.positions, 3 * vertex);
      const slant = height * outward - reach * upward;
      if (heights[region].every((x) => Math.abs(x - slant) > 4 * facets.tolerance)) heights[region].push(slant);
    }
  });
  return primitives.map((primitive, region) => isRuled(primitive) && heights[region].length <= 2);
}

const widthRatio = (facets: Facets, h: number): number => widthFrom(facets, facets.across[h]) / widthFrom(facets, h);

const mayBeTile = (facets: Facets, { regionOf }: Choice, facet: number): boolean =>
  facet >= 0 && regionOf[facet] < 0 && sizeOf(facets.vertices, facet) <= MOST_CORNERS;

/** Whether a region runs on smoothly into the facet across one of its half-edges, as it does into a true neighbour. */
function isTangent(facets: Facets, { primitives, regionOf }: Choice, h: number): boolean {
  const surfaceOf = (facet: number): Primitive => primitives[regionOf[facet]] ?? planeOfFacet(facets, facet);
  const lean = leanAlong(facets.mesh, h, surfaceOf(facets.facetOf[faceOf(h)]), surfaceOf(facetAcross(facets, h)));
  return lean < TANGENT_SHARE * Math.acos(Math.min(1, turnCosine(facets, h)));
}

/** A few tiles of a smooth surface lie on one of ours by chance, and then much of their rim runs gently into the rest. */
function dropAccidents(facets: Facets, choice: Choice): void {
  const { primitives, regionOf } = choice;
  const [sizes, rims, open, free] = [0, 1, 2, 3].map(() => new Int32Array(primitives.length));
  regionOf.forEach(
    (region, facet) => region >= 0 && (sizes[region] += sizeOf(facets.faces, facet) > 1 ? POLYGON_WORTH : 1),
  );
  regionOf.forEach((region, facet) => {
    for (const h of region >= 0 && sizes[region] < FEW_TILES ? listOf(facets.rims, facet) : []) {
      const other = facetAcross(facets, h);
      if (regionOf[other] === region) continue;
      rims[region]++;
      if (turnCosine(facets, h) < TRIANGLE_COSINE || sizeOf(facets.faces, other) > 2) continue;
      if (regionOf[other] >= 0) open[region] += +(sizes[regionOf[other]] < FEW_TILES && !isTangent(facets, choice, h));
      else if (sizeOf(facets.faces, other) === 1 || turnCosine(facets, h) > TILE_COSINE)
        free[region] += +(widthRatio(facets, h) < WIDTH_RATIO);
    }
  });
  regionOf.forEach((region, facet) => {
    if (free[region] >= 2 && 5 * (free[region] + open[region]) > 2 * rims[region]) regionOf[facet] = -1;
  });
}

/** Per region: whether it goes all the way round in so few facets that an artist made it, as on a limb. */
function findCoarse(facets: Facets, { primitives, regionOf }: Choice): Uint8Array {
  const counts = new Float64Array(primitives.length);
  regionOf.forEach((region, facet) => {
    if (region < 0 || counts[region] > COARSE_BAND) return;
    const beside = listOf(facets.rims, facet).map((h) => facetAcross(facets, h));
    counts[region] += new Set(beside.filter((other) => regionOf[other] === region)).size === 2 ? 1 : Infinity;
  });
  return Uint8Array.from(counts, (count) => +(count <= COARSE_BAND));
}

/** Sets of pieces that are linked as tiles are. A piece is the facets of a cylinder or cone, or one facet with no region. */
function linkPieces(facets: Facets, choice: Choice, isCoarse: Uint8Array): number[][][] {
  const { primitives, regionOf } = choice;
  const isBand = findBands(facets, choice);
  const pieceOf = (facet: number): number => {
    if (regionOf[facet] >= 0) return isRuled(primitives[regionOf[facet]]) ? facets.count + regionOf[facet] : -1;
    return mayBeTile(facets, choice, facet) ? facet : -1;
  };
  const areAlike = (h: number, facet: number, other: number): boolean => {
    const turn = turnCosine(facets, h);
    const [low, high] = [Math.min(regionOf[facet], regionOf[other]), Math.max(regionOf[facet], regionOf[other])];
    if (high < 0 && sizeOf(facets.faces, facet) + sizeOf(facets.faces, other) === 2) return turn > TRIANGLE_COSINE;
    // An artist ends a limb in a fan, which may be steeper.
    const hasFan = Math.min(sizeOf(facets.faces, facet), sizeOf(facets.faces, other)) === 1;
    if (isCoarse[low] && isCoarse[high]) return turn > (hasFan ? TRIANGLE_COSINE : TILE_COSINE);
    // A longer cylinder beside a blend is no tile of it, but a row of cylinders may be the slices of a torus.
    if (turn < TILE_COSINE || (high >= 0 && ((low < 0 && !isBand[high]) || isTangent(facets, choice, h)))) return false;
    const ratio = widthRatio(facets, h);
    return Math.max(ratio, 1 / ratio) < (high < 0 ? POLYGON_RATIO : WIDTH_RATIO);
  };
  const count = facets.count + primitives.length;
  const pieces = range(facets.count).map(pieceOf);
  const links: number[] = [];
  // Two pipes that cross are alike only at a few of their edges.
  const refused = new Set<number>();
  const { starts, items } = facets.rims;
  for (let facet = 0; facet < facets.count; facet++) {
    for (let i = starts[facet]; pieces[facet] >= 0 && i < starts[facet + 1]; i++) {
      const other = facetAcross(facets, items[i]);
      if (other < facet || pieces[other] < 0 || pieces[other] === pieces[facet]) continue;
      const pair = pairKey(pieces[facet], pieces[other], count);
      if (areAlike(items[i], facet, other)) links.push(pair);
      else if (turnCosine(facets, items[i]) < TILE_COSINE) refused.add(pair);
    }
  }
  const parents = range(count);
  for (const pair of links) {
    if (!refused.has(pair)) parents[rootOf(parents, pair % count)] = rootOf(parents, Math.floor(pair / count));
  }
  const members = new Array<number[] | undefined>(count);
  const sets = new Map<number, number[][]>();
  pieces.forEach((piece, facet) => {
    if (piece < 0) return;
    if (members[piece]) return members[piece].push(facet);
    const root = rootOf(parents, piece);
    (sets.get(root) ?? sets.set(root, []).get(root)!).push((members[piece] = [facet]));
  });
  return [...sets.values()];
}

function isRun(facets: Facets, pieces: number[][], isCoarse: boolean): boolean {
  if (pieces.length < (isCoarse ? 2 : LEAST_PIECES)) return false;
  const tiles = pieces.slice(0, 2 * LEAST_VERTICES).flatMap((piece) => piece.slice(0, LEAST_VERTICES));
  const isSteep = (h: number): boolean =>
    tiles.includes(facetAcross(facets, h)) && turnCosine(facets, h) < FLANK_COSINE;
  if (tiles.length < MANY_POLYGONS && tiles.some((tile) => listOf(facets.rims, tile).some(isSteep))) return false;
  return new Set(tiles.flatMap((tile) => [...listOf(facets.vertices, tile)])).size >= LEAST_VERTICES;
}

/** Per facet: the run that it belongs to, or −1. Cylinders and cones that are in a run lose their region. */
export function findRuns(facets: Facets, choice: Choice): Int32Array {
  const { regionOf } = choice;
  dropAccidents(facets, choice);
  const runOf = new Int32Array(facets.count).fill(-1);
  const isCoarse = findCoarse(facets, choice);
  const runs = linkPieces(facets, choice, isCoarse).filter((pieces) =>
    isRun(
      facets,
      pieces,
      pieces.some(([facet]) => isCoarse[regionOf[facet]]),
    ),
  );
  runs.forEach((pieces, run) => {
    for (const piece of pieces) {
      for (const tile of piece) {
        runOf[tile] = NOISE + 1 + run;
        regionOf[tile] = -1;
      }
    }
  });
  // What is no wider than a tile beside it is a sliver of that run. Beside a curved region, noise has kept it out of that.
  const queue = [...range(facets.count).filter((facet) => runOf[facet] >= 0 || regionOf[facet] >= 0)];
  for (const facet of queue) {
    const isCurved = regionOf[facet] >= 0;
    for (let i = facets.rims.starts[facet]; i < facets.rims.starts[facet + 1]; i++) {
      const h = facets.rims.items[i];
      const other = facetAcross(facets, h);
      if (!mayBeTile(facets, choice, other) || runOf[other] >= 0) continue;
      if (turnCosine(facets, h) < (isCurved ? NOISE_COSINE : TILE_COSINE) || widthRatio(facets, h) > WIDTH_RATIO)
        continue;
      if (isCurved && (sizeOf(facets.faces, other) > 2 || isTangent(facets, choice, h))) continue;
      runOf[other] = isCurved ? NOISE : runOf[facet];
      queue.push(other);
    }
  }
  return runOf;
}
