export { fileLimits } from './limits.js';
export { readMesh, readPoints } from './read.js';
export type {
  Axis,
  FileMesh,
  FilePoints,
  Format,
  Material,
  Model,
  NamedGroup,
  ReadOptions,
  Texture,
  WriteOptions,
} from './types.js';
export { streamMesh, writeMesh } from './write.js';
