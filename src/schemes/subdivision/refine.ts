// Splits a cage only where it is irregular or semi-sharp, until every part of it is a patch.
import { withRoom } from '../../math/lists.js';
import { LIMIT, RING, SPOKES, type Spline, type SplineShape, type Stencils } from '../../patch/spline/spline.js';
import type { Steps } from '../../steps.js';
import { CapPoints } from './caps.js';
import { sizeOf, type Level } from './level.js';
import { MaskStore } from './masks.js';
import { writeSquareRing, writeTriangleRing } from './rings.js';
import { split } from './split.js';
import { StencilWriter, type Rows } from './stencils.js';
import { survey, type Survey } from './survey.js';

/** A spline while it grows. */
interface Growth {
  nodes: Int32Array;
  nodeCount: number;
  controls: Int32Array;
  cosines: Float64Array;
  patchCount: number;
}

function addPatches(
  { sides, ringSize }: SplineShape,
  level: Level,
  found: Survey,
  caps: CapPoints,
  rows: Rows,
  growth: Growth,
): void {
  const { faceNodes, faceStarts, vertexOf } = level;
  const writeRing = sides === 4 ? writeSquareRing : writeTriangleRing;
  let count = growth.patchCount;
  for (let face = 0; face < faceNodes.length; face++) if (faceNodes[face] >= 0 && !found.isSplit[face]) count++;
  const controls = (growth.controls = withRoom(growth.controls, (RING + ringSize) * count));
  const cosines = (growth.cosines = withRoom(growth.cosines, 2 * count));
  for (let face = 0; face < faceNodes.length; face++) {
    if (faceNodes[face] < 0 || found.isSplit[face]) continue;
    const patch = growth.patchCount++;
    const at = (RING + ringSize) * patch;
    const first = faceStarts[face];
    const sector = found.irregularSectors[first];
    if (sector >= 0 && caps.limits[face] < 0) caps.addSector(sector, found.vertexRules[vertexOf[first]] - 1);
    growth.nodes[faceNodes[face]] = ~patch;
    controls[at + LIMIT] = caps.limits[face];
    for (let side = 0; side < 2; side++) {
      controls[at + SPOKES + side] = caps.spokes[2 * face + side];
      cosines[2 * patch + side] = caps.cosines[2 * face + side];
    }
    writeRing(level, first, sector >= 0, rows.early, controls, at + RING);
  }
}

/** Returns the first child's node for each face that is split. A polygon of other sides has its children as roots. */
function addNodes(sides: number, level: Level, { isSplit }: Survey, growth: Growth): Int32Array | undefined {
  const { faceNodes } = level;
  if (!isSplit.includes(1)) return undefined;
  const firstNodes = new Int32Array(faceNodes.length).fill(-1);
  for (let face = 0; face < faceNodes.length; face++) {
    if (!isSplit[face]) continue;
    if (sizeOf(level, face) !== sides) firstNodes[face] = faceNodes[face];
    else {
      firstNodes[face] = growth.nodes[faceNodes[face]] = growth.nodeCount;
      growth.nodes = withRoom(growth.nodes, (growth.nodeCount += 4));
    }
  }
  return firstNodes;
}

/** `cage.faceNodes` are the first roots of its polygons, of `rootCount` in all, and its points are the first `pointCount`. */
export function* refine(shape: SplineShape, cage: Level, rootCount: number, pointCount: number): Steps<Spline> {
  const { sides } = shape;
  const masks = new MaskStore(sides);
  const points = { count: pointCount };
  const batches: Stencils[] = [];
  const growth = {
    nodes: new Int32Array(rootCount),
    nodeCount: rootCount,
    controls: new Int32Array(0),
    cosines: new Float64Array(0),
    patchCount: 0,
  };
  for (let depth = 0, level: Level | undefined = cage; level; depth++) {
    const rows = { early: new StencilWriter(points), late: new StencilWriter(points) };
    const found = survey(sides, level, depth, masks);
    yield 1 - 1 / (depth + 1.2);
    addPatches(shape, level, found, new CapPoints(sides, level, masks, rows), rows, growth);
    yield 1 - 1 / (depth + 1.5);
    const firstNodes = addNodes(sides, level, found, growth);
    level = firstNodes && split(sides, level, firstNodes, rows);
    batches.push(...[rows.early.finish(), rows.late.finish()].filter(({ targets }) => targets.length > 0));
    yield 1 - 1 / (depth + 2);
  }
  return {
    nodes: growth.nodes.slice(0, growth.nodeCount),
    controls: growth.controls.slice(0, (RING + shape.ringSize) * growth.patchCount),
    cosines: growth.cosines.slice(0, 2 * growth.patchCount),
    batches,
    pointCount: points.count,
  };
}
