/* eslint-disable */
import type { CleanMesh } from '../mesh/intake.js';
import type { CheckedMesh } from '../mesh/validate.js';
import type { Steps } from '../steps.js';

export function* closeJunctions(mesh: CleanMesh, _input: CheckedMesh): Steps<CleanMesh> {
  return mesh;
}
