/// <reference types="@webgpu/types" preserve="true" />
export type { BatchMember, BatchMemberOptions, GpuBatch } from './extras/batch.js';
export type { Camera } from './camera.js';
export type { GpuChunk } from './chunk.js';
export { DeviceError } from './faults.js';
export type { GpuMesh, UploadOptions } from './gpu-mesh.js';
export type { VertexAttribute } from './layout.js';
export type { GpuTessellateOptions, OutputOptions } from './options.js';
export type { GpuStatus } from './read.js';
export { createTessellator } from './tessellator.js';
export type { Tessellator, TessellatorOptions } from './tessellator.js';
