/** One float for each texel, row after row. Row 0 is at v = 0. */
export interface HeightMap {
  width: number;
  height: number;
  values: ArrayLike<number>;
}

/** A `GPUTexture`, as far as a program with no WebGPU types can tell. Its first channel is read. */
interface HeightTexture {
  readonly width: number;
  readonly height: number;
  readonly format: string;
  readonly usage: number;
}

/** How far each vertex moves along its normal: `scale` × (the map's value − `midlevel`) + `bias`. */
export interface Displacement {
  /**
   * An array of texels; on the GPU a `GPUTexture`; or a function of the undisplaced position and of the distance
   * between the samples there. The CPU takes that in TypeScript, and the GPU as WGSL that declares `fn height(position:
   * vec3f, spacing: f32) -> f32`. A function with a property `wgsl` serves both. Texel i of an array has its centre at
   * (i + ½) / `width`. A texture needs the usage `TEXTURE_BINDING`, and its first channel and mip are read.
   */
  map: HeightMap | HeightTexture | ((x: number, y: number, z: number, spacing: number) => number) | { wgsl: string };
  /** In the model's units. Default 1. */
  scale?: number | undefined;
  /** The value that leaves a vertex where it is. Default 0.5. */
  midlevel?: number | undefined;
  /** In the model's units. Default 0. */
  bias?: number | undefined;
  /** The attribute that the map is laid out by. Default `'uv'`. */
  uv?: string | undefined;
  /** From that attribute to the map: an affine matrix of 9 numbers, column by column. */
  transform?: ArrayLike<number> | undefined;
  /** Row 0 is at v = 1 instead, after the transform. Default false. */
  flipY?: boolean | undefined;
  /** One for both u and v, or one for each. By default a map repeats where the mesh leaves it or goes right round it. */
  wrap?: 'repeat' | 'clamp' | 'mirror' | readonly ('repeat' | 'clamp' | 'mirror')[] | undefined;
  /**
   * For a texture or a function under a tolerance or a camera: the farthest that a vertex moves, in the model's units.
   * A `unorm` texture needs none.
   */
  height?: number | undefined;
  /**
   * With `height`: the distance between samples that shows all the detail, in the model's units. A tolerance divides
   * every edge down to it, and a camera stops at segments of 8 times its `pixelError`.
   */
  spacing?: number | undefined;
  /** Without it each call looks for changes in an array or a texture. With it, only a call with another number does. */
  version?: number | undefined;
}

/** One for the whole surface, or one for each of its groups, with `null` for none. */
export type Displacements = Displacement | readonly (Displacement | null | undefined)[] | null;
