// From a checked mesh to a net: mending, then creases and sectors.
import { orSame } from '../math/lists.js';
import { finish, inSlices, stage, type Steps } from '../steps.js';
import { areVertexNormals, findSmoothTwins } from './creases.js';
import { measureFaces } from './face-geometry.js';
import { cleanMesh } from './intake.js';
import { markedSharpness } from './marks.js';
import { createGeometry, createNet, type Net, type NetSettings, type Topology } from './net.js';
import { gradientScaleOf } from './normals.js';
import { poseNormals } from './pose.js';
import { everything } from './regions.js';
import { markSectors } from './sector-marks.js';
import { findSectors } from './sectors.js';
import type { Reading, Survey } from './survey.js';
import type { CheckedMesh } from './validate.js';

/** Also gives the net at rest, with its faces measured but no normals yet. */
export function* classifyMesh(
  input: CheckedMesh,
  settings: NetSettings,
  survey?: Survey,
): Steps<{ topology: Topology; net: Net }> {
  let mesh = yield* stage(0, 0.5, cleanMesh(input));
  if (survey) mesh = yield* stage(0.5, 0.6, survey.mend(mesh, input, settings));
  const geometry = createGeometry(mesh.faceCount);
  yield* inSlices(0.6, 0.7, everything(mesh, mesh.faceCount), (faces) => measureFaces(mesh, geometry, faces));
  const sharpness = input.creases && markedSharpness(mesh, input.creases, mesh.vertexOfSource);
  const { normals, verdicts, findings }: Reading = survey
    ? yield* stage(0.7, 0.9, survey.read({ settings, sharpness, normals: input.normals, ...mesh, ...geometry }, input))
    : { normals: input.normals && areVertexNormals(mesh, input.normals) ? input.normals : undefined };
  const twins = findSmoothTwins(mesh, geometry, settings.creaseAngle, normals, sharpness, verdicts);
  yield 0.9;
  const { positions, ...faces } = mesh;
  const gradientScale = normals ? gradientScaleOf(mesh, normals) : 0;
  const topology = { settings, twins, gradientScale, findings, ...faces, ...findSectors(mesh, twins) };
  topology.cornerSources = orSame(topology.cornerSources, mesh.corners);
  topology.sectorOf = orSame(topology.sectorOf, mesh.corners);
  if (sharpness || input.corners) topology.sectorMarks = markSectors({ positions, ...topology }, input, sharpness);
  return { topology, net: createNet(topology, positions, normals, geometry) };
}

/** A whole net, for those who will not move it. */
export function* buildNetInSteps(input: CheckedMesh, settings: NetSettings, survey?: Survey): Steps<Net> {
  const { net } = yield* stage(0, 0.72, classifyMesh(input, settings, survey));
  yield* stage(0.72, 1, poseNormals(net, everything(net, net.vertexCount), survey));
  return net;
}

export const buildNet = (input: CheckedMesh, settings: NetSettings): Net => finish(buildNetInSteps(input, settings));
