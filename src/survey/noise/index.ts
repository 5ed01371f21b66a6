/* eslint-disable */
import type { CleanMesh } from '../../mesh/intake.js';
import type { Net, NetSettings } from '../../mesh/net.js';
import type { Subject } from '../../mesh/survey.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import type { Steps } from '../../steps.js';
import type { Machining } from '../machined/index.js';
import { gridOf, type GriddedMesh } from './grid.js';

export { isIsosurface } from './grid.js';

export interface NoiseFindings {
  isIsosurface: boolean;
}

export function* mendSlivers(mesh: CleanMesh, _input: CheckedMesh): Steps<GriddedMesh> {
  return { ...mesh, grid: gridOf(mesh) };
}

export function* denoise(mesh: CleanMesh, _input: CheckedMesh, _settings: NetSettings): Steps<CleanMesh> {
  return mesh;
}

export function* judgeNoise(_s: Subject, _verdicts: Uint8Array, _m?: Machining): Steps<NoiseFindings | undefined> {
  return undefined;
}

export function correctNoise(_net: Net, _findings: NoiseFindings, _sectors: Int32Array): void {}
