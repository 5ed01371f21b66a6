import type { Mesh } from 'apatch';
import { hollow, type HollowMesh, type HollowOptions } from 'apatch/shell';
import { serve } from './serve.js';

export interface HollowRequest {
  mesh: Mesh;
  options: HollowOptions;
}

serve<HollowRequest, HollowMesh>(({ mesh, options }, report) => {
  report('Finding the room inside');
  return hollow(mesh, options);
});
