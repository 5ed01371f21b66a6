import { buildSurfaceAsync, countTessellation } from '../index.js';
import type { BuildOptions, Mesh, Surface, SurfaceReport, Tessellation } from '../index.js';
import { checkTotal } from '../io/budget.js';
import type { Needs } from '../io/gltf/refine.js';
import { cageOf, type Cage } from '../io/gltf/cage.js';
import type { Format, Warn } from '../io/types.js';
import { isBlurred } from '../sample/blur.js';
import type { SamplingOptions } from '../sample/options.js';
import type { Length } from './arguments.js';
import { cpuBackend, gpuOriginOf, type Backend } from './backend.js';
import { deservesHint } from './cage-hint.js';
import { Comparison } from './comparison.js';
import { displacementFor, type Baking } from './displace.js';
import { addReports } from './findings.js';
import { FlagAudit } from './moot.js';
import type { Progress } from './progress.js';
import type { Stopwatch } from './report.js';

export interface SmoothSettings {
  ignoreNormals?: boolean;
  check?: boolean;
  build: BuildOptions;
  sampling: Omit<SamplingOptions, 'tolerance'> & { tolerance?: Length };
  baking?: Baking;
  format: Format;
}

interface Means {
  backend: Backend;
  watch: Stopwatch;
  progress: Progress;
  onWarning: Warn;
}

/** A length in the mesh's own units, of which one is `scale` in the scene's. */
function measure(length: Length | undefined, { bounds }: Surface, scale: number): number | undefined {
  if (typeof length !== 'object') return length && length / scale;
  return length.share * Math.hypot(...bounds.max.map((x, k) => x - bounds.min[k]));
}

/** Smooths the meshes of one file and keeps the totals. */
export class Smoother {
  readonly comparison: Comparison;
  report?: SurfaceReport;
  hasCage = false;
  vertices = 0;
  triangles = 0;
  /** The GPU, if any mesh went through it. */
  backendUsed?: Backend;
  readonly audit: FlagAudit;
  private facesDone = 0;
  private readonly settings: SmoothSettings;
  private readonly means: Means;

  constructor(settings: SmoothSettings, means: Means) {
    this.settings = settings;
    this.means = means;
    this.audit = new FlagAudit(settings);
    this.comparison = new Comparison(!!settings.check, means.onWarning);
  }

  /** `faceCount` is that of the whole file, for the progress bar, whose stretch from 10% to 50% this fills. */
  async smooth(mesh: Mesh, faceCount: number, inScene?: Needs): Promise<Tessellation & { cage?: Cage }> {
    const { sources, scale } = inScene ?? { sources: false, scale: 1 };
    const { ignoreNormals, build, format } = this.settings;
    const { watch, progress, onWarning } = this.means;
    const faces = (mesh.indices?.length ?? 0) / 3;
    const advance = (label: string, share: number): void =>
      progress.update(label, 0.1 + (0.4 * (this.facesDone + share * faces)) / faceCount);
    let { backend } = this.means;
    if (sources && backend.name === 'gpu') {
      onWarning('meshes with skins, morph targets or feature numbers are tessellated on the CPU');
      backend = cpuBackend();
    }

    const onProgress = (share: number): void => advance('building the surface', share / 2);
    onProgress(0);
    const surface = await watch.time('build', () =>
      buildSurfaceAsync(ignoreNormals ? { ...mesh, normals: undefined } : mesh, { ...build, onProgress }),
    );
    if (backend.name === 'gpu' && isBlurred(surface, gpuOriginOf(surface))) {
      onWarning("meshes that span too many of their own edges for the GPU's float32 are tessellated on the CPU");
      backend = cpuBackend();
    }
    if (inScene && isBlurred(surface, [0, 0, 0])) {
      onWarning(
        'glTF holds float32, which blurs a mesh so far from the origin of its node; OBJ and PLY keep every digit',
      );
    }
    advance('tessellating', 0.5);
    const sampling = {
      ...this.settings.sampling,
      tolerance: measure(this.settings.sampling.tolerance, surface, scale),
      displacement: displacementFor(this.settings.baking, surface, scale, onWarning),
    };
    const fine = await watch.time('tessellate', () => {
      if (sampling.tolerance) checkTotal(this.triangles + countTessellation(surface, sampling).indexCount / 3, format);
      return backend.tessellate(surface, sources ? { ...sampling, sources } : sampling);
    });

    this.comparison.add(mesh, surface, fine, scale);
    this.facesDone += faces;
    this.audit.see(mesh, surface);
    this.report = this.report ? addReports(this.report, surface.report) : surface.report;
    this.hasCage ||= deservesHint(ignoreNormals ? { ...mesh, normals: undefined } : mesh, surface, build);
    this.vertices += fine.positions.length / 3;
    this.triangles += fine.indices.length / 3;
    if (this.backendUsed?.name !== 'gpu') this.backendUsed = backend;
    if (!sources) return fine;
    return { ...fine, cage: cageOf(surface, sampling) };
  }
}
