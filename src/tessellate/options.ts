import { checkChoice, checkInteger, checkKeys } from '../options.js';
import { MAX_LEVEL } from './grid.js';

/** The options that both tessellators take. */
export interface SamplingOptions {
  /** Segments per input edge, from 1 to 1024, which gives level² triangles per face. Default 8. */
  level?: number;
  /** `'exact'` normals are the surface's own. `'blended'` ones vary quadratically between the vertex normals. */
  normals?: 'exact' | 'blended';
}

export function checkSampling(options: SamplingOptions, others: string[]): { level: number; blended: boolean } {
  checkKeys(options, ['level', 'normals', ...others]);
  return {
    level: checkInteger('level', options.level ?? 8, 1, MAX_LEVEL),
    blended: checkChoice('normals', options.normals ?? 'exact', ['exact', 'blended']) === 'blended',
  };
}
