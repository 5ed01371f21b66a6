export { fileLimits } from './limits.js';
export { readMesh } from './read.js';
export type {
  Axis,
  FileMesh,
  Format,
  Material,
  Model,
  NamedGroup,
  ReadOptions,
  Texture,
  WriteOptions,
} from './types.js';
export { streamMesh, writeMesh } from './write.js';
