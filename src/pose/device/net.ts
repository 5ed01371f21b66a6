// The dispatches that make an interpolating surface's records and control points from a posed cage.
import curvesShader from '../../../shaders/pose/curves.wgsl?raw';
import netShader from '../../../shaders/pose/net.wgsl?raw';
import normalsShader from '../../../shaders/pose/normals.wgsl?raw';
import patchesShader from '../../../shaders/pose/patches.wgsl?raw';
import tablesShader from '../../../shaders/pose/tables.wgsl?raw';
import { hasCurvature, type Recipe } from '../../backend/gpu/recipes.js';
import type { Recorder } from '../../backend/gpu/recorder.js';
import type { List, Lists } from '../../backend/gpu/resident.js';
import { recordedFaces } from '../../backend/gpu/static-data.js';
import type { Bindings } from '../../backend/gpu/structs.js';
import { faceOf } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { POINTED } from '../../mesh/sectors.js';
import { blendedSchema } from '../../patch/bezier/blended.js';
import { bridgeSchema } from '../../patch/bridge/schema.js';
import { defineSchema } from '../../patch/schema.js';
import type { Surface } from '../../surface/surface.js';
import { findingsOf } from '../../survey/findings.js';
import type { Deformer } from '../deformer.js';
import { leadersOf, offsetsOf } from '../rest.js';
import { reserve, uploadTables, type Site } from './tables.js';

// prettier-ignore
const netSchema = /* @__PURE__ */ defineSchema({
  PER_UNIT: 1, FACE_COUNT: 1, SECTOR_COUNT: 1, SOURCE_COUNT: 1,
  CORNER_ROWS: 1, TWINS: 1, SECTOR_OF: 1, EDGE_OF: 1, EDGE_STARTS: 1, EDGE_SIDES: 1, FAN_STARTS: 1, FAN_CORNERS: 1,
  PLACED_COUNT: 1, PLACED_ROW: 1, LEADERS: 1, VERTEX_SECTORS: 1, BEARINGS: 1, COMPONENTS: 1,
  CORNER_SOURCES: 1, ADDED_ENDS: 1, ADDED_SHARES: 1,
  WEIGHTING: 1, UPRIGHT_COSINE: 1, TURN_COSINE: 1, SECTOR_FLAGS: 1,
  IS_SURVEYED: 1, CORNER_ROLES: 1, BASE_NORMALS: 1, BASE_SLACK: 1,
  SECTORS_AT: 1, PLANES_AT: 1, KINDS_AT: 1,
  HERRON_FLAG: 1, HAS_TWO_KINDS: 1, RECORD_COUNT: 1, RECORD_STRIDE: 1, RECORD_FACES: 1,
  POINT_COUNT: 1, POINTS_AT: 1, POINT_CORNERS: 1, OWNER_COUNT: 1, OWNERS_AT: 1, LISTED_COUNT: 1, LISTS_AT: 1,
});

/** Each field is as long as its offset, so the offsets are bits. */
// prettier-ignore
const flagSchema = /* @__PURE__ */ defineSchema({
  NO_FLAGS: 1, TAKES_NORMALS: 1, IS_MARKED: 2, IS_POINTED: 4, IS_GRIDDED: 8, IS_BRINK: 16, HAS_ROLES: 32,
});
// prettier-ignore
const weightingSchema = /* @__PURE__ */ defineSchema({
  BY_ANGLE: 1, BY_NONE: 1, BY_AREA: 1, BY_INVERSE_AREA: 1, BY_SPHERE: 1, BY_ANGLE_AND_AREA: 1,
});
const WEIGHTINGS = ['angle', 'uniform', 'area', 'inverse-area', 'sphere'];

/** Degrees, as in mesh/frames.ts. */
const MAX_BOUNDARY_TURN = 40.01;
/** Of the survey's tolerance, as in survey/figure/bases.ts. */
const BASE_SLACK = 6;
const POINT_WORDS = 6;

const ENTRY_POINTS = ['placeVertices', 'measureFaces', 'markPlanes', 'findNormals', 'makeRecords', 'makePoints'];

const source = (): string =>
  [netSchema, flagSchema, weightingSchema, blendedSchema, bridgeSchema].map(({ shader }) => shader).join('') +
  (tablesShader + netShader + normalsShader + curvesShader + patchesShader);

/** One for each of the entry points. Only the records differ between the schemes. */
export const netRecipes = ({ schemeName }: Surface): Recipe[] =>
  ENTRY_POINTS.map((entryPoint) => ({
    name: `pose ${entryPoint}`,
    entryPoint,
    values: { writable: true, cubic: schemeName === 'pn' || entryPoint !== 'makeRecords' },
    source,
  }));

const cosineOf = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);

/** Twice the number of each corner's base, plus 1 if the corner leads its sector. */
function rolesOf(net: Net): Int32Array | undefined {
  const { faceBases, leadingCorners } = findingsOf(net).figure ?? {};
  if (!faceBases && !leadingCorners) return undefined;
  return net.corners.map((_, h) => 2 * (faceBases?.[faceOf(h)] ?? 0) + +!!leadingCorners?.[h]);
}

