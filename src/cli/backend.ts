import { totalmem } from 'node:os';
import { Worker } from 'node:worker_threads';
import { Option } from 'commander';
import { ApatchError, countTessellation, tessellateAsync } from '../index.js';
import type { Surface, TessellateOptions, Tessellation } from '../index.js';
import { formatCount } from '../io/source.js';
import { isFarFrom, originFor } from '../math/origin.js';
import { openAnyGpu, openHardwareGpu, type Gpu } from './dawn.js';

type Options = Omit<TessellateOptions, 'precision' | 'origin'>;

export type BackendChoice = 'auto' | 'gpu' | 'cpu';

export interface Backend {
  name: 'cpu' | 'gpu';
  /** The adapter, or why `auto` took the CPU. */
  detail?: string;
  /** The workers that it has started. */
  workers?: Worker[];
  tessellate(surface: Surface, options: Options, onProgress?: (share: number) => void): Promise<Tessellation>;
  close(): void;
}

/** Fewer would not repay a thread's start, in which it loads and compiles the kernels. */
const TRIANGLES_A_THREAD = 2e6;

export function backendOption(): Option {
  const help = 'auto takes a hardware GPU and otherwise the CPU; gpu also accepts a software adapter';
  return new Option('--backend <name>', help).choices(['auto', 'gpu', 'cpu']).default('auto');
}

export function describeBackend({ name, detail }: Pick<Backend, 'name' | 'detail'>): string {
  return detail ? `${name} (${detail})` : name;
}

/** Returns the triangles. An allocation that the system grants but cannot back would end with the process killed and no message. */
function checkMemory(surface: Surface, options: Options): number {
  const { vertexCount, indexCount } = countTessellation(surface, options);
  const needed = 64 * vertexCount + 4 * indexCount;
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (needed <= available) return indexCount / 3;
  const [need, have] = [needed, available].map((bytes) => `${(bytes / 1e9).toFixed(1)} GB`);
  const message = `${formatCount(indexCount / 3)} triangles need ${need} of memory and there is ${have}; lower the level`;
  throw new ApatchError('limit-exceeded', message);
}

export function cpuBackend(detail?: string, threads = 1): Backend {
  const workers: Worker[] = [];
  // All of dist/node is in one folder. In a variable, or the bundler would take the file for an asset.
  const script = './cli-tessellator.js';
  return {
    name: 'cpu',
    detail,
    workers,
    tessellate(surface, options, onProgress) {
      const count = Math.min(threads, Math.floor(checkMemory(surface, options) / TRIANGLES_A_THREAD));
      while (count > 1 && workers.length < count) workers.push(new Worker(new URL(script, import.meta.url)));
      return tessellateAsync(surface, { ...options, workers: count > 1 ? workers.slice(0, count) : [], onProgress });
    },
    close: () => workers.forEach((worker) => void worker.terminate()),
  };
}

/** The point from which the GPU writes a surface's positions. Tiles must all have the same. */
export const gpuOriginOf = ({ bounds, borders }: Surface): number[] =>
  !borders && isFarFrom(bounds, [0, 0, 0]) ? originFor(bounds) : [0, 0, 0];

function addOrigin(fine: Tessellation, origin: number[]): Tessellation {
  if (origin.every((x) => x === 0)) return fine;
  const positions = new Float64Array(fine.positions);
  for (let i = 0; i < positions.length; i++) positions[i] += origin[i % 3];
  return { ...fine, positions };
}

async function gpuBackend(gpu: Gpu): Promise<Backend> {
  const { createTessellator } = await import('../backend/gpu/index.js');
  const tessellator = await createTessellator(gpu.device);
  return {
    name: 'gpu',
    detail: gpu.description,
    async tessellate(surface, options) {
      checkMemory(surface, options);
      const gpuMesh = tessellator.upload(surface);
      try {
        const origin = gpuOriginOf(surface);
        gpuMesh.tessellate({ ...options, origin });
        return addOrigin(await gpuMesh.read(), origin);
      } finally {
        gpuMesh.destroy();
      }
    },
    close: () => gpu.device.destroy(),
  };
}

export async function openBackend(choice: BackendChoice, threads?: number): Promise<Backend> {
  if (choice === 'cpu') return cpuBackend(undefined, threads);
  const gpu = choice === 'gpu' ? await openAnyGpu() : await openHardwareGpu();
  return typeof gpu === 'string' ? cpuBackend(gpu, threads) : gpuBackend(gpu);
}
