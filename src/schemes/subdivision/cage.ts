// The first level: a cage cut into manifolds, for its positions or for an attribute.
import { ApatchError } from '../../errors.js';
import type { Attribute } from '../../mesh/mesh.js';
import type { PolygonMesh } from '../../mesh/polygon-mesh.js';
import { cornerAfter, createLevel, pointAt, startOfFan, type Level } from './level.js';
import { TOLERANCE } from './survey.js';

/** A crease of sharpness s is rounded by up to this share of its neighbours' distance, over 2^s. */
const ROUNDING = 1 / 3;
/** Up to this sharpness a crease is followed exactly, however little would be lost. */
const ALWAYS_EXACT = 5;
/** Each unit of sharpness doubles the patches along an edge. */
const MAX_CREASE_PATCHES = 2 ** 22;

/** The first root of each polygon's tree, with the total last. One with other sides than a patch has a root for each. */
export function rootStartsOf(sides: number, { polygonStarts }: PolygonMesh): Int32Array {
  const starts = new Int32Array(polygonStarts.length);
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const size = polygonStarts[polygon + 1] - polygonStarts[polygon];
    starts[polygon + 1] = starts[polygon] + (size === sides ? 1 : size);
  }
  return starts;
}

/** Makes a vertex of each fan, at the control point of its first corner. Returns a corner of each. */
function findFans(level: Level, cornerPoints: Int32Array): Int32Array {
  const firsts = new Int32Array(cornerPoints.length);
  let count = 0;
  for (let corner = 0; corner < cornerPoints.length; corner++) {
    if (level.vertexOf[corner] >= 0) continue;
    const first = (firsts[count] = startOfFan(level, corner));
    for (let h = first; h >= 0 && level.vertexOf[h] < 0; h = cornerAfter(level, h)) level.vertexOf[h] = count;
    level.vertexPoints[count++] = cornerPoints[first];
  }
  level.vertexPoints = level.vertexPoints.subarray(0, count);
  return firsts.subarray(0, count);
}

function measureReaches(level: Level, { size, values }: Attribute): void {
  const { next, vertexOf, vertexReaches } = level;
  let diagonal = 0;
  for (let k = 0; k < size; k++) {
    let [low, high] = [Infinity, -Infinity];
    for (const point of level.vertexPoints) {
      low = Math.min(low, values[size * point + k]);
      high = Math.max(high, values[size * point + k]);
    }
    diagonal += (high - low) ** 2;
  }
  for (let h = 0; h < next.length; h++) {
    let square = 0;
    for (let k = 0, a = size * pointAt(level, h), b = size * pointAt(level, next[h]); k < size; k++) {
      square += (values[a + k] - values[b + k]) ** 2;
    }
    const reach = Math.sqrt(square / diagonal);
    if (reach > vertexReaches[vertexOf[h]]) vertexReaches[vertexOf[h]] = reach;
    if (reach > vertexReaches[vertexOf[next[h]]]) vertexReaches[vertexOf[next[h]]] = reach;
  }
}

/** Sharpness past that at which a crease's rounding is within the tolerance would only cost patches. */
function limitSharpness({ edgeSharpness, next, vertexOf, vertexReaches }: Level): void {
  let patches = 0;
  for (let h = 0; h < next.length; h++) {
    if (edgeSharpness[h] === 0 || edgeSharpness[h] === Infinity) continue;
    const reach = Math.max(vertexReaches[vertexOf[h]], vertexReaches[vertexOf[next[h]]]);
    const enough = Math.max(ALWAYS_EXACT, Math.ceil(Math.log2((ROUNDING * reach) / TOLERANCE)));
    edgeSharpness[h] = Math.min(edgeSharpness[h], enough);
    patches += 3 * 2 ** Math.ceil(edgeSharpness[h]);
  }
  if (patches <= MAX_CREASE_PATCHES) return;
  const found = `the semi-sharp creases need about ${patches} patches; the limit is ${MAX_CREASE_PATCHES}`;
  throw new ApatchError('limit-exceeded', `${found}. Lower their sharpness, or make it 10, which needs none`);
}

