// The first step of a build.
import { classifyMesh } from '../mesh/classify.js';
import type { NetSettings } from '../mesh/net.js';
import { everything } from '../mesh/regions.js';
import { findSeams } from '../mesh/seams.js';
import type { CheckedMesh } from '../mesh/validate.js';
import type { PatchTable } from '../patch/table.js';
import { stage, type Steps } from '../steps.js';
import type { Classification, Method, Pose } from './model.js';
import { poseNet } from './pose.js';

export interface Classified {
  classification: Classification;
  /** The mesh at rest. */
  pose: Pose;
  /** Its net is in that pose, and its patches are yet to be filled. */
  table: PatchTable;
}

export function* classify(
  method: Method,
  input: CheckedMesh,
  settings: NetSettings,
  options: Record<string, unknown>,
): Steps<Classified> {
  const { scheme, fit, survey } = method;
  const { topology, net } = yield* stage(0, fit ? 0.35 : 0.65, classifyMesh(input, settings, survey));
  const rules = scheme.classify(topology, options);
  const classification = { topology, rules, cage: fit && (yield* stage(0.35, 0.65, fit.classify(net, input))) };
  const state = { edits: undefined, onceBridged: undefined, restAreas: undefined, worstStrain: undefined };
  const pose = { positions: fit ? net.positions.slice() : net.positions, normals: net.sourceNormals, state };
  // Faces share no output vertex at a cone's point, so the seams need the normals at rest.
  yield* stage(0.65, 0.95, poseNet(method, classification, pose, net, everything(net, net.vertexCount)));
  const { attributes, groups } = input;
  const seams = findSeams(net, attributes);
  return {
    classification,
    pose,
    table: { net, seams, attributes, groups, patches: scheme.allocate(topology, classification.rules) },
  };
}
