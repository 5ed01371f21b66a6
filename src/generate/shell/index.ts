export { elementsOf, type ElementOptions, type Elements } from '../elements/elements.js';
export { buildShell, buildShellAsync } from './build.js';
export type { ShellLayer, ShellLength, ShellOptions } from './options.js';
export type { Overlap } from './overlaps.js';
export type { FacePlace, ThinnedVertex } from './report.js';
export type { ShellSide } from './scaffold/thicken.js';
export type { Shell, ShellReport } from './shell.js';
export { hollow, type HollowMesh, type HollowOptions, type HollowReport } from '../hollow/hollow.js';
