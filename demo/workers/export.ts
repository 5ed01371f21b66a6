// Writes a result by the command line's two routes: a glTF scene in place, and anything else as one mesh.
import type { Mesh } from '@gltf-transform/core';
import { buildSurfaceAsync, tessellateAsync } from 'apatch';
import { streamMesh, type Format, type Model, type WriteOptions } from 'apatch/io';
import { checkBudget } from '../../src/io/budget.js';
import type { ModelFiles, Smoothing } from '../page/result.js';
import { loadScene } from '../parts/model-files.js';
import { serve } from './serve.js';

export interface ExportRequest extends Pick<WriteOptions, 'scale' | 'up'> {
  name: string;
  format: Format;
  content: { scene: ModelFiles } | { mesh: Model; origin: readonly number[] };
  smoothing?: Smoothing;
}

export interface Exported {
  /** An archive, if the file has companions. */
  name: string;
  blob: Blob;
  remarks: string[];
}

type Report = (progress: number | string) => void;
type Chunks = AsyncIterable<Uint8Array>;

/** In a mesh's own sizes: from further out, float32 rounds by more than a thousandth of it. */
const BLURRING_DISTANCE = 2 ** 14;

const isBlurred = (mesh: Mesh): boolean =>
  mesh.listPrimitives().some((primitive) => {
    const positions = primitive.getAttribute('POSITION');
    const [min, max] = [positions?.getMin([]) ?? [], positions?.getMax([]) ?? []];
    const size = Math.hypot(...min.map((low, k) => max[k] - low));
    return size > 0 && Math.hypot(...min) > BLURRING_DISTANCE * size;
  });

async function writeScene(files: ModelFiles, { build, sampling }: Smoothing, options: WriteOptions): Promise<Chunks> {
  const [document, { smooth }, { streamDocument }] = await Promise.all([
    loadScene(files),
    import('apatch/gltf'),
    import('../../src/io/gltf/files.js'),
  ]);
  const ignore = (): void => {};
  const warn = (message: string): void => options.onWarning?.(message.replace(/^smooth: /, ''));
  document.setLogger({ debug: ignore, info: ignore, warn, error: warn });
  await smooth({ ...build, ...sampling })(document);
  if (document.getRoot().listMeshes().some(isBlurred))
    warn('glTF holds float32, which blurs a mesh so far from the origin of its node; OBJ and PLY keep every digit');
  return streamDocument(document, options);
}

async function smoothMesh(mesh: Model, { build, sampling }: Smoothing, format: Format, report: Report): Promise<Model> {
  checkBudget((mesh.indices?.length ?? 0) / 3, sampling.level ?? 1, format);
  const surface = await buildSurfaceAsync(mesh, { ...build, onProgress: (share) => report(share / 4) });
  const fine = await tessellateAsync(surface, { ...sampling, onProgress: (share) => report((1 + share) / 4) });
  return { ...fine, materials: mesh.materials };
}

function placed(mesh: Model, origin: readonly number[], format: Format): Model {
  const { positions, normals, groups } = mesh;
  // The name of the only part, such as the heading of a text STL file, will not be missed.
  const isBare = (format === 'stl' || format === 'ply') && groups?.length === 1 && groups[0].material === undefined;
  return {
    ...mesh,
    groups: isBare ? undefined : groups,
    positions: origin.some(Boolean) ? Float64Array.from(positions, (x, i) => x + origin[i % 3]) : positions,
    // More digits of a direction would only make the file larger, and STL has its faces' own.
    normals: normals && format !== 'stl' ? Float32Array.from(normals) : undefined,
  };
}

serve<ExportRequest, Exported>(async ({ content, smoothing, ...given }, report) => {
  const { format } = given;
  const name = `${given.name}.${format}`;
  const remarks = new Set<string>();
  const companions: Record<string, Uint8Array> = {};
  const options: WriteOptions = {
    ...given,
    name,
    writeFile(wanted, bytes) {
      let free = wanted;
      for (let n = 2; Object.hasOwn(companions, free); n++) free = `${n}-${wanted}`;
      companions[free] = bytes;
      return free;
    },
    onWarning: (message) => void remarks.add(message),
    onProgress: (share) => report((1 + share) / 2),
  };
  let chunks: Chunks;
  if ('scene' in content) chunks = await writeScene(content.scene, smoothing!, options);
  else {
    const fine = smoothing ? await smoothMesh(content.mesh, smoothing, format, report) : content.mesh;
    chunks = streamMesh(placed(fine, content.origin, format), options);
  }
  const pieces: Blob[] = [];
  for await (const chunk of chunks) pieces.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
  const blob = new Blob(pieces);
  if (Object.keys(companions).length === 0) return { name, blob, remarks: [...remarks] };
  const { zipSync } = await import('three/examples/jsm/libs/fflate.module.js');
  const archive = zipSync({ [name]: new Uint8Array(await blob.arrayBuffer()), ...companions }, { level: 0 });
  return { name: `${given.name}.zip`, blob: new Blob([archive]), remarks: [...remarks] };
});
