import { InterpolatingSurface } from '../build/interpolating.js';
import { ApatchError } from '../errors.js';
import { show } from '../options.js';
import type { APatchScheme } from '../schemes/a-patch/family.js';
import type { APatches, Family } from '../schemes/a-patch/patches.js';
import type { PoseState } from '../schemes/scheme.js';
import { checkSurface, type Surface } from '../surface/surface.js';

export interface APatchParts {
  family: Family;
  patches: APatches;
  state: PoseState;
  isPolynomial: boolean;
}

/** Refuses the surfaces of parametric schemes, which have no field and no free weights. */
export function aPatchesOf(surface: Surface, purpose: string): APatchParts {
  checkSurface(surface);
  if (surface.table.net.settings.selection) {
    throw new ApatchError(
      'invalid-option',
      `${purpose} needs A-patches on all faces, and this surface has a selection`,
    );
  }
  if (surface instanceof InterpolatingSurface) {
    const { family, name } = surface.method.scheme as Partial<APatchScheme>;
    const patches = surface.table.patches as APatches;
    if (family) return { family, patches, state: surface.pose.state, isPolynomial: name === 'a-patch-cubic' };
  }
  throw new ApatchError(
    'invalid-option',
    `${purpose} needs the scheme a-patch or a-patch-cubic, not ${show(surface.schemeName)}`,
  );
}
