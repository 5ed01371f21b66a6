// What the main entry point adds to each builder. It stands apart so that `apatch/lean` carries none of it.
import { ApatchError } from '../errors.js';
import { cleanMesh } from '../mesh/intake.js';
import { badOption } from '../options.js';
import { stage } from '../steps.js';
import { markGroupBorders } from '../survey/smoothing-groups.js';
import type { Maker } from './builder.js';
import type { NetOptions } from './options.js';
import { checkSelection } from './selecting.js';

export const surveyed = (maker: Maker, subdivides: boolean): Maker => ({
  ...maker,
  options: [...maker.options, 'denoise', 'boundary', 'selection'],
  *build(input, given, options) {
    const { denoise, boundary } = options as NetOptions;
    const selection = checkSelection(options.selection, input);
    const settings = { ...given, denoise, boundary, selection };
    const isCage = subdivides || settings.fit === 'approximate';
    if (subdivides && denoise) throw badOption('denoise', `false for ${maker.name}, which smooths by itself`, denoise);
    if (isCage && boundary === 'shared') {
      const mover = subdivides ? maker.name : "fit 'approximate'";
      throw badOption('boundary', `'free' for ${mover}, which moves a border's vertices`, boundary);
    }
    if (selection && (isCage || denoise || boundary === 'shared')) {
      const cage = subdivides ? maker.name : "fit 'approximate'";
      const mover = isCage
        ? `${cage}, which moves every vertex`
        : denoise
          ? 'denoise, which moves every vertex'
          : "boundary 'shared', which curves every border";
      throw new ApatchError('invalid-option', `part of a mesh cannot be left out with ${mover}`);
    }
    if (!isCage || !input.smoothingGroups || input.creases || settings.creaseAngle !== undefined) {
      return yield* maker.build(input, settings, options);
    }
    // No survey reads a cage, but smoothing groups crease it as split normals do: where nothing else says what is sharp.
    markGroupBorders(yield* stage(0, 0.1, cleanMesh(input)), input);
    return yield* stage(0.1, 1, maker.build(input, settings, options));
  },
});
