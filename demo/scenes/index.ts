import type { Context } from '../page/context.js';

export interface Scene {
  /** In the URL. */
  name: string;
  /** In the menu. */
  label: string;
  title: string;
  summary: string;
  load(): Promise<{ mount: (context: Context) => Promise<void> | void }>;
}

export const scenes: Scene[] = [
  {
    name: 'smooth',
    label: 'Smooth',
    title: 'Smooth a mesh',
    summary: 'Each triangle becomes a curved patch, tessellated on the GPU and drawn from its buffers.',
    load: () => import('./smooth.js'),
  },
];
