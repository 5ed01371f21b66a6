// From a checked mesh to a net: mending, then creases and sectors.
import { range } from '../math/lists.js';
import { finish, inSlices, stage, type Steps } from '../steps.js';
import { areVertexNormals, findSmoothTwins } from './creases.js';
import { measureFaces } from './face-geometry.js';
import { cleanMesh } from './intake.js';
import { markedSharpness } from './marks.js';
import { createGeometry, createNet, type Net, type NetSettings, type Topology } from './net.js';
import { gradientScaleOf } from './normals.js';
import { poseNormals } from './pose.js';
import { markSectors } from './sector-marks.js';
import { findSectors } from './sectors.js';
import type { CheckedMesh } from './validate.js';

/** Also gives the net at rest, with its faces measured but no normals yet. */
export function* classifyMesh(input: CheckedMesh, settings: NetSettings): Steps<{ topology: Topology; net: Net }> {
  const mesh = yield* stage(0, 0.7, cleanMesh(input));
  const geometry = createGeometry(mesh.faceCount);
  yield* inSlices(0.7, 0.8, range(mesh.faceCount), (faces) => measureFaces(mesh, geometry, faces));
  const normals = input.normals && areVertexNormals(mesh, input.normals) ? input.normals : undefined;
  const sharpness = input.creases && markedSharpness(mesh, input.creases, mesh.vertexOfSource);
  const twins = findSmoothTwins(mesh, geometry, settings.creaseAngle, normals, sharpness);
  yield 0.9;
  const { positions, ...faces } = mesh;
  const gradientScale = normals ? gradientScaleOf(mesh, normals) : 0;
  const topology = { settings, twins, gradientScale, ...faces, ...findSectors(mesh, twins) };
  if (sharpness || input.corners) topology.sectorMarks = markSectors({ positions, ...topology }, input, sharpness);
  return { topology, net: createNet(topology, positions, normals, geometry) };
}

/** A whole net, for those who will not move it. */
export function* buildNetInSteps(input: CheckedMesh, settings: NetSettings): Steps<Net> {
  const { net } = yield* stage(0, 0.72, classifyMesh(input, settings));
  yield* stage(0.72, 1, poseNormals(net, range(net.vertexCount)));
  return net;
}

export const buildNet = (input: CheckedMesh, settings: NetSettings): Net => finish(buildNetInSteps(input, settings));
