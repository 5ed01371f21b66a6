import { range } from '../math/lists.js';
import { finish, inSlices, stage, type Steps } from '../steps.js';
import type { Cage, CornerCutter } from './cage.js';
import { areVertexNormals, findSmoothTwins } from './creases.js';
import { measureFaces, type FaceGeometry } from './face-geometry.js';
import { markCoplanar, markInsidePlanes } from './flats.js';
import { cleanMesh, type CleanMesh } from './intake.js';
import { findNormals, gradientScaleOf, type NormalWeighting } from './normals.js';
import { facesAround, sectorsAt, withNeighbours } from './regions.js';
import { findSectors, type Sectors } from './sectors.js';
import type { CheckedMesh } from './validate.js';

export interface NetSettings {
  /** Degrees. */
  creaseAngle: number;
  normalWeighting: NormalWeighting;
}

/** The control net: a mended mesh with its creases and normals. It is plain data, and the input of every scheme. */
export interface Net extends CleanMesh, FaceGeometry, Sectors {
  settings: NetSettings;
  cage?: Cage;
  /** For each half-edge, the one across it where the surface is smooth, else −1. */
  twins: Int32Array;
  /** Per half-edge: whether the face across it lies in the same plane. */
  coplanar: Uint8Array;
  sectorsInPlane: Uint8Array;
  /** The caller's normals, per input vertex, if they are in use. */
  sourceNormals?: Float64Array;
  /** Unit vectors. */
  sectorNormals: Float64Array;
  /** Per sector: ESTIMATED, GIVEN, FLAT or TIP. */
  normalOrigins: Uint8Array;
  /** Per sector, for implicit schemes. All 1 unless the caller gave gradients. */
  gradientLengths: Float64Array;
  gradientScale: number;
}

/** Recomputes the normals near moved vertices. Returns the vertices whose position or normal may have changed. */
function* refreshNormals(net: Net, moved: Int32Array): Steps<Int32Array> {
  yield* inSlices(0, 0.2, facesAround(net, moved), (faces) => markCoplanar(net, faces));
  const near = withNeighbours(net, moved);
  markInsidePlanes(net, sectorsAt(net, near));
  const reached = withNeighbours(net, near);
  yield* inSlices(0.2, 1, sectorsAt(net, reached), (sectors) => findNormals(net, sectors));
  return reached;
}

/** Follows a change of `positions` (the cage's, if any) or `sourceNormals` at some vertices. Creases stay as built. */
export function refreshNet(net: Net, changed: Int32Array, cutter?: CornerCutter): Int32Array {
  const moved = net.cage ? cutter!.follow(net, net.cage, changed) : changed;
  measureFaces(net, net, facesAround(net, withNeighbours(net, moved)));
  return finish(refreshNormals(net, moved));
}

export const buildNet = (input: CheckedMesh, settings: NetSettings): Net => finish(buildNetInSteps(input, settings));

/** With a cutter, the mesh is a cage. */
export function* buildNetInSteps(input: CheckedMesh, settings: NetSettings, cutter?: CornerCutter): Steps<Net> {
  const mesh = yield* stage(0, 0.5, cleanMesh(input));
  const geometry = { faceNormals: new Float64Array(3 * mesh.faceCount), faceAreas: new Float64Array(mesh.faceCount) };
  yield* inSlices(0.5, 0.6, range(mesh.faceCount), (faces) => measureFaces(mesh, geometry, faces));
  const sourceNormals = input.normals && areVertexNormals(mesh, input.normals) ? input.normals : undefined;
  const twins = findSmoothTwins(mesh, geometry, settings.creaseAngle, sourceNormals);
  yield 0.65;
  const sectors = findSectors(mesh, twins);
  yield 0.72;
  // V8 gives an object that starts with a spread a new hidden class each time, which throws away all compiled code.
  const net: Net = {
    settings,
    cage: undefined,
    ...mesh,
    ...geometry,
    ...sectors,
    twins,
    coplanar: new Uint8Array(twins.length),
    sectorsInPlane: new Uint8Array(sectors.sectorCount),
    sourceNormals,
    sectorNormals: new Float64Array(3 * sectors.sectorCount),
    normalOrigins: new Uint8Array(sectors.sectorCount),
    gradientLengths: new Float64Array(sectors.sectorCount),
    gradientScale: NaN,
  };
  if (cutter) yield* stage(0.72, 0.72, cutter.start(net));
  net.gradientScale = sourceNormals ? gradientScaleOf(net, sourceNormals) : 0;
  yield* stage(0.72, 1, refreshNormals(net, range(net.vertexCount)));
  return net;
}
