/// <reference types="vite/types/importMeta.d.ts" />

declare module 'three-subdivide/build/index.module.js' {
  import type { BufferGeometry } from 'three';
  export const LoopSubdivision: {
    modify(geometry: BufferGeometry, iterations: number, options: { split: boolean }): BufferGeometry;
  };
}
