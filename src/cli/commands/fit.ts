import type { Command } from 'commander';
import { parsePoints } from '../../io/read.js';
import { formatCount, plural } from '../../io/source.js';
import { boundsOf, diagonalOf } from '../../math/bounds.js';
import { addOutputFlags, lengthOrShare, type Length, type OutputFlags } from '../arguments.js';
import { deliverMesh, maxTrianglesOption } from '../equation.js';
import { RelayedError, toFailure } from '../errors.js';
import { loadInput, nameOfInput } from '../input.js';
import { Stopwatch } from '../report.js';
import { planTargets } from '../targets.js';

interface Flags extends OutputFlags {
  tolerance?: Length;
  solid?: boolean;
  maxTriangles?: number;
}

const EXAMPLES = `
Examples:
  apatch fit scan.ply -o scan.obj
  apatch fit survey.xyz -o ground.glb --tolerance 0.05
  apatch fit statue.ply -o statue.stl --solid`;

async function fit(path: string, flags: Flags): Promise<void> {
  const { targets, outputs } = await planTargets([path], flags);
  const [{ input, output: place, format }] = targets;
  const [watch, subject] = [new Stopwatch(), nameOfInput(input)];
  const warnings: string[] = [];
  const cloud = await watch.time('read', async () => {
    const { bytes, source } = await loadInput(input, {}, (message) => warnings.push(message));
    return parsePoints(bytes, source);
  });
  const { fitPoints } = await import('../../generate/algebraic/index.js');
  const { solid, maxTriangles } = flags;
  const tolerance =
    typeof flags.tolerance === 'object'
      ? flags.tolerance.share * diagonalOf(boundsOf(cloud.positions))
      : flags.tolerance;
  const mesh = await watch
    .time('mesh', () => fitPoints(cloud, { tolerance, solid, maxTriangles }))
    .catch((error) => Promise.reject(new RelayedError(toFailure(error, subject))));
  const { noise, outliers } = mesh.report;
  mesh.report.warnings.unshift(...warnings);
  const points = cloud.positions.length / 3;
  const before = [
    `  in       ${plural(points, 'point')}, ${cloud.normals ? 'with' : 'without'} normals`,
    `  noise    ${+noise.toPrecision(2)}${outliers > 0 ? `, and ${formatCount(outliers)} left out as outliers` : ''}`,
  ];
  await deliverMesh(mesh, { subject, flags, format, place, outputs, watch, before, fields: { input, points } });
}

export function register(program: Command): void {
  const command = program
    .command('fit')
    .summary('make a surface from a point cloud')
    .description('Fits a smooth surface to points in no order, with or without normals, and meshes it.')
    .argument('<input>', 'PLY, OBJ or OFF file, lines of x, y and z such as XYZ or CSV, or - for standard input');
  addOutputFlags(command)
    .optionsGroup('Mesh:')
    .option(
      '--tolerance <length>',
      "how far triangles may be from the surface (default: the noise, or the cloud's side / 1000)",
      lengthOrShare,
    )
    .option('--solid', 'close every hole, however large')
    .addOption(maxTrianglesOption())
    .addHelpText('after', EXAMPLES)
    .action(fit);
}
