// GPUBufferUsage and GPUMapMode are not globals in Node, and the specification fixes their values.
export const MAP_READ = 0x1;
export const COPY_SRC = 0x4;
export const COPY_DST = 0x8;
export const INDEX = 0x10;
export const VERTEX = 0x20;
export const UNIFORM = 0x40;
export const STORAGE = 0x80;
export const INDIRECT = 0x100;
/** Every flag that there is or may be. */
export const ALL_USAGES = 0xffff;
