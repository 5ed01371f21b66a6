// The options of `buildSurface` as flags. Each flag is its option's name, and has no default of its own.
import { Option, type Command } from 'commander';
import { anyOf } from '../io/source.js';
import { normalWeights } from '../mesh/weighting.js';
import { makerOf, schemeChoices, schemeNames, subdivides, type SchemeName } from '../build/schemes.js';
import type { BuildOptions } from '../build/build.js';
import { BOUNDARIES } from '../build/options.js';
import { CURVATURE_FITS } from '../schemes/hermite/options.js';
import { creaseAngleOption, numberFrom } from './arguments.js';
import { usageError } from './errors.js';

const choice = (flags: string, help: string, choices: readonly string[]): Option =>
  new Option(flags, help).choices(choices);

const number = (flags: string, help: string, min: number, max: number): Option =>
  new Option(flags, help).argParser(numberFrom(min, max));

const common = (): Option[] => [
  choice(
    '-s, --scheme <name>',
    'kind of patch, a-patch by default; catmull-clark and loop subdivide a cage, and auto does so if the mesh is one',
    schemeChoices,
  ),
  choice('--fit <kind>', 'pass through the vertices, as by default, or inside a subdivision cage', [
    'interpolate',
    'approximate',
  ]),
  creaseAngleOption(),
  new Option('--denoise', 'remove the stair steps of a voxel mask and the noise of a scan'),
  choice('--boundary <kind>', 'shared makes tiles that are smoothed apart meet exactly (default: free)', BOUNDARIES),
  choice('--normal-weighting <kind>', 'how faces count in estimated normals', Object.keys(normalWeights)),
];

const particular = (): Option[] => [
  choice('--fairing <kind>', 'for A-patches: how far bending is lowered, local by default', [
    'none',
    'local',
    'global',
  ]),
  choice('--free-weights <kind>', 'for a-patch-cubic: what its free weights follow', ['edge-first', 'closest-quadric']),
  choice(
    '--uvs <kind>',
    'for catmull-clark and loop: subdivide UVs and colours too, as by default, or interpolate them',
    ['smooth', 'linear'],
  ),
  choice('--boundaries <kind>', 'whether edges also match curvature', ['plain', 'hermite']),
  choice(
    '--curvature-fit <kind>',
    'how curvature is estimated; network also refines estimated normals',
    CURVATURE_FITS,
  ),
  choice('--solver <kind>', 'how closely curvature is matched', ['damped', 'guarded', 'unguarded']),
  number('--jensen <scale>', 'for shirman-sequin: scales the derivative across edges (default: 1)', 0.5, 2),
  number('--alpha <value>', 'for shirman-sequin: lengthens the inner edges (default: -0.25)', -1, 1),
];

export function addBuildFlags(command: Command): Command {
  command.optionsGroup('Surface:');
  for (const option of common()) command.addOption(option);
  command.option(
    '--ignore-normals',
    'estimate normals even where the file has its own; a cage then takes no creases from them',
  );
  command.optionsGroup('For some schemes:');
  for (const option of particular()) command.addOption(option);
  return command;
}

function checkApplies(option: Option, scheme: SchemeName | 'auto'): void {
  const takes = (name: SchemeName | 'auto'): boolean => makerOf(name).options.includes(option.attributeName());
  const takers = schemeNames.filter(takes);
  if (takers.length > 0 && !takes(scheme)) {
    throw usageError(`${option.long} is for --scheme ${anyOf(takers)}, not ${scheme}`);
  }
}

/** Leaves out what was not given, so that the library's defaults hold. */
export function buildOptionsOf(flags: BuildOptions): BuildOptions {
  const valueOf = (option: Option): unknown => flags[option.attributeName() as keyof BuildOptions];
  const given = [...common(), ...particular()].filter((option) => valueOf(option) !== undefined);
  for (const option of given) checkApplies(option, flags.scheme ?? 'a-patch');
  const subdividing = flags.scheme !== 'auto' && subdivides(flags.scheme) && `--scheme ${flags.scheme}`;
  const cage = subdividing || (flags.fit === 'approximate' && '--fit approximate');
  if (flags.denoise && subdividing) throw usageError(`--denoise is not for ${subdividing}, which smooths by itself`);
  if (flags.boundary === 'shared' && cage) {
    throw usageError(`--boundary shared is not for ${cage}, which moves a border's vertices`);
  }
  return Object.fromEntries(given.map((option) => [option.attributeName(), valueOf(option)]));
}
