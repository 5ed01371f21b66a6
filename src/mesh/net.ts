import type { FaceGeometry } from './face-geometry.js';
import type { CleanMesh } from './intake.js';
import type { Sectors } from './sectors.js';
import type { NormalWeighting } from './weighting.js';

export interface NetSettings {
  /** Degrees. */
  creaseAngle: number;
  normalWeighting: NormalWeighting;
  /** Whether a survey decides the creases. The angle is then for what it leaves open. */
  byEvidence?: boolean;
  /** Whether the scheme puts faces on the surfaces that a survey recognises. */
  projects?: boolean;
  denoise?: boolean;
  boundary?: 'free' | 'shared';
  /** Per input triangle: 1 if it is smoothed, and 0 if it keeps its shape. */
  selection?: Uint8Array;
}

/** What is decided about a mesh once, at rest. No later position changes it. */
export interface Topology extends Omit<CleanMesh, 'positions'>, Sectors {
  settings: NetSettings;
  /** For each half-edge, the one across it where the surface is smooth, else −1. */
  twins: Int32Array;
  /** The factor on the lengths of given normals, or 0 if they are no gradients. */
  gradientScale: number;
  /** The survey's. */
  findings?: object;
}

/** The control net: a mended mesh in one pose, with its creases and normals. It is plain data. */
export interface Net extends Topology, FaceGeometry {
  positions: Float64Array;
  /** Per half-edge: whether the face across it lies in the same plane. */
  coplanar: Uint8Array;
  sectorsInPlane: Uint8Array;
  /** The caller's normals, per input vertex, if they are in use. */
  sourceNormals?: Float64Array;
  /** Per sector, from a fit: a unit vector, or zero to ask for an estimate. */
  fittedNormals?: Float64Array;
  /** Unit vectors. */
  sectorNormals: Float64Array;
  /** Per sector: ESTIMATED, GIVEN, FLAT or TIP. */
  normalOrigins: Uint8Array;
  /** Per sector, for implicit schemes. All 1 unless the caller gave gradients. */
  gradientLengths: Float64Array;
  /** The part of a survey's findings that follows the pose. */
  posedFindings?: object;
  /** Per edge, from a survey: whether its curve is prescribed, as the cubic in `edgeCurves`. */
  fixedEdges?: Uint8Array;
  /** Per edge: that cubic's derivative at its start and at its end, in its owner's direction. */
  edgeCurves?: Float64Array;
  /** Per face: 0, or its kind of patch if it lies on a recognised surface. Its edges are then fixed. */
  exactFaces?: Uint8Array;
}

export const createGeometry = (faceCount: number): FaceGeometry => ({
  faceNormals: new Float64Array(3 * faceCount),
  faceAreas: new Float64Array(faceCount),
});

/** A net over some positions, whose normals `poseNormals` has yet to find. */
export function createNet(
  topology: Topology,
  positions: Float64Array,
  sourceNormals?: Float64Array,
  { faceNormals, faceAreas } = createGeometry(topology.faceCount),
): Net {
  const { sectorCount } = topology;
  // One literal names every field, so that all nets have one hidden class, which outlives them. V8 would otherwise throw
  // away the code that it has compiled for a new sort of net, and after the last one is collected.
  // prettier-ignore
  const net = {
    positions, sourceNormals, faceNormals, faceAreas, sectorCount,
    corners: topology.corners, twins: topology.twins, edgeOf: topology.edgeOf, edgeSides: topology.edgeSides,
    sectorOf: topology.sectorOf, sectorCorners: topology.sectorCorners,
    coplanar: new Uint8Array(topology.twins.length), sectorsInPlane: new Uint8Array(sectorCount),
    sectorNormals: new Float64Array(3 * sectorCount), normalOrigins: new Uint8Array(sectorCount),
    gradientLengths: new Float64Array(sectorCount),
    vertexCount: 0, faceCount: 0, edgeCount: 0, gradientScale: NaN, settings: undefined, findings: undefined,
    cornerSources: undefined, faceSources: undefined, vertexOfSource: undefined, vertexSectors: undefined,
    repairs: undefined, polygons: undefined, addedSources: undefined, parts: undefined, onSheets: undefined,
    smoothEdges: undefined, borderLinks: undefined, cornerRanks: undefined, sectorMarks: undefined,
    fittedNormals: undefined, posedFindings: undefined, fixedEdges: undefined, edgeCurves: undefined,
    exactFaces: undefined, grid: undefined,
  };
  return Object.assign(net as object, topology) as Net;
}
