// What WebGPU and WebGL each have to do. All choices of look are made before, in renderer.ts.
import type { Chunk } from './drawable.js';

/** An image, then the same at half the size, and so on down to one pixel. */
export type Picture = readonly ImageBitmap[];

/** One run of triangles. */
export interface Draw {
  /** Left, top, width and height, in the canvas's pixels. */
  viewport: number[];
  /** The depths that it takes run from 0 to this. */
  farthest: number;
  /** The `override` constants of surface.wgsl. */
  switches: Record<string, number>;
  /** Its struct `Look`. */
  look: Float32Array<ArrayBuffer>;
  chunk: Chunk;
  /** In indices, or in corners of dots. */
  start: number;
  count: number;
  /** Which of the chunk's indirect draws stands for those two, if it has any. */
  indirect: number;
  faceColours?: Uint32Array;
  /** Of colour, glow and normals. */
  maps: (Picture | undefined)[];
}

export interface Painter {
  readonly canvas: HTMLCanvasElement;
  /** The most pixels along a side of the canvas. */
  readonly maxSide: number;
  /** Settles when the device has finished. */
  paint(draws: Draw[]): Promise<void>;
}

/** The device's copies of arrays and images. Those that a frame does not use are freed. */
export class Copies<Copy> {
  readonly #free: (copy: Copy) => void;
  readonly #entries = new Map<object, { copy: Copy; version?: number; isUsed: boolean }>();

  constructor(free: (copy: Copy) => void) {
    this.#free = free;
  }

  /** `write` fills the copy that it is given, or makes one. */
  of(source: object, write: (copy?: Copy) => Copy, version?: number): Copy {
    const known = this.#entries.get(source);
    const copy = known && known.version === version ? known.copy : write(known?.copy);
    this.#entries.set(source, { copy, version, isUsed: true });
    return copy;
  }

  endFrame(): void {
    for (const [source, entry] of this.#entries) {
      if (!entry.isUsed) {
        this.#free(entry.copy);
        this.#entries.delete(source);
      }
      entry.isUsed = false;
    }
  }
}
