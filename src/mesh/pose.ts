// The parts of a net that follow its positions.
import { inSlices, type Steps } from '../steps.js';
import { measureFaces } from './face-geometry.js';
import { markCoplanar, markInsidePlanes } from './flats.js';
import type { Net } from './net.js';
import { findNormals } from './normals.js';
import { facesAround, sectorsAt, withNeighbours } from './regions.js';
import type { Survey } from './survey.js';

/** A face with no area borrows its normal, so faces one ring farther are measured too. */
export const poseFaces = (net: Net, moved: Int32Array): Steps =>
  inSlices(0, 1, facesAround(net, withNeighbours(net, moved)), (faces) => measureFaces(net, net, faces));

/** Finds the normals near moved vertices, from measured faces. Returns the vertices whose position or normal may differ. */
export function* poseNormals(net: Net, changed: Int32Array, survey?: Survey): Steps<Int32Array> {
  // A surface that comes from another thread may have curves that only a survey could move.
  if (!survey) net.fixedEdges = net.exactFaces = undefined;
  const moved = survey?.follow(net, changed) ?? changed;
  yield* inSlices(0, 0.2, facesAround(net, moved), (faces) => markCoplanar(net, faces));
  const near = withNeighbours(net, moved);
  markInsidePlanes(net, sectorsAt(net, near));
  const reached = withNeighbours(net, near);
  yield* inSlices(0.2, 1, sectorsAt(net, reached), (sectors) => {
    findNormals(net, sectors);
    survey?.correct(net, sectors);
  });
  return reached;
}
