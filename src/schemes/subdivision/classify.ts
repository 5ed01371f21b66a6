// All that a subdivision scheme decides. A pose then only moves control points.
import { intakeCage, type CageSettings } from '../../mesh/cage-intake.js';
import { isTangent, type Attribute } from '../../mesh/mesh.js';
import { createNet, type Topology } from '../../mesh/net.js';
import type { PolygonMesh } from '../../mesh/polygon-mesh.js';
import { findSeams } from '../../mesh/seams.js';
import { findSectors } from '../../mesh/sectors.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { TRIGON, type Cover } from '../../patch/cover.js';
import type { Spline, SplineShape } from '../../patch/spline/spline.js';
import type { Patches, PatchTable } from '../../patch/table.js';
import { stage, type Steps } from '../../steps.js';
import { attributeLevel, cageLevel, rootStartsOf } from './cage.js';
import { facesOfCage, type CageFaces } from './faces.js';
import { fieldOf, withCentres, type Field } from './fields.js';
import type { Level } from './level.js';
import { refine } from './refine.js';

export interface SplinePatches extends Patches {
  cover: Cover;
  spline: Spline;
  /** The input's positions, and then the points that the spline's stencils make of them. */
  points: Float64Array;
  fields: Field[];
  /** The control point of each of the cage's vertices. Of several input vertices that were welded, it is the last. */
  vertexPoints: Int32Array;
  recoveredQuads: number;
}

export interface SubdivisionSettings extends Omit<CageSettings, 'faces'> {
  uvs: 'smooth' | 'linear';
}

/**
 * Per corner of the faces: whether a sector starts there although its edge is smooth. At a sharp corner of the cage the
 * polygons have no tangent plane in common, so each keeps its own normal.
 */
function findBreaks(cage: Level, { cageCorners }: CageFaces): Uint8Array {
  const { vertexOf, edgeSharpness, twins, next } = cage;
  const sharpEdges = new Int32Array(cage.vertexPoints.length);
  for (let h = 0; h < twins.length; h++) {
    if (edgeSharpness[h] === Infinity) sharpEdges[vertexOf[h]] += twins[h] < 0 ? 2 : 1;
  }
  const breaks = new Uint8Array(cageCorners.length);
  for (let h = 0; h < breaks.length; h++) {
    const corner = cageCorners[h];
    if (corner < 0 || (sharpEdges[vertexOf[corner]] < 3 && cage.vertexSharpness[vertexOf[corner]] < Infinity)) continue;
    breaks[h] = +(cageCorners[h % 3 === 2 ? h - 2 : h + 1] === next[corner]);
  }
  return breaks;
}

function topologyOf(mesh: PolygonMesh, cage: Level, cageFaces: CageFaces, creaseAngle = 180): Topology {
  const { faces, twins } = cageFaces;
  const { vertexOfSource, repairs } = mesh;
  const settings = { creaseAngle, normalWeighting: 'angle' } as const;
  const sectors = findSectors(faces, twins, findBreaks(cage, cageFaces));
  return { settings, twins, gradientScale: 0, vertexOfSource, repairs, ...faces, ...sectors };
}

export function* classifyCage(
  shape: SplineShape,
  input: CheckedMesh,
  settings: SubdivisionSettings,
): Steps<PatchTable<SplinePatches>> {
  const { sides } = shape;
  const mesh = yield* stage(0, 0.2, intakeCage(input, { ...settings, faces: sides === 4 ? 'polygons' : 'triangles' }));
  const sourceCount = mesh.vertexOfSource.length;
  const vertexPoints = new Int32Array(mesh.vertexCount);
  for (let source = 0; source < sourceCount; source++) {
    if (mesh.vertexOfSource[source] >= 0) vertexPoints[mesh.vertexOfSource[source]] = source;
  }
  const rootStarts = rootStartsOf(sides, mesh);
  const rootCount = rootStarts[rootStarts.length - 1];
  const cage = cageLevel(mesh, rootStarts, vertexPoints, input.positions);
  yield 0.25;
  const cageFaces = facesOfCage(sides, mesh, rootStarts, cage);
  const { cover, fans, centred } = cageFaces;
  yield 0.28;
  const topology = topologyOf(mesh, cage, cageFaces, settings.creaseAngle);
  yield 0.31;
  const net = createNet(topology, new Float64Array(3 * topology.vertexCount));
  const attributes: Record<string, Attribute<Float32Array>> = Object.fromEntries(
    Object.entries(input.attributes).map(([name, attribute]) => [name, withCentres(attribute, mesh, centred)]),
  );
  const seams = findSeams(net, attributes);

  // A tangent follows the surface's normal, so nothing is gained by smoothing it. A NaN would spread past its faces.
  const smoothed = Object.entries(attributes).filter(
    ([name, { size, values }]) => settings.uvs === 'smooth' && !isTangent(name, size) && !values.includes(NaN),
  );
  const shareAt = (part: number): number => 0.35 + (0.65 * part) / (smoothed.length + 1);
  const spline = yield* stage(shareAt(0), shareAt(1), refine(shape, cage, rootCount, sourceCount));
  const fields: Field[] = [];
  for (const [i, [name, attribute]] of smoothed.entries()) {
    const level = attributeLevel(mesh, rootStarts, cage, attribute);
    const own = yield* stage(shareAt(i + 1), shareAt(i + 2), refine(shape, level, rootCount, sourceCount));
    fields.push(fieldOf(name, attribute, shape, own, cageFaces, sourceCount));
  }

  const points = new Float64Array(3 * spline.pointCount);
  points.set(input.positions);
  const faceKinds = new Uint8Array(net.faceCount);
  for (let face = 0; face < net.faceCount; face++) {
    faceKinds[face] = +(cover.faceMaps[face] >= TRIGON || spline.nodes[cover.faceRoots[2 * face]] >= 0);
  }
  const patches = { faceKinds, cover, spline, points, fields, vertexPoints, recoveredQuads: mesh.recoveredQuads };
  return { net, patches, seams, attributes, groups: input.groups, fans };
}
