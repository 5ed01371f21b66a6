import { it } from 'vitest';
import {
  ballField,
  blobField,
  gyroidField,
  marchingCubes,
  marchingTetrahedra,
  maskOf,
} from '../../bench/models/isosurfaces.js';
import { useGpuPage } from '../support/gpu.js';
import { hasShared } from '../support/shared.js';
import { slow, slowCases } from '../support/suite.js';
import { reported } from './noise.js';

const gpu = useGpuPage();

it.each([
  ['blobs from marching cubes', marchingCubes(blobField(1), 26), {}],
  ...slowCases([
    ['a gyroid', marchingCubes(gyroidField(4), 18), {}],
    ['blobs from marching tetrahedra', marchingTetrahedra(blobField(3), 24), {}],
    ['a denoised mask', marchingCubes(maskOf(ballField(0.8)), 16), { denoise: true }],
  ]),
])('the GPU equals the CPU on %s', (_, mesh, options) =>
  gpu.expectEqualToCpu(mesh, options, { level: 4, normals: 'exact' }),
);

slow(it.runIf(hasShared))('and on iso-ball.obj', () =>
  gpu.expectEqualToCpu(reported('iso-ball.obj'), {}, { level: 8, normals: 'exact' }),
);
