// A solid with a cavity: the outer wall as it is smoothed, and a wall round all that lies deeper than a thickness.
import { buildSurface } from '../../build/build.js';
import type { NetOptions } from '../../build/options.js';
import { ApatchError } from '../../errors.js';
import { boundsOfSome, diagonalOf } from '../../math/bounds.js';
import { argMax } from '../../math/lists.js';
import { dot, load, sub, vec3 } from '../../math/vec3.js';
import { cleanMesh, type CleanMesh } from '../../mesh/intake.js';
import type { Attribute, Group, Mesh } from '../../mesh/mesh.js';
import { faceOutward } from '../../mesh/outward.js';
import { areaOf, findSolidTwins, type Triangles } from '../../mesh/solids.js';
import { checkMesh, type CheckedMesh } from '../../mesh/validate.js';
import { badOption, checkInteger, checkKeys, show } from '../../options.js';
import { findCrossings } from '../../query/crossings.js';
import { FaceTree } from '../../query/face-tree.js';
import { shareIn } from '../../sample/options.js';
import { MAX_LEVEL } from '../../sample/pattern.js';
import { showPlace } from '../../schemes/hermite/point.js';
import { finish } from '../../steps.js';
import type { Surface } from '../../surface/surface.js';
import { findCavity } from './cavity.js';
import { join } from './join.js';
import { plainWall, smoothWall, trianglesOf, type Wall } from './outer.js';
import { checkClosed, findInsideOut, showCorner } from './parts.js';

export interface HollowOptions extends Pick<NetOptions, 'creaseAngle' | 'denoise'> {
  /** Of the wall: a length in the mesh's units, or a share of its bounding box's diagonal such as `'2%'`. */
  thickness: number | `${number}%`;
  /** Segments per input edge of the outer wall, from 1 to 1024. With 1 it is the input, untouched. Default 8. */
  level?: number;
}

export interface HollowReport {
  /** In the mesh's units. */
  thickness: number;
  /** The volume inside the outer wall, and the part of it that the cavities take. */
  volume: number;
  saved: number;
  cavities: number;
  /** The outer wall's triangles come first, and the cavities' follow. */
  outerTriangles: number;
  /** What to know before printing the solid, each with its place. */
  warnings: string[];
}

/**
 * A closed mesh whose triangles all face away from the matter. The outer wall comes first. The cavities join the last
 * group, and their vertices have the attributes of nearby outer ones. A void in the input keeps a wall round it.
 */
export interface HollowMesh {
  positions: Float64Array;
  /** Absent if the level is 1 and the input has none. */
  normals?: Float64Array;
  indices: Uint32Array;
  attributes: Record<string, Attribute<Float32Array>>;
  groups: Group[];
  report: HollowReport;
}

/** In diagonals. The work grows as the wall gets thinner, and a shell makes such a wall better. */
const LEAST_THICKNESS = 1e-3;
/** In thicknesses: how near the skin is made to the smooth surface, and how near it must be to the outer wall. */
const [SKIN_TOLERANCE, SKIN_GAP] = [0.009, 0.012];

const [p, area] = [vec3(), vec3()];

function checkThickness(thickness: unknown, diagonal: number): number {
  const length = typeof thickness === 'string' ? shareIn(thickness) * diagonal : thickness;
  if (typeof length !== 'number' || !(length > 0 && length < Infinity)) {
    throw badOption('thickness', 'a length above 0, or a share of the diagonal such as "2%"', thickness);
  }
  if (length >= LEAST_THICKNESS * diagonal * (1 - 1e-9)) return length;
  const limit = `0.1% of the diagonal, which is ${+(LEAST_THICKNESS * diagonal).toPrecision(4)}`;
  const advice = 'for a thinner wall, make a shell on the inward side';
  throw new ApatchError('limit-exceeded', `thickness is ${show(thickness)}; the limit is ${limit}; ${advice}`);
}

/** The mended mesh, and the surface over it unless the input is to stay as it is. */
function takeIn(mesh: Mesh, input: CheckedMesh, { level, creaseAngle, denoise }: HollowOptions): [CleanMesh, Surface?] {
  if (level === 1 && (creaseAngle ?? 'auto') === 'auto' && (denoise ?? false) === false) {
    const mended = faceOutward(finish(cleanMesh(input)), input);
    // A build may yet close the open edges, if they are the slits at T-junctions.
    if (!findSolidTwins(mended).includes(-1)) return [mended];
  }
  const surface = buildSurface(mesh, { creaseAngle, denoise });
  return [surface.posedNet(), surface];
}

