/// <reference types="@webgpu/types" preserve="true" />
export type { Morph, RigOptions } from './deformer.js';
export type { BufferPose, SkinPose } from './poses.js';
export { createRig, type Rig } from './rig.js';
