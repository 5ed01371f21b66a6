import { buildSurfaceAsync, tessellate, tessellateAsync } from 'apatch';
import type { BuildOptions, Group, Mesh, Surface } from 'apatch';
import type { Material, Model } from 'apatch/io';
import type { GpuMesh, GpuStatus, GpuTessellateOptions } from 'apatch/webgpu';
import type { Context, Slot } from '../page/context.js';
import { count, milliseconds, timed, timedOn } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { showWarning } from '../page/notice.js';
import { geometryOf, PlainMesh, type Drawable, type Geometry } from '../stage/drawable.js';

/** How fine the triangles are, and what moves them. A `camera` needs WebGPU. */
export type Detail = Pick<
  GpuTessellateOptions,
  'level' | 'tolerance' | 'triangleBudget' | 'maxLevel' | 'spacing' | 'normals' | 'displacement' | 'camera'
>;

/**
 * A surface and its triangles, which are on the device while there is one and otherwise come from the CPU. Before
 * `upload` it has neither.
 */
export class LiveSurface implements Drawable {
  surface!: Surface;
  materials?: readonly Material[];
  readonly #context: Context;
  readonly #onGpu: Slot<GpuMesh>;
  #onCpu?: PlainMesh;
  #detail?: Detail;
  #groups: readonly Group[] = [];
  #hasCurvature = false;
  #isCompiled = false;

  constructor(context: Context) {
    this.#context = context;
    this.#onGpu = context.slot();
  }

  get isReady(): boolean {
    return !!this.#detail;
  }

  /** For an item of the stage. */
  get mesh(): Drawable {
    return this;
  }

  /** The level on show. */
  get level(): number {
    return this.#detail?.level ?? 1;
  }

  /** With a camera only `status` knows them. */
  get triangles(): number {
    return this.#gpuMesh ? this.#gpuMesh.indexCount / 3 : this.#plainMesh.triangles;
  }

  /** What draws without a long stall, and on a device fits one binding at 24 bytes a triangle. */
  get mostTriangles(): number {
    const device = this.#context.gpu?.device;
    const isQuick = device && !device.adapterInfo?.isFallbackAdapter;
    return Math.floor(Math.min((device?.limits.maxStorageBufferBindingSize ?? Infinity) / 24, isQuick ? 2e7 : 2e6));
  }

  get geometry(): Geometry {
    const mesh = this.#gpuMesh;
    return mesh ? geometryOf(mesh, this.#detail!.camera && this.#groups) : this.#plainMesh.geometry;
  }

  get #gpuMesh(): GpuMesh | undefined {
    return this.#context.gpu && this.#onGpu.current;
  }

  get #plainMesh(): PlainMesh {
    // A camera's levels go with a lost device.
    const { camera, ...detail } = this.#detail!;
    const options = { ...(!camera && detail), curvature: this.#hasCurvature, precision: 'float32' } as const;
    return (this.#onCpu ??= new PlainMesh(tessellate(this.surface, options)));
  }

  /** Returns the time it took. */
  upload(surface: Surface, level = 1, materials?: readonly Material[]): string {
    return timed(() => this.#take(surface, { level }, materials))[1];
  }

  #take(surface: Surface, detail: Detail, materials?: readonly Material[]): void {
    const { gpu, stage } = this.#context;
    if (this.isReady) stage.hold();
    this.#onGpu.put(undefined);
    Object.assign(this, { surface, materials });
    this.#detail = detail;
    this.#isCompiled = false;
    if (gpu) {
      const { attributes, groups } = tessellate(surface, { level: 1, faces: { start: 0, count: 1 } });
      const extras = ['uv', 'color'].filter((name) => attributes[name]).concat(this.#hasCurvature ? 'curvature' : []);
      this.#groups = groups;
      this.#onGpu.put(gpu.tessellator.upload(surface, { layout: ['position', 'normal', ...extras] }));
    }
    this.refill();
  }

  /** Curvature takes time to compute, so the vertices hold it only while it is shown. */
  carryCurvature(isWanted: boolean): void {
    if (isWanted === this.#hasCurvature) return;
    this.#hasCurvature = isWanted;
    this.#take(this.surface, this.#detail!, this.materials);
  }

  /** Builds in short turns, so that the page stays live, and shows the progress. Returns the two times it took. */
  async build(job: Job, mesh: Model, options: BuildOptions): Promise<{ Build: string; Upload: string }> {
    const start = performance.now();
    const surface = await buildSurfaceAsync(mesh, { ...options, ...job.pace });
    return { Build: milliseconds(performance.now() - start), Upload: this.upload(surface, 1, mesh.materials) };
  }

  /**
   * Returns the time it took, and holds the picture until the stage is next shown something. A level with more
   * triangles than the view can draw is lowered, with a warning.
   */
  async tessellate(wanted: number, more: Detail = {}): Promise<string> {
    const faces = this.surface.faceKinds.length;
    const level = Math.min(wanted, Math.max(1, Math.floor(Math.sqrt(this.mostTriangles / faces))));
    if (level < wanted) {
      showWarning(
        `Level ${wanted} has ${count(faces * wanted ** 2)} triangles, too many to draw here. This is level ${level}.`,
      );
    }
    this.#context.stage.hold();
    // The first run compiles shaders, which would swamp the time. Level 3 is the first with points inside faces.
    if (!this.#isCompiled) this.#gpuMesh?.tessellate({ ...more, level: Math.min(3, level) });
    this.#isCompiled = level >= 3;
    return this.#time({ ...more, level });
  }

  /** Tessellates to a tolerance, a budget or a camera. Returns the time it took. */
  adapt(detail: Detail): Promise<string> {
    if (!this.#isCompiled && detail.camera) this.#gpuMesh?.tessellate((this.#detail = detail));
    this.#isCompiled ||= !!detail.camera;
    return this.#time(detail);
  }

  #time(detail: Detail): Promise<string> {
    const { surface } = this;
    return timedOn(this.#context.gpu?.device, () => {
      if (surface !== this.surface || this.#context.signal.aborted) return;
      this.#detail = detail;
      this.refill();
    });
  }

  /** Tessellates again in the same way, after a change to the surface. */
  refill(): void {
    this.#onCpu = undefined;
    if (this.#gpuMesh) this.#gpuMesh.tessellate(this.#detail);
    else void this.#plainMesh;
  }

  /** What the device made of a camera. It has none if the triangles were replaced meanwhile. */
  async status(): Promise<GpuStatus | undefined> {
    return this.#gpuMesh?.readStatus().catch(() => undefined);
  }

  clear(): void {
    if (this.isReady) this.#context.stage.hold();
    this.#onGpu.put(undefined);
    this.#onCpu = this.#detail = undefined;
  }

  /** For a result: all of it in float64, at the level that was asked for, whatever the view has lowered. */
  whole(job: Job, level: number): Promise<Mesh> {
    return tessellateAsync(this.surface, { level, ...job.pace });
  }
}
