/// <reference types="@webgpu/types" preserve="true" />
export type { GpuMesh, GpuTessellateOptions } from './gpu-mesh.js';
export { createTessellator, type Tessellator, type TessellatorOptions } from './tessellator.js';
