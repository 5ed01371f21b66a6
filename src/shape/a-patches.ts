import { ApatchError } from '../errors.js';
import { show } from '../options.js';
import type { APatchScheme } from '../schemes/a-patch/family.js';
import type { APatches, Family } from '../schemes/a-patch/patches.js';
import { checkSurface, type Surface } from '../surface/surface.js';

export interface APatchParts {
  family: Family;
  patches: APatches;
  isPolynomial: boolean;
}

/** Refuses the surfaces of parametric schemes, which have no field and no free weights. */
export function aPatchesOf(surface: Surface, purpose: string): APatchParts {
  checkSurface(surface);
  const { family, name } = surface.scheme as Partial<APatchScheme>;
  if (family) return { family, patches: surface.table.patches as APatches, isPolynomial: name === 'a-patch-cubic' };
  throw new ApatchError('invalid-option', `${purpose} needs the scheme a-patch or a-patch-cubic, not ${show(name)}`);
}
