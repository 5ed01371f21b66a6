import { totalmem } from 'node:os';
import { Option } from 'commander';
import { ApatchError, countTessellation, tessellate } from '../index.js';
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
  tessellate(surface: Surface, options: Options): Promise<Tessellation>;
  close(): void;
}

export function backendOption(): Option {
  const help = 'auto takes a hardware GPU and otherwise the CPU; gpu also accepts a software adapter';
  return new Option('--backend <name>', help).choices(['auto', 'gpu', 'cpu']).default('auto');
}

export function describeBackend({ name, detail }: Pick<Backend, 'name' | 'detail'>): string {
  return detail ? `${name} (${detail})` : name;
}

/** An allocation that the system grants but cannot back would end with the process killed and no message. */
function checkMemory(surface: Surface, options: Options): void {
  const { vertexCount, indexCount } = countTessellation(surface, options);
  const needed = 64 * vertexCount + 4 * indexCount;
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (needed <= available) return;
  const [need, have] = [needed, available].map((bytes) => `${(bytes / 1e9).toFixed(1)} GB`);
  const message = `${formatCount(indexCount / 3)} triangles need ${need} of memory and there is ${have}; lower the level`;
  throw new ApatchError('limit-exceeded', message);
}

export function cpuBackend(detail?: string): Backend {
  return {
    name: 'cpu',
    detail,
    tessellate(surface, options) {
      checkMemory(surface, options);
      return Promise.resolve(tessellate(surface, { ...options, precision: 'float64' }));
    },
    close() {},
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

export async function openBackend(choice: BackendChoice): Promise<Backend> {
  if (choice === 'cpu') return cpuBackend();
  const gpu = choice === 'gpu' ? await openAnyGpu() : await openHardwareGpu();
  return typeof gpu === 'string' ? cpuBackend(gpu) : gpuBackend(gpu);
}
