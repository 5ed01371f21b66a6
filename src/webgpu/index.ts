/// <reference types="@webgpu/types" preserve="true" />
export type { GpuMesh, GpuTessellateOptions, UploadOptions } from './gpu-mesh.js';
export type { VertexAttribute } from './layout.js';
export { createTessellator, type Tessellator, type TessellatorOptions } from './tessellator.js';
