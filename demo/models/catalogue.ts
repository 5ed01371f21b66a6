import type { Mesh } from 'apatch';
import type { Subject } from '../stage/camera.js';
import { knot, pawn, stool, vase } from './figures.js';
import { icosahedron, torus, type Shape } from '../../bench/models/shapes.js';

export interface Model extends Pick<Subject, 'up' | 'yaw' | 'pitch'> {
  label: string;
  /** A file is read as if the user had dropped it. */
  load(): Mesh | File | Promise<Mesh | File>;
  /** Suits the model. Default: the library's. */
  creaseAngle?: number;
  credit?: string;
}

const STANFORD = 'The bunny is from the Stanford Computer Graphics Laboratory’s 3D Scanning Repository.';

const fromCells = ({ default: { positions, cells } }: typeof import('bunny')): Shape => ({
  positions: positions.flat(),
  indices: cells.flat(),
});

async function coarseBunny(): Promise<Mesh> {
  const { decimate } = await import('../../bench/models/decimate.js');
  return decimate(fromCells(await import('bunny')), 700);
}

export const models = {
  duck: {
    label: 'Duck',
    load: async () => (await import('./duck.js')).duck(),
    pitch: 0.18,
    yaw: -0.45,
    creaseAngle: 180,
  },
  knot: { label: 'Trefoil knot', load: knot, up: 'z', pitch: 1.05, creaseAngle: 180 },
  vase: { label: 'Vase', load: vase, up: 'z' },
  pawn: { label: 'Pawn', load: pawn, up: 'z' },
  stool: { label: 'Stool, a creased cage', load: stool, up: 'z', creaseAngle: 180 },
  torus: { label: 'Uneven torus', load: () => torus(12, 6, { jitter: 0.2 }), up: 'z', pitch: 0.75, creaseAngle: 180 },
  icosahedron: { label: 'Icosahedron', load: icosahedron, up: 'z' },
  teapot: { label: 'Teapot', load: () => import('teapot').then(fromCells), credit: 'The teapot is Martin Newell’s.' },
  'coarse-bunny': {
    label: 'Coarse bunny',
    load: coarseBunny,
    yaw: -0.2,
    pitch: 0.15,
    creaseAngle: 180,
    credit: STANFORD,
  },
  bunny: {
    yaw: -0.2,
    pitch: 0.15,
    label: 'Bunny',
    load: () => import('bunny').then(fromCells),
    creaseAngle: 180,
    credit: STANFORD,
  },
} satisfies Record<string, Model>;

/** Models with a skeleton and animations. */
export const characters = {
  gingerbread: {
    label: 'Gingerbread man',
    load: async () => new File([await (await import('./gingerbread.js')).gingerbread()], 'gingerbread.glb'),
    yaw: 0.35,
    pitch: 0.12,
    creaseAngle: 180,
  },
} satisfies Record<string, Model>;

export type ModelName = keyof typeof models;
