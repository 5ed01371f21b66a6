// The second step of a build, and all of an update.
import type { Net } from '../mesh/net.js';
import { poseFaces, poseNormals } from '../mesh/pose.js';
import type { PatchTable } from '../patch/table.js';
import { stage, type Steps } from '../steps.js';
import type { Classification, Method, Pose } from './model.js';

/** Brings the net to a pose at some vertices. Returns those whose position or normal may differ. */
export function* poseNet(
  { fit, survey }: Method,
  { cage }: Classification,
  pose: Pose,
  net: Net,
  changed: Int32Array,
): Steps<Int32Array> {
  // A cage's normals are not its surface's.
  net.sourceNormals = fit ? undefined : pose.normals;
  if (!fit) net.positions = pose.positions;
  const moved = fit ? yield* stage(0, 0.2, fit.pose(net, cage, pose.positions, changed)) : changed;
  yield* stage(0.2, 0.35, poseFaces(net, moved));
  return yield* stage(0.35, 1, poseNormals(net, moved, survey));
}

/** Brings the table to a pose that differs from its last at some vertices. Returns the faces that may differ. */
export function* poseTable(
  method: Method,
  classification: Classification,
  pose: Pose,
  { net, patches }: Pick<PatchTable, 'net' | 'patches'>,
  changed: Int32Array,
): Steps<Int32Array> {
  const reached = yield* stage(0, 0.25, poseNet(method, classification, pose, net, changed));
  return yield* stage(0.25, 1, method.scheme.pose(net, patches, reached, classification.rules, pose.state));
}
