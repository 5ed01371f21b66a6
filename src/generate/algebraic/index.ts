export type { FieldFunction } from '../expression/sampled.js';
export type { ImplicitPatch } from './implicit/input.js';
export { meshImplicit, type ImplicitOptions } from './implicit/mesher.js';
export type { Component } from './mesh/topology.js';
export type { EquationMesh, EquationReport } from './result.js';
export type { EquationOptions } from './space.js';
export type { RationalPatch } from './rational/input.js';
export { meshRational } from './rational/mesher.js';
