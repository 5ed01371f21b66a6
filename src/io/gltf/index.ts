import type { Document } from '@gltf-transform/core';
import { badOption } from '../../options.js';
import { buildSurface, type BuildOptions } from '../../surface/build.js';
import type { SamplingOptions } from '../../tessellate/options.js';
import { tessellate } from '../../tessellate/tessellate.js';
import { checkBudget } from '../budget.js';
import { checkType } from '../source.js';
import { countDocumentTriangles, refineDocument, type Refine } from './refine.js';

export interface SmoothOptions extends BuildOptions, SamplingOptions {
  /** Estimate normals even where primitives have their own. */
  ignoreNormals?: boolean;
}

/**
 * A glTF-Transform transform that smooths the triangles of every mesh, on the CPU, and leaves the rest of the
 * document alone. It takes the options of `buildSurface` and `tessellate`.
 *
 * ```ts
 * await document.transform(smooth({ level: 4 }));
 * ```
 */
export function smooth(options: SmoothOptions = {}): (document: Document) => Promise<void> {
  if (typeof options !== 'object' || options === null) throw badOption('options', 'an object', options);
  const { level, normals, ignoreNormals, ...build } = options;
  checkType('ignoreNormals', ignoreNormals, 'boolean');
  const refine: Refine = (mesh, { sources }) =>
    tessellate(buildSurface(ignoreNormals ? { ...mesh, normals: undefined } : mesh, build), {
      level,
      normals,
      precision: 'float32',
      sources,
    });

  return async function smooth(document: Document): Promise<void> {
    checkBudget(countDocumentTriangles(document), level ?? 8, 'glb');
    await refineDocument(document, refine, (message) => document.getLogger().warn(`smooth: ${message}`));
  };
}