function flagsOf(net: Net, hasNormals: boolean, roles?: Int32Array): Int32Array {
  const { TAKES_NORMALS, IS_MARKED, IS_POINTED, IS_GRIDDED, IS_BRINK, HAS_ROLES } = flagSchema.offsets;
  const { figure, noise } = findingsOf(net);
  const flags = new Int32Array(net.sectorCount);
  net.sectorOf.forEach((sector, h) => {
    const mark = net.sectorMarks?.[sector];
    flags[sector] |= mark ? IS_MARKED : hasNormals ? TAKES_NORMALS : 0;
    if (mark === POINTED) flags[sector] |= IS_POINTED;
    if (noise?.isGridded[net.corners[h]]) flags[sector] |= IS_GRIDDED;
    if (figure?.brinks?.[net.corners[h]] && net.settings.normalWeighting === 'angle') flags[sector] |= IS_BRINK;
    if (roles?.[h]) flags[sector] |= HAS_ROLES;
  });
  return flags;
}

export class NetPosing {
  readonly cage: GPUBuffer;
  /** Where the device chooses between two kinds of patch. */
  readonly lists?: Lists;
  readonly #recipes: Recipe[];
  readonly #counts: number[];
  readonly #bindings: Bindings;

  /** `diagonal` is that of the mesh at rest. */
  constructor(site: Site, { vertexCount, normals }: Deformer, diagonal: number) {
    const { surface, piece, offsets, programs, at } = site.resident;
    const { layout } = site.setting;
    const { net } = surface.table;
    const { faceCount, sectorCount, addedSources = [] } = net;
    const { creaseAngle, normalWeighting } = net.settings;
    const { figure } = findingsOf(net);
    const [leaders, moved, roles] = [leadersOf(net), offsetsOf(net), rolesOf(net)];
    const faces = recordedFaces(layout, piece);
    const [listedCount, pointCount] = [piece.faces.length, piece.vertexCorners.length];
    const [placedRow, placedCount] = [vertexCount * (normals ? 2 : 1), moved ? net.vertexCount : 0];
    const listsAt = offsets[6] + POINT_WORDS * pointCount;
    // A power of two loses no digit.
    const perUnit = 2 ** -Math.round(Math.log2(diagonal || 1));
    const tables = uploadTables(site, 'net', netSchema, {
      PER_UNIT: [perUnit],
      FACE_COUNT: faceCount,
      SECTOR_COUNT: sectorCount,
      SOURCE_COUNT: vertexCount,
      CORNER_ROWS: net.corners.map((vertex) => (moved ? placedRow + vertex : leaders[vertex])),
      TWINS: net.twins,
      SECTOR_OF: net.sectorOf,
      EDGE_OF: net.edgeOf,
      EDGE_STARTS: net.edgeSides.starts,
      EDGE_SIDES: net.edgeSides.items,
      FAN_STARTS: net.sectorCorners.starts,
      FAN_CORNERS: net.sectorCorners.items,
      PLACED_COUNT: placedCount,
      PLACED_ROW: placedRow,
      LEADERS: moved && leaders,
      VERTEX_SECTORS: moved && net.vertexSectors,
      BEARINGS: moved?.bearings,
      COMPONENTS: moved?.components,
      CORNER_SOURCES: normals && net.cornerSources,
      ADDED_ENDS: Int32Array.from(addedSources.flatMap((s) => (s.hasOwnNormal ? [s.own, s.own] : [s.from, s.to]))),
      ADDED_SHARES: Float32Array.from(addedSources, ({ share }) => share),
      WEIGHTING: WEIGHTINGS.indexOf(normalWeighting),
      UPRIGHT_COSINE: [creaseAngle < 180 ? cosineOf(creaseAngle / 2) : -1],
      TURN_COSINE: [cosineOf(Math.min(creaseAngle + 0.01, MAX_BOUNDARY_TURN))],
      SECTOR_FLAGS: flagsOf(net, !!normals, roles),
      IS_SURVEYED: !!net.findings,
      CORNER_ROLES: roles,
      BASE_NORMALS: Float32Array.from(figure?.bases.flatMap(({ normal }) => [...normal]) ?? []),
      BASE_SLACK: [BASE_SLACK * (figure?.tolerance ?? 0) * perUnit],
      SECTORS_AT: faceCount,
      PLANES_AT: faceCount + sectorCount,
      KINDS_AT: faceCount + 2 * sectorCount,
      HERRON_FLAG: [+(surface.schemeName === 'herron')],
      HAS_TWO_KINDS: programs.length > 1,
      RECORD_COUNT: faces.length,
      RECORD_STRIDE: surface.stride,
      RECORD_FACES: faces,
      POINT_COUNT: pointCount,
      POINTS_AT: offsets[6],
      POINT_CORNERS: piece.vertexCorners,
      OWNER_COUNT: hasCurvature(layout) ? piece.cornerVertexCount : 0,
      OWNERS_AT: offsets[3],
      LISTED_COUNT: listedCount,
      LISTS_AT: listsAt,
    });
    this.cage = reserve(site, 'cage', 3 * (placedRow + placedCount + 1));
    const posed = reserve(site, 'posed net', 4 * (faceCount + 2 * sectorCount + faces.length));
    this.#bindings = { records: site.records, cage: this.cage, tables, posed };
    this.#recipes = netRecipes(surface);
    this.#counts = [placedCount, faceCount, sectorCount, sectorCount, faces.length, pointCount];
    if (programs.length === 1) return;
    const byKind = (first: number, count: number): Map<string, List> =>
      new Map(programs.map(({ key }, kind) => [key, { count, at: at + first + kind * (listedCount + pointCount) }]));
    this.lists = {
      faces: byKind(listsAt, listedCount),
      corners: hasCurvature(layout)
        ? byKind(listsAt + listedCount, piece.cornerVertexCount)
        : new Map([['', { count: piece.cornerVertexCount }]]),
    };
  }

  refine(recorder: Recorder): void {
    this.#recipes.forEach((recipe, i) => recorder.dispatch(recipe, this.#counts[i], this.#bindings));
  }
}