function startLevel(
  mesh: PolygonMesh,
  rootStarts: Int32Array,
  twins: Int32Array,
  cornerPoints: Int32Array,
  rest: Attribute,
): [Level, Int32Array] {
  const level = createLevel(mesh.polygonStarts, twins.length);
  level.faceNodes = rootStarts.subarray(0, -1);
  level.twins = twins;
  for (let h = 0; h < twins.length; h++)
    level.edgeSharpness[h] = twins[h] < 0 ? Infinity : mesh.edgeSharpness[mesh.edgeOf[h]];
  const firsts = findFans(level, cornerPoints);
  measureReaches(level, rest);
  limitSharpness(level);
  return [level, firsts];
}

/**
 * Per vertex of the cage: whether its fans hold it in place. Fans that all lie between the same two edges, with nothing
 * sharp in them, are the sides of a border or of a non-manifold crease, and share its curve. A lone face's corner stays.
 */
function findPinned(mesh: PolygonMesh, level: Level, firsts: Int32Array): Uint8Array {
  const { corners, edgeOf, vertexCount } = mesh;
  const fanCounts = new Int32Array(vertexCount);
  for (const first of firsts) fanCounts[corners[first]]++;
  const isPinned = new Uint8Array(vertexCount);
  const ends = new Int32Array(2 * vertexCount).fill(-1);
  for (const first of firsts) {
    const vertex = corners[first];
    const isOpen = level.twins[first] < 0;
    if (fanCounts[vertex] === (mesh.onSheets?.[first] ? 2 : 1))
      isPinned[vertex] = +(isOpen && cornerAfter(level, first) < 0);
    else if (!isOpen) isPinned[vertex] = 1;
    else {
      let last = first;
      for (; cornerAfter(level, last) >= 0;)
        if (level.edgeSharpness[(last = cornerAfter(level, last))] > 0) isPinned[vertex] = 1;
      const pair = [edgeOf[first], edgeOf[level.previous[last]]].sort((a, b) => a - b);
      if (ends[2 * vertex] < 0) ends.set(pair, 2 * vertex);
      else if (ends[2 * vertex] !== pair[0] || ends[2 * vertex + 1] !== pair[1]) isPinned[vertex] = 1;
    }
  }
  return isPinned;
}

/** `vertexPoints` has the control point of each of the cage's vertices, and `positions` those at rest. */
export function cageLevel(
  mesh: PolygonMesh,
  rootStarts: Int32Array,
  vertexPoints: Int32Array,
  positions: Float64Array,
): Level {
  const { corners, vertexSharpness } = mesh;
  const cornerPoints = new Int32Array(corners.length);
  for (let h = 0; h < corners.length; h++) cornerPoints[h] = vertexPoints[corners[h]];
  const [level, firsts] = startLevel(mesh, rootStarts, mesh.twins, cornerPoints, { size: 3, values: positions });
  const isPinned = findPinned(mesh, level, firsts);
  for (let fan = 0; fan < firsts.length; fan++) {
    const vertex = corners[firsts[fan]];
    level.vertexSharpness[fan] = isPinned[vertex] ? Infinity : vertexSharpness[vertex];
  }
  return level;
}

/** An attribute is cut where its value jumps. It is linear along those seams and along borders, so every vertex there stays. */
export function attributeLevel(mesh: PolygonMesh, rootStarts: Int32Array, cage: Level, attribute: Attribute): Level {
  const { cornerSources } = mesh;
  const { size, values } = attribute;
  const { next } = cage;
  const agree = (h: number, g: number): boolean => {
    for (let k = 0; k < size; k++)
      if (values[size * cornerSources[h] + k] !== values[size * cornerSources[g] + k]) return false;
    return true;
  };
  const twins = mesh.twins.map((twin, h) => (twin >= 0 && agree(h, next[twin]) && agree(next[h], twin) ? twin : -1));
  const [level, firsts] = startLevel(mesh, rootStarts, twins, cornerSources, attribute);
  firsts.forEach((first, fan) => {
    level.vertexSharpness[fan] = twins[first] < 0 ? Infinity : cage.vertexSharpness[cage.vertexOf[first]];
  });
  return level;
}