function volumeOf(mesh: Triangles): number {
  const apex = load(vec3(), mesh.positions, 3 * mesh.corners[0]);
  let volume = 0;
  for (let face = 0; 3 * face < mesh.corners.length; face++) {
    volume += dot(areaOf(area, mesh, face), sub(p, load(p, mesh.positions, 3 * mesh.corners[3 * face]), apex));
  }
  return volume / 6;
}

/** Whether every point is within a gap of the skin. Most are that near to the face that the last one was. */
function hugs(skin: FaceTree, points: Float64Array, gap: number): boolean {
  for (let at = 0; at < points.length; at += 3) {
    if (skin.squareTo(skin.face, load(p, points, at), Infinity) > gap * gap && skin.nearest(p) > gap) return false;
  }
  return true;
}

/**
 * Takes out of a closed mesh all that lies deeper than a thickness. Thin parts stay solid, and no point of a cavity's
 * wall is nearer to the outer wall than 0.95 of the thickness. The mesh is copied, not changed.
 *
 * ```ts
 * const { positions, indices, report } = hollow(mesh, { thickness: '2%' });
 * ```
 */
export function hollow(mesh: Mesh, options: HollowOptions): HollowMesh {
  checkKeys(options, ['thickness', 'level', 'creaseAngle', 'denoise']);
  const level = checkInteger('level', options.level ?? 8, 1, MAX_LEVEL);
  const input = checkMesh(mesh);
  const bounds = boundsOfSome(input.positions, input.indices);
  const thickness = checkThickness(options.thickness, diagonalOf(bounds) || 1);
  const [mended, surface] = takeIn(mesh, input, options);
  const twins = findSolidTwins(mended);
  checkClosed(mended, twins);
  const insideOut = findInsideOut(mended, twins);
  const outer = surface ? smoothWall(surface, { level }, insideOut) : plainWall(input, mended, insideOut);

  const toUnits = (positions: Float64Array): Float64Array =>
    positions.map((x, i) => (x - bounds.min[i % 3]) / thickness);
  const fromUnits = (positions: Float64Array): Float64Array =>
    positions.map((x, i) => x * thickness + bounds.min[i % 3]);
  const treeOf = (wall: Wall): FaceTree => new FaceTree({ ...trianglesOf(wall), positions: toUnits(wall.positions) });
  const sampling = { tolerance: SKIN_TOLERANCE * thickness, maxLevel: level };
  let skin = surface && level > 2 ? smoothWall(surface, sampling, insideOut) : outer;
  let tree = treeOf(skin);
  if (skin !== outer && !hugs(tree, toUnits(outer.positions), SKIN_GAP)) tree = treeOf((skin = outer));
  const cavity = findCavity(tree);

  const warnings: string[] = [];
  const near = (point: number[]): string => `near ${showPlace(fromUnits(Float64Array.from(point)))}`;
  if (insideOut.length > 0) {
    const parts = insideOut.length === 1 ? 'a part that was' : `${insideOut.length} parts that were`;
    warnings.push(`turned ${parts} inside out, at ${showCorner(mended, 3 * insideOut[0].faces[0])}`);
  }
  const [crossing] = findCrossings(mended, twins).crossings;
  if (crossing) {
    const result = 'the faces that are buried keep a wall round them, and what overlaps stays solid';
    warnings.push(`the mesh crosses itself near ${showPlace(crossing.point)}: ${result}`);
  }
  if (!cavity)
    warnings.push(
      `there is no room for a cavity under a wall of ${+thickness.toPrecision(4)}, so the solid stays full`,
    );
  if (cavity?.island)
    warnings.push(`a void in the mesh keeps a wall of its own, which lies loose in the cavity ${near(cavity.island)}`);
  if (cavity?.fault) warnings.push(`the cavity's wall crosses itself or is too near the outside ${near(cavity.fault)}`);
  const report = {
    thickness,
    volume: volumeOf(trianglesOf(outer)),
    saved: cavity ? volumeOf(cavity) * thickness ** 3 : 0,
    cavities: cavity?.count ?? 0,
    outerTriangles: outer.indices.length / 3,
    warnings,
  };
  if (!cavity) return { ...outer, report };
  const sources = new Int32Array(Object.keys(outer.attributes).length > 0 ? cavity.positions.length / 3 : 0).map(
    (_, v) => {
      tree.nearest(load(p, cavity.positions, 3 * v));
      const [second, third] = tree.weights;
      return skin.indices[3 * tree.face + argMax([1 - second - third, second, third])];
    },
  );
  return { ...join(outer, { corners: cavity.corners, positions: fromUnits(cavity.positions) }, skin, sources), report };
}
