/// <reference types="vite/client" />
import type { Context } from '../page/context.js';

export const GROUPS = { meshes: 'Smooth', parts: 'Make parts', sources: 'Generate', live: 'Real time' };

export interface Scene {
  /** In the URL. */
  name: string;
  /** In the menu. */
  label: string;
  group: keyof typeof GROUPS;
  title: string;
  summary: string;
  load: () => Promise<{ mount: (context: Context) => Promise<void> | void }>;
}

export const scenes: Scene[] = [
  {
    name: 'smooth',
    group: 'meshes',
    label: 'Smooth',
    title: 'Smooth a coarse model',
    summary:
      'apatch turns a low-polygon 3D model into a smooth one, and keeps its textures, sharp edges and animation. Drop a file, look, and save. Nothing is uploaded.',
    load: () => import('./smooth.js'),
  },
  {
    name: 'schemes',
    group: 'meshes',
    label: 'Compare',
    title: 'Methods side by side',
    summary:
      'One model, smoothed by several methods, or schemes. The stripes join points that face the light alike: they break where an edge would show, and kink where the curvature jumps.',
    load: () => import('./schemes.js'),
  },
  {
    name: 'shape',
    group: 'meshes',
    label: 'Shape',
    title: 'Shape it by hand',
    summary:
      'Click a face. Then drag its red point, and the surface follows, or its blue vertex. From the keyboard, Tab to either and press the arrows.',
    load: () => import('./shape.js'),
  },
  {
    name: 'subdivision',
    group: 'meshes',
    label: 'Creases',
    title: 'Subdivide and crease',
    summary:
      'The surface is rounded inside a coarse mesh, its cage. Click an edge or a vertex of the cage, and set how sharp it stays.',
    load: () => import('./subdivision.js'),
  },
  {
    name: 'detail',
    group: 'live',
    label: 'Detail',
    title: 'Detail where the camera needs it',
    summary: 'Each part gets the triangles that it needs on the screen. Zoom in, and watch them split.',
    load: () => import('./detail.js'),
  },
  {
    name: 'animation',
    group: 'live',
    label: 'Animation',
    title: 'Animate the mesh',
    summary: 'The coarse vertices move. Each frame rebuilds the patches they reach and refills the same buffers.',
    load: () => import('./animation.js'),
  },
  {
    name: 'character',
    group: 'live',
    label: 'Character',
    title: 'Pose a character',
    summary: 'The skeleton bends the coarse mesh, and the surface is made from the result, so joints stay round.',
    load: () => import('./character.js'),
  },
  {
    name: 'crowd',
    group: 'live',
    label: 'Crowd',
    title: 'A crowd in one batch',
    summary: 'One call gives each member the detail that its distance needs, and each colour is one draw.',
    load: () => import('./crowd.js'),
  },
  {
    name: 'machined',
    group: 'parts',
    label: 'CAD parts',
    title: 'Make a CAD part round again',
    summary:
      'A CAD export turns holes and fillets into flat facets. apatch finds the planes, cylinders, cones, spheres and tori that were drawn, and puts the surface back on them.',
    load: () => import('./machined.js'),
  },
  {
    name: 'displace',
    group: 'meshes',
    label: 'Displace',
    title: 'Add relief from a picture',
    summary:
      'A height map is a grey picture: white raises the surface and black lowers it. The relief is made of real triangles, so it can be saved and printed.',
    load: () => import('./displace.js'),
  },
  {
    name: 'shell',
    group: 'parts',
    label: 'Shells',
    title: 'Give it a wall, or hollow it',
    summary: 'Turn a surface into a solid wall, or take the inside out of a solid. The cutaway is only in the view.',
    load: () => import('./shell.js'),
  },
  {
    name: 'equations',
    group: 'sources',
    label: 'Equations',
    title: 'Surfaces from equations',
    summary: 'Type an equation and get its surface, with small parts, thin gaps and sharp edges intact.',
    load: () => import('./equations.js'),
  },
  {
    name: 'scans',
    group: 'sources',
    label: 'Scans',
    title: 'Point clouds and volumes',
    summary: 'Loose points from a scanner, or a grid of voxels, become a smooth mesh without noise or stair steps.',
    load: () => import('./scans.js'),
  },
  {
    name: 'offsets',
    group: 'sources',
    label: 'Patches',
    title: 'The teapot, splines and offsets',
    summary: 'An exact surface, or one at a distance from it, becomes curved triangles that can be drawn at any level.',
    load: () => import('./offsets.js'),
  },
  {
    name: 'engines',
    group: 'live',
    label: 'Engines',
    title: 'In three.js and Babylon.js',
    summary: 'The examples from the manual, running as they are printed.',
    load: () => import('./engines.js'),
  },
  {
    name: 'benchmark',
    group: 'live',
    label: 'Benchmark',
    title: 'Time your own machine',
    summary:
      'How long does this computer take to smooth a model? apatch takes turns with Manifold, another library that does the same job.',
    load: () => import('./benchmark.js'),
  },
];
