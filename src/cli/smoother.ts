import { buildSurfaceAsync, countTessellation } from '../index.js';
import type { BuildOptions, Mesh, Surface, SurfaceReport, Tessellation } from '../index.js';
import { checkTotal } from '../io/budget.js';
import type { Needs } from '../io/gltf/refine.js';
import { cageOf, type Cage } from '../io/gltf/cage.js';
import { SceneDetail } from '../io/scene-detail.js';
import type { Format, Warn } from '../io/types.js';
import { isBlurred } from '../sample/blur.js';
import type { Displacement, Displacements } from '../sample/displace/types.js';
import type { SamplingOptions } from '../sample/options.js';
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
  sampling: SamplingOptions;
  baking?: Baking;
  format: Format;
}

interface Means {
  backend: Backend;
  watch: Stopwatch;
  progress: Progress;
  onWarning: Warn;
}

/** The groups that a selection leaves out get no displacement. */
function sparing(displacement: Displacements | undefined, { table }: Surface): Displacements | undefined {
  const { selection } = table.net.settings;
  if (!displacement || !selection) return displacement;
  const own = (i: number): Displacement | null | undefined =>
    Array.isArray(displacement) ? (displacement as Displacement[])[i] : (displacement as Displacement);
  return table.groups.map(({ start }, i) => (selection[start / 3] ? own(i) : null));
}

/** Smooths the meshes of one file and keeps the totals. */
export class Smoother {
  readonly comparison: Comparison;
  readonly detail: SceneDetail;
  report?: SurfaceReport;
  hasCage = false;
  vertices = 0;
  triangles = 0;
  /** The GPU, if any mesh went through it. */
  backendUsed?: Backend;
  readonly audit: FlagAudit;
  /** Each face counts half when it is built, and half when it is tessellated. */
  private facesDone = 0;
  private readonly settings: SmoothSettings;
  private readonly means: Means;

  constructor(settings: SmoothSettings, means: Means) {
    this.settings = settings;
    this.means = means;
    this.detail = new SceneDetail(settings.sampling);
    this.audit = new FlagAudit(settings);
    this.comparison = new Comparison(!!settings.check, means.onWarning);
  }

  /**
   * Builds a mesh's surface, and returns what tessellates it. `faceCount` is that of the whole file, for the progress bar,
   * whose stretch from 10% to 50% this fills.
   */
  async build(
    mesh: Mesh,
    faceCount: number,
    needs: Partial<Needs>,
  ): Promise<() => Promise<Tessellation & { cage?: Cage }>> {
    const { sources = false, scale = 1, copies = 1, selection } = needs;
    const isInScene = needs.scale !== undefined;
    const { ignoreNormals, format } = this.settings;
    const build = { ...this.settings.build, selection };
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
    if (isInScene && isBlurred(surface, [0, 0, 0])) {
      onWarning(
        'glTF holds float32, which blurs a mesh so far from the origin of its node; OBJ and PLY keep every digit',
      );
    }
    const displacement = sparing(displacementFor(this.settings.baking, surface, scale, onWarning), surface);
    this.detail.add({ surface, scale, copies, displacement });
    this.facesDone += faces / 2;

    return async () => {
      advance('tessellating', 0);
      const sampling = { ...this.detail.at(scale), displacement };
      const fine = await watch.time('tessellate', () => {
        if (sampling.tolerance ?? selection)
          checkTotal(this.triangles + countTessellation(surface, sampling).indexCount / 3, format);
        return backend.tessellate(surface, sources ? { ...sampling, sources } : sampling, (share) =>
          advance('tessellating', share / 2),
        );
      });

      this.comparison.add(mesh, surface, fine, scale);
      this.facesDone += faces / 2;
      this.audit.see(mesh, surface);
      this.report = this.report ? addReports(this.report, surface.report) : surface.report;
      this.hasCage ||= deservesHint(ignoreNormals ? { ...mesh, normals: undefined } : mesh, surface, build);
      this.vertices += fine.positions.length / 3;
      this.triangles += fine.indices.length / 3;
      if (this.backendUsed?.name !== 'gpu') this.backendUsed = backend;
      if (!sources) return fine;
      return { ...fine, cage: cageOf(surface, sampling) };
    };
  }
}
