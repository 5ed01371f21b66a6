import type { Command } from 'commander';
import { buildSurface, type Surface } from '../../index.js';
import { titleOf } from '../../io/detect.js';
import { parseFile } from '../../io/read.js';
import { formatCount, plural, quote } from '../../io/source.js';
import type { Format } from '../../io/types.js';
import { diagonalOf } from '../../math/bounds.js';
import { addInputFlags, creaseAngleOption, type InputFlags } from '../arguments.js';
import { toFailure } from '../errors.js';
import { countRegions, listRegions, some } from '../findings.js';
import { nameOfInput, openInput } from '../input.js';
import { warnOfCreaseAngle, warnOfEncoding } from '../moot.js';
import {
  describeParts,
  describeVolume,
  listFaults,
  printabilityOf,
  shapeFaults,
  type Printability,
} from '../printable.js';
import { printFailure, printJson, printResult, printWarning } from '../report.js';

interface Flags extends InputFlags {
  creaseAngle?: number | 'auto';
  json?: boolean;
}

interface Health extends Pick<Surface, 'report' | 'bounds'>, Printability {
  input: string;
  format: Format;
  closed: boolean;
  size: number[];
  /** How many creases and corners the file itself gives. */
  marked: { creases: number; corners: number };
  attributes: string[];
  materials: string[];
  warnings: string[];
}

async function examine(input: string, flags: Flags): Promise<Health> {
  const warnings: string[] = [];
  const { file, source } = await openInput(input, flags, (message) => warnings.push(message));
  source.ignoresMaterials = true;
  const mesh = await parseFile(file, source);
  const { positions, indices, normals, topology, creases, corners, attributes = {}, groups = [] } = mesh;
  const { report, bounds } = buildSurface(
    { positions, indices, normals, topology, creases, corners },
    { creaseAngle: flags.creaseAngle },
  );
  warnOfEncoding(source);
  warnOfCreaseAngle(flags.creaseAngle, mesh, (message) => source.warn(message));
  const materials = [...new Set(groups.flatMap(({ material }) => (material === undefined ? [] : [String(material)])))];
  const closed = report.boundaryEdges === 0;
  return {
    input,
    format: file.format,
    closed,
    size: bounds.max.map((high, k) => high - bounds.min[k]),
    ...printabilityOf(mesh),
    marked: { creases: creases?.sharpness.length ?? 0, corners: corners?.sharpness.length ?? 0 },
    report,
    bounds,
    attributes: Object.keys(attributes),
    materials,
    warnings,
  };
}

function describe(health: Health): string[] {
  const { input, format, closed, size, marked, report, bounds, attributes, materials } = health;
  const { regions = [], tJunctions = 0, mergedVertices = 0, overriddenNormals = 0 } = report;
  const faults = [
    ...some(tJunctions, 'T-junction'),
    ...some(report.nonManifoldEdges, 'non-manifold edge'),
    ...some(report.degenerateFaces, 'degenerate face'),
    ...some(report.repeatedFaces, 'repeated face'),
    ...some(report.flippedFaces, 'flipped face'),
    ...shapeFaults(health),
  ];
  const marks = [...some(marked.creases, 'crease'), ...some(marked.corners, 'corner')];
  const patches = Object.entries(report.patches).filter(([, count]) => count > 0);
  const joined = Object.entries({ welding: report.weldedVertices, merging: mergedVertices })
    .filter(([, count]) => count > 0)
    .map(([verb, count]) => `${verb} ${formatCount(count)}`);
  const rows = {
    format: titleOf(format),
    faces: formatCount(report.faces),
    vertices: formatCount(report.vertices) + (joined.length > 0 ? `, after ${joined.join(' and ')}` : ''),
    parts: describeParts(health),
    volume: describeVolume(health),
    size: size.map((span) => Number(span.toPrecision(6))).join(' × '),
    closed: closed ? (tJunctions > 0 ? 'yes, once mended' : 'yes') : `no, ${plural(report.boundaryEdges, 'open edge')}`,
    faults: [faults.join(', ') || 'none', ...listFaults(health, diagonalOf(bounds))],
    printable: health.printable ? 'yes' : `no: ${health.obstacles.join(', ')}`,
    normals:
      report.normals + (overriddenNormals > 0 ? `, but for ${formatCount(overriddenNormals)} on flat panels` : ''),
    creases: plural(report.creaseEdges, 'edge'),
    ...(marks.length > 0 && { marked: marks.join(', ') }),
    patches: patches.map(([kind, count]) => `${formatCount(count)} ${kind}`).join(', '),
    attributes: attributes.join(', ') || 'none',
    materials: materials.map(quote).join(', ') || 'none',
    ...(regions.length > 0 && { surfaces: [countRegions(regions), ...listRegions(regions, diagonalOf(bounds))] }),
  };
  return [
    nameOfInput(input),
    ...Object.entries(rows).flatMap(([name, value]) =>
      [value].flat().map((line, i) => (i === 0 ? `  ${name.padEnd(12)}${line}` : `    ${line}`)),
    ),
  ];
}

async function inspect(inputs: string[], flags: Flags): Promise<void> {
  const outcomes = [];
  for (const input of inputs) {
    try {
      const health = await examine(input, flags);
      health.warnings.forEach(printWarning);
      if (!flags.json) printResult(describe(health));
      outcomes.push(health);
    } catch (thrown) {
      const error = toFailure(thrown, nameOfInput(input));
      printFailure(error);
      outcomes.push({ input, error });
    }
  }
  if (flags.json) printJson(inputs.length > 1 ? outcomes : outcomes[0]);
}

export function register(program: Command): void {
  const command = program
    .command('inspect')
    .summary("report a mesh's health")
    .description(
      'Reports the size, volume, parts, faults, creases and surfaces of each mesh, and whether it is a printable solid.',
    )
    .argument('<input...>', 'OBJ, STL, PLY, OFF, glTF or GLB files, or - for standard input')
    .addOption(creaseAngleOption())
    .option('--json', 'print the result as JSON');
  addInputFlags(command).action(inspect);
}
