import type { Mesh, Surface } from 'apatch';
import type { GpuMesh } from 'apatch/webgpu';
import type { Context, Slot } from '../page/context.js';
import { timed, timedOn } from '../page/figures.js';
import { showError } from '../page/notice.js';

/** A surface and its tessellation on the device. Before `upload` it has neither. */
export class LiveSurface {
  surface!: Surface;
  /** The level in the buffers. */
  level = 1;
  /** For buffers that colour it. */
  readonly paint: Slot<GPUBuffer>;
  readonly #context: Context;
  readonly #mesh: Slot<GpuMesh>;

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
  upload(surface: Surface): string {
    const [mesh, time] = timed(() => this.#context.tessellator.upload(surface));
    mesh.tessellate({ level: 1 });
    this.#mesh.put(mesh);
    this.surface = surface;
    this.level = 1;
    return time;
  }

  /** Returns the time it took. A level too high for the device is reported, and the last one stays. */
  async tessellate(level: number): Promise<string> {
    this.#context.stage.hold();
    return timedOn(this.#context.device, () => {
      this.mesh.tessellate({ level });
      this.level = level;
    }).catch((error) => {
      showError(error);
      return '–';
    });
  }

  /** Tessellates again at the same level, after a change to the surface. */
  refill(): void {
    this.mesh.tessellate({ level: this.level });
  }

  clear(): void {
    this.#mesh.put(undefined);
  }

  async read(): Promise<Mesh | undefined> {
    return this.#mesh.current?.read();
  }
}
