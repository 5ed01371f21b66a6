export { ApatchError, type ApatchErrorCode } from './errors.js';
export type { Bounds } from './math/bounds.js';
export type { Attribute, Group, Mesh } from './mesh/mesh.js';
export { schemeNames, type SchemeName } from './schemes/index.js';
export { buildSurface, type BuildOptions } from './surface/build.js';
export type { SurfaceReport } from './surface/report.js';
export type { Surface } from './surface/surface.js';
export type { SurfaceUpdate } from './surface/update.js';
export { countTessellation, tessellate, type TessellateOptions, type Tessellation } from './tessellate/tessellate.js';
