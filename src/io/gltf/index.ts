import type { Document } from '@gltf-transform/core';
import { badOption } from '../../options.js';
import { buildSurface, type BuildOptions } from '../../build/build.js';
import { subdivides } from '../../build/schemes.js';
import { checkSampling, type SamplingOptions } from '../../sample/options.js';
import { countTessellation, tessellate } from '../../backend/cpu/tessellate.js';
import { checkBudget, checkTotal } from '../budget.js';
import { checkType } from '../source.js';
import { cageOf } from './cage.js';
import { countDocumentTriangles, refineDocument, type Refine } from './refine.js';
import { keepDracoClosed } from './snap.js';

export interface SmoothOptions extends BuildOptions, SamplingOptions {
  /** Estimate normals even where primitives have their own. */
  ignoreNormals?: boolean;
}

/**
 * A glTF-Transform transform that smooths the triangles of every mesh, on the CPU, and leaves the rest of the
 * document alone. It takes the options of `buildSurface` and `tessellate`. A tolerance is in the scene's units.
 *
 * ```ts
 * await document.transform(smooth({ level: 4 }));
 * ```
 */
export function smooth(options: SmoothOptions = {}): (document: Document) => Promise<void> {
  if (typeof options !== 'object' || options === null) throw badOption('options', 'an object', options);
  const { level, tolerance, maxLevel, spacing, normals, ignoreNormals, ...build } = options;
  checkType('ignoreNormals', ignoreNormals, 'boolean');

  return async function smooth(document: Document): Promise<void> {
    const checked = checkSampling({ level, tolerance, maxLevel, spacing, normals }, []);
    checkBudget(countDocumentTriangles(document), tolerance ? 1 : Math.ceil(checked.level), 'glb');
    keepDracoClosed(document);
    let triangles = 0;
    const refine: Refine = (mesh, { sources, scale }) => {
      const surface = buildSurface(ignoreNormals ? { ...mesh, normals: undefined } : mesh, build);
      const sampling = {
        level,
        tolerance: typeof tolerance === 'number' ? tolerance / scale : tolerance,
        maxLevel,
        spacing,
        normals,
      };
      if (tolerance) checkTotal((triangles += countTessellation(surface, sampling).indexCount / 3), 'glb');
      const fine = tessellate(surface, { ...sampling, precision: 'float32', sources });
      return { ...fine, cage: sources ? cageOf(surface, sampling) : undefined };
    };
    await refineDocument(document, refine, subdivides(build.scheme), (message) =>
      document.getLogger().warn(`smooth: ${message}`),
    );
  };
}
