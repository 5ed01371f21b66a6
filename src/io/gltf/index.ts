import type { Document } from '@gltf-transform/core';
import { badOption, checkChoice, checkKeys } from '../../options.js';
import { buildSurface, type BuildOptions } from '../../build/build.js';
import { NET_OPTIONS } from '../../build/builder.js';
import { makerOf, schemeChoices, subdivides } from '../../build/schemes.js';
import { checkSampling, SAMPLING_OPTIONS, type SamplingOptions } from '../../sample/options.js';
import { countTessellation, tessellate } from '../../backend/cpu/tessellate.js';
import { checkBudget, checkTotal } from '../budget.js';
import { SceneDetail } from '../scene-detail.js';
import type { NameFilter } from '../selection.js';
import { checkType } from '../source.js';
import { cageOf } from './cage.js';
import { countDocumentTriangles, refineDocument, type Refine } from './refine.js';
import { keepDracoClosed } from './snap.js';

export interface SmoothOptions extends Omit<BuildOptions, 'selection'>, SamplingOptions, NameFilter {
  /** Estimate normals even where primitives have their own. */
  ignoreNormals?: boolean;
}

function checkNames(options: SmoothOptions): void {
  const own = makerOf(checkChoice('scheme', options.scheme ?? 'a-patch', schemeChoices)).options;
  // Names take the place of a mask, whose numbers would be one mesh's.
  checkKeys(options, [
    ...SAMPLING_OPTIONS,
    'only',
    'except',
    ...NET_OPTIONS,
    ...own.filter((name) => name !== 'selection'),
  ]);
}

/**
 * A glTF-Transform transform that smooths the triangles of every mesh, on the CPU, and leaves the rest of the document
 * alone. It takes the options of `buildSurface` and `tessellate`. A tolerance is in the scene's units, and a budget is
 * for the whole scene. Primitives and morph targets with no normals gain them. Under subdivision each target, and every
 * three joints, cost about one more tessellation. In a document that uses Draco it rejoins primitives that rounding had
 * parted, and has the encoder leave positions unrounded.
 *
 * ```ts
 * await document.transform(smooth({ level: 4 }));
 * ```
 */
export function smooth(options: SmoothOptions = {}): (document: Document) => Promise<void> {
  if (typeof options !== 'object' || options === null) throw badOption('options', 'an object', options);
  const given = { ...options };
  const { level, tolerance, triangleBudget, maxLevel, spacing, normals, only, except, ignoreNormals, ...build } = given;
  checkType('ignoreNormals', ignoreNormals, 'boolean');

  return async function smooth(document: Document): Promise<void> {
    checkNames(given);
    const sampling = { level, tolerance, triangleBudget, maxLevel, spacing, normals };
    const checked = checkSampling(sampling, []);
    const isAdaptive = (tolerance ?? triangleBudget) !== undefined;
    const isEven = !isAdaptive && (only ?? except) === undefined;
    checkBudget(countDocumentTriangles(document), isEven ? Math.ceil(checked.level) : 1, 'glb');
    keepDracoClosed(document);
    const detail = new SceneDetail(sampling);
    let triangles = 0;
    const refine: Refine = (mesh, { sources, scale, copies, selection }) => {
      const surface = buildSurface(ignoreNormals ? { ...mesh, normals: undefined } : mesh, { ...build, selection });
      detail.add({ surface, scale, copies });
      return () => {
        const own = detail.at(scale);
        if (!isEven) checkTotal((triangles += countTessellation(surface, own).indexCount / 3), 'glb');
        const fine = tessellate(surface, { ...own, precision: 'float32', sources });
        return { ...fine, cage: sources ? cageOf(surface, own) : undefined };
      };
    };
    await refineDocument(document, refine, {
      areCages: subdivides(build.scheme),
      filter: { only, except },
      detail,
      warn: (message) => document.getLogger().warn(`smooth: ${message}`),
    });
  };
}
