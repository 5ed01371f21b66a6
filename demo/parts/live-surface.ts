import { buildSurfaceAsync, tessellateAsync, type BuildOptions, type Mesh, type Surface } from 'apatch';
import type { GpuMesh } from 'apatch/webgpu';
import type { Context, Slot } from '../page/context.js';
import { count, milliseconds, timed, timedOn } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { showWarning } from '../page/notice.js';

const LAYOUT = ['position', 'normal'];

/** What fits one binding at 24 bytes a triangle, which allows for seams and curvature, and draws without a long stall. */
const triangleBudget = ({ limits, adapterInfo }: GPUDevice): number =>
  Math.min(limits.maxStorageBufferBindingSize / 24, adapterInfo?.isFallbackAdapter ? 2e6 : 2e7);

/** A surface and its tessellation on the device. Before `upload` it has neither. */
export class LiveSurface {
  surface!: Surface;
  /** The level in the buffers. */
  level = 1;
  /** For buffers that colour it. */
  readonly paint: Slot<GPUBuffer>;
  readonly #context: Context;
  readonly #mesh: Slot<GpuMesh>;
  #layout = LAYOUT;
  #isCompiled = false;

  constructor(context: Context) {
    this.#context = context;
    this.#mesh = context.slot();
    this.paint = context.slot();
  }

  get isReady(): boolean {
    return !!this.#mesh.current;
  }

  get mesh(): GpuMesh {
    return this.#mesh.current!;
  }

  get triangles(): number {
    return this.mesh.indexCount / 3;
  }

  /** Returns the time it took. */
  upload(surface: Surface, level = 1): string {
    const [mesh, time] = timed(() => {
      const uploaded = this.#context.tessellator.upload(surface, { layout: this.#layout });
      uploaded.tessellate({ level });
      return uploaded;
    });
    this.#mesh.put(mesh);
    this.#isCompiled = false;
    this.surface = surface;
    this.level = level;
    return time;
  }

  /** Curvature takes time to compute, so the vertices hold it only while it is shown. */
  carryCurvature(isWanted: boolean): void {
    if (isWanted === this.#layout.includes('curvature')) return;
    this.#layout = isWanted ? [...LAYOUT, 'curvature'] : LAYOUT;
    this.upload(this.surface, this.level);
  }

  /** Builds in short turns, so that the page stays live, and shows the progress. Returns the two times it took. */
  async build(job: Job, mesh: Mesh, options: BuildOptions): Promise<{ Build: string; Upload: string }> {
    const start = performance.now();
    const surface = await buildSurfaceAsync(mesh, { ...options, ...job.pace });
    return { Build: milliseconds(performance.now() - start), Upload: this.upload(surface) };
  }

  /** Returns the time it took. A level with more triangles than the view can draw is lowered, with a warning. */
  async tessellate(wanted: number): Promise<string> {
    const { device, stage } = this.#context;
    const faces = this.surface.faceKinds.length;
    const level = Math.min(wanted, Math.max(1, Math.floor(Math.sqrt(triangleBudget(device) / faces))));
    if (level < wanted) {
      showWarning(
        `Level ${wanted} has ${count(faces * wanted ** 2)} triangles, too many to draw here. This is level ${level}.`,
      );
    }
    stage.hold();
    this.level = level;
    // The first run compiles shaders, which would swamp the time. Level 3 is the first with points inside faces.
    if (!this.#isCompiled) this.mesh.tessellate({ level: Math.min(3, level) });
    this.#isCompiled = level >= 3;
    return timedOn(device, () => this.refill());
  }

  /** Tessellates again at the same level, after a change to the surface. */
  refill(): void {
    this.mesh.tessellate({ level: this.level });
  }

  clear(): void {
    this.#mesh.put(undefined);
  }

  /** For a result: all of it in float64, at the level that was asked for, whatever the view has lowered. */
  whole(job: Job, level: number): Promise<Mesh> {
    return tessellateAsync(this.surface, { level, ...job.pace });
  }
}
