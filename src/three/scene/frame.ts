import type { Mesh } from 'three';
import type { Figure } from '../../adapter/scene/figure.js';
import type { Detail } from '../../adapter/scene/options.js';
import type { Eye } from '../../adapter/view.js';
import type { Tessellator } from '../../backend/gpu/index.js';
import type { SamplingOptions } from '../../sample/options.js';
import type { GpuHost } from '../internals.js';
import { isInstanced, type ThreeRenderer } from '../view.js';

/** What all of a scene's tessellations go by, in one call of `render`. */
export interface Frame {
  renderer?: ThreeRenderer | null;
  gpu?: { host: GpuHost; tessellator: Tessellator };
  mayMoveOrigin: boolean;
  detail: Detail;
  /** With a `triangleBudget`: what each figure has in its place. */
  shares?: Map<Figure<Mesh>, SamplingOptions>;
  eyes: Eye[];
  /** Of all meshes and instances, hidden ones too, so that budgets and their buffers stay as they are. */
  faceCount: number;
}

export const instanceRoomOf = (mesh: Mesh): number => (isInstanced(mesh) ? Math.max(1, mesh.instanceMatrix.count) : 1);

export const copyCountOf = ({ copies }: Figure<Mesh>): number =>
  copies.reduce((sum, [mesh]) => sum + instanceRoomOf(mesh), 0);
