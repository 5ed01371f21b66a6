import { buildSurface, type BuildOptions, type Mesh, type SurfaceReport, type Tessellation } from '../index.js';
import type { Needs } from '../io/gltf/refine.js';
import type { Warn } from '../io/types.js';
import type { SamplingOptions } from '../tessellate/options.js';
import { cpuBackend, type Backend } from './backend.js';
import type { Progress } from './progress.js';
import type { Stopwatch } from './report.js';

export interface SmoothSettings {
  ignoreNormals?: boolean;
  build: BuildOptions;
  sampling: SamplingOptions;
}

interface Means {
  backend: Backend;
  watch: Stopwatch;
  progress: Progress;
  onWarning: Warn;
}

function addCounts<T extends object>(sum: T, part: T): T {
  const entries = Object.entries(part).map(([key, value]: [string, unknown]) => {
    const before: unknown = sum[key as keyof T];
    if (typeof value === 'number') return [key, value + ((before as number | undefined) ?? 0)];
    return [
      key,
      typeof value === 'object' && value ? addCounts(before ?? {}, value) : before === 'given' ? before : value,
    ];
  });
  return Object.fromEntries(entries) as T;
}

/** Smooths the meshes of one file and keeps the totals. */
export class Smoother {
  report?: SurfaceReport;
  vertices = 0;
  triangles = 0;
  /** The GPU, if any mesh went through it. */
  backendUsed?: Backend;
  private facesDone = 0;
  private readonly settings: SmoothSettings;
  private readonly means: Means;

  constructor(settings: SmoothSettings, means: Means) {
    this.settings = settings;
    this.means = means;
  }

  /** `faceCount` is that of the whole file, for the progress bar, whose stretch from 10% to 50% this fills. */
  async smooth(
    mesh: Mesh,
    faceCount: number,
    { sources }: Needs = { sources: false, scale: 1 },
  ): Promise<Tessellation> {
    const { ignoreNormals, build, sampling } = this.settings;
    const { watch, progress, onWarning } = this.means;
    const faces = (mesh.indices?.length ?? 0) / 3;
    const advance = (label: string, share: number): void =>
      progress.update(label, 0.1 + (0.4 * (this.facesDone + share * faces)) / faceCount);
    let { backend } = this.means;
    if (sources && backend.name === 'gpu') {
      onWarning('meshes with skins, morph targets or feature numbers are tessellated on the CPU');
      backend = cpuBackend();
    }

    advance('building the surface', 0);
    const surface = await watch.time('build', () =>
      buildSurface(ignoreNormals ? { ...mesh, normals: undefined } : mesh, build),
    );
    advance('tessellating', 0.5);
    const fine = await watch.time('tessellate', () =>
      backend.tessellate(surface, sources ? { ...sampling, sources } : sampling),
    );

    this.facesDone += faces;
    this.report = this.report ? addCounts(this.report, surface.report) : surface.report;
    this.vertices += fine.positions.length / 3;
    this.triangles += fine.indices.length / 3;
    if (this.backendUsed?.name !== 'gpu') this.backendUsed = backend;
    return fine;
  }
}
