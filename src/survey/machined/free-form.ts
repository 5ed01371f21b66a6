// Tells the flat faces of a part from the tiles of a free-form surface. Tiles come in runs, alike in width, that turn gently.
import { connectedGroups, range } from '../../math/lists.js';
import { faceOf } from '../../mesh/edges.js';
import type { Choice } from './choose.js';
import { leanAlong, TANGENT_SHARE } from './contact.js';
import { facetAcross, listOf, planeOfFacet, sizeOf, turnCosine, widthFrom, type Facets } from './facets.js';
import { Foot, isRuled, type Primitive } from './primitive.js';

/** Tiles turn by under 33°, which a chamfer's corner exceeds. */
const TILE_COSINE = Math.cos((33 * Math.PI) / 180);
/** Lone triangles may turn by up to 60°, as the slivers of a blend do. */
const TRIANGLE_COSINE = 0.5;
const WIDTH_RATIO = 3.2;
/** A polygon with more corners is a flat face. */
const MOST_CORNERS = 8;
/** A run has at least so many pieces, and so many vertices: a low pyramid is no run. */
const LEAST_PIECES = 4;
const LEAST_VERTICES = 10;
/** A band with no more facets than this is an artist's, as on a limb, and two are a run. */
const COARSE_BAND = 10;
/** More triangles than this do not lie on a surface by chance. */
const FEW_TILES = 40;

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

/** A few triangles of a smooth surface lie on one of ours by chance, and then most of their rim runs gently into the rest. */
function dropAccidents(facets: Facets, { primitives, regionOf }: Choice): void {
  const [sizes, rims, open, free] = [0, 1, 2, 3].map(() => new Int32Array(primitives.length));
  // Polygons are sure evidence.
  regionOf.forEach(
    (region, facet) => region >= 0 && (sizes[region] += sizeOf(facets.faces, facet) > 1 ? FEW_TILES / 4 : 1),
  );
  regionOf.forEach((region, facet) => {
    for (const h of region >= 0 && sizes[region] < FEW_TILES ? listOf(facets.rims, facet) : []) {
      const other = facetAcross(facets, h);
      if (regionOf[other] === region) continue;
      rims[region]++;
      if (turnCosine(facets, h) < TRIANGLE_COSINE || sizeOf(facets.faces, other) > 2) continue;
      if (regionOf[other] < 0 && sizeOf(facets.faces, other) === 1) free[region]++;
      else if (sizes[regionOf[other]] < FEW_TILES) open[region]++;
    }
  });
  regionOf.forEach((region, facet) => {
    if (free[region] >= 2 && 3 * (free[region] + open[region]) > rims[region]) regionOf[facet] = -1;
  });
}

/** Per facet: the run that it belongs to, or −1. Bands that are in a run lose their region. */
export function findRuns(facets: Facets, choice: Choice): Int32Array {
  const { primitives, regionOf } = choice;
  dropAccidents(facets, choice);
  const isBand = findBands(facets, choice);
  // A piece is a cylinder, a cone or a facet with no region. The first two are numbered after the facets.
  const pieceOf = (facet: number): number => {
    if (regionOf[facet] >= 0) return isRuled(primitives[regionOf[facet]]) ? facets.count + regionOf[facet] : -1;
    return sizeOf(facets.vertices, facet) <= MOST_CORNERS ? facet : -1;
  };
  const surfaceOf = (facet: number): Primitive => primitives[regionOf[facet]] ?? planeOfFacet(facets, facet);
  const isLone = (facet: number): boolean => regionOf[facet] < 0 && sizeOf(facets.faces, facet) === 1;
  const areAlike = (h: number, facet: number, other: number): boolean => {
    const turn = turnCosine(facets, h);
    if (isLone(facet) && isLone(other)) return turn > TRIANGLE_COSINE;
    if (turn < TILE_COSINE) return false;
    const hasBand = regionOf[facet] >= 0 || regionOf[other] >= 0;
    // A longer cylinder beside a blend is no tile of it, but a row of cylinders may be the slices of a torus.
    if (regionOf[facet] < 0 !== regionOf[other] < 0 && !isBand[Math.max(regionOf[facet], regionOf[other])])
      return false;
    if (hasBand && leanAlong(facets.mesh, h, surfaceOf(facet), surfaceOf(other)) < TANGENT_SHARE * Math.acos(turn))
      return false;
    const ratio = widthFrom(facets, h) / widthFrom(facets, facets.across[h]);
    return ratio < WIDTH_RATIO && ratio > 1 / WIDTH_RATIO;
  };
  const links = Array.from({ length: facets.count + primitives.length }, (): number[] => []);
  const members = links.map((): number[] => []);
  for (let facet = 0; facet < facets.count; facet++) {
    const piece = pieceOf(facet);
    if (piece < 0) continue;
    members[piece].push(facet);
    for (const h of listOf(facets.rims, facet)) {
      const other = facetAcross(facets, h);
      if (other < facet || pieceOf(other) < 0 || pieceOf(other) === piece || !areAlike(h, facet, other)) continue;
      links[piece].push(pieceOf(other));
      links[pieceOf(other)].push(piece);
    }
  }

  const runOf = new Int32Array(facets.count).fill(-1);
  const queue: number[] = [];
  const linked = range(links.length).filter((piece) => links[piece].length > 0);
  connectedGroups(linked, (piece) => links[piece]).forEach((pieces, run) => {
    const tiles = pieces.flatMap((piece) => members[piece]);
    const vertexCount = new Set(
      tiles.slice(0, 2 * LEAST_VERTICES).flatMap((tile) => [...listOf(facets.vertices, tile)]),
    ).size;
    const isCoarse = pieces.some((piece) => piece >= facets.count && members[piece].length <= COARSE_BAND);
    if ((pieces.length < LEAST_PIECES && !isCoarse) || vertexCount < LEAST_VERTICES) return;
    for (const tile of tiles) [runOf[tile], regionOf[tile]] = [run, -1];
    for (const tile of tiles) queue.push(tile);
  });
  // What is far narrower than a run beside it is a sliver of that run.
  for (const tile of queue) {
    for (const h of listOf(facets.rims, tile)) {
      const other = facetAcross(facets, h);
      if (
        other < 0 ||
        runOf[other] >= 0 ||
        regionOf[other] >= 0 ||
        pieceOf(other) < 0 ||
        turnCosine(facets, h) < TILE_COSINE
      )
        continue;
      if (widthFrom(facets, facets.across[h]) > WIDTH_RATIO * widthFrom(facets, h)) continue;
      runOf[other] = runOf[facets.facetOf[faceOf(h)]];
      queue.push(other);
    }
  }
  return runOf;
}
