// The parts of the GPU tessellator that only some options need. They are handed to it, so that apatch/lean can leave them out.
import adaptiveGrid from '../../../shaders/stages/grid-adaptive.wgsl?raw';
import { cornerCurvature, curvatureShader } from '../../sample/curvature.js';
import { levelsWithin } from '../../sample/levels.js';
import { CameraPasses } from './camera-passes.js';
import { checkCamera } from './camera.js';
import { shareOfBudget } from './partition.js';
import { readChunks, readStatus } from './read.js';

export const extras = {
  adaptiveGrid,
  tolerance: levelsWithin,
  camera: { check: checkCamera, Passes: CameraPasses, shareOfBudget, readStatus },
  curvature: { atCorner: cornerCurvature, shader: curvatureShader },
  read: readChunks,
};

export type Extras = Partial<typeof extras>;
