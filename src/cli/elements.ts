// `apatch shell` with a .vtu file as its output.
import { describeInverted, elementsOf, type ElementOptions, type Elements } from '../generate/elements/elements.js';
import type { Shell } from '../generate/shell/shell.js';
import { writeVtu, type Grid, type VtuOptions } from '../io/formats/vtu-write.js';
import type { Format, NamedGroup, Warn } from '../io/types.js';
import { plural } from '../io/source.js';
import type { WritingFlags } from './arguments.js';
import { RelayedError, toFailure } from './errors.js';
import { turnFor } from './frame.js';
import { nameOfInput } from './input.js';
import { sendChunks } from './output.js';
import { Inputs } from './places.js';
import type { Stopwatch } from './report.js';
import type { Outputs } from './staging.js';
import type { Target } from './targets.js';

export interface ElementCounts extends Pick<Elements, 'moved'> {
  nodes: number;
  wedges: number;
  hexahedra: number;
  leastJacobian: number;
}

export type ElementFlags = ElementOptions & Pick<VtuOptions, 'wedgeOrder'>;

interface Saving extends WritingFlags, ElementFlags {
  groups: readonly NamedGroup[];
  inputFormat: Format;
  /** The files that the job has read. */
  keep: Iterable<string>;
  onWarning: Warn;
  watch: Stopwatch;
}

function warnOfElements(elements: Elements, warn: Warn): void {
  const { nodes, distance } = elements.moved;
  const far = Number(distance.toPrecision(4));
  if (nodes > 0) warn(`moved ${plural(nodes, 'node')} by up to ${far}, so that elements are not inverted`);
  const inverted = describeInverted(elements);
  if (inverted) warn(inverted);
}

function gridOf(elements: Elements, groups: readonly NamedGroup[]): Grid {
  const scalar = <Values>(name: string, values: Values): [string, { size: number; values: Values }] => [
    name,
    { size: 1, values },
  ];
  const nameOf = ({ object, name, material }: NamedGroup): string =>
    [object, name, material].filter((part) => part !== undefined).join('/') || 'group';
  return {
    ...elements,
    pointData: [...Object.entries(elements.attributes), scalar('field', elements.field)],
    cellData: [
      scalar('face', elements.faces),
      scalar('group', elements.groups),
      scalar('jacobian', elements.jacobians),
    ],
    fieldData: groups.map((group, i) => scalar(nameOf(group), Int32Array.of(i))),
  };
}

/** Writes the file whole or not at all. */
export async function saveElements(
  outputs: Outputs,
  { input, output }: Omit<Target, 'format'>,
  shell: Shell,
  saving: Saving,
): Promise<ElementCounts> {
  const { level, layers, allowInverted, scale, wedgeOrder, onWarning, watch } = saving;
  const elements = await watch
    .time('elements', () => elementsOf(shell, { level, layers, allowInverted }))
    .catch((error) => Promise.reject(new RelayedError(toFailure(error, nameOfInput(input)))));
  warnOfElements(elements, onWarning);
  const options = { scale, wedgeOrder, up: turnFor(saving.up, saving.inputFormat, undefined, onWarning) };
  await watch.time('write', () =>
    outputs.deliver(output, (destination) => {
      new Inputs(saving.keep).refuseOverwriting(destination);
      return sendChunks(destination, writeVtu(gridOf(elements, saving.groups), options));
    }),
  );
  const { positions, wedges, hexahedra, jacobians, moved } = elements;
  const leastJacobian = jacobians.reduce((least, jacobian) => Math.min(least, jacobian));
  return {
    nodes: positions.length / 3,
    wedges: wedges.length / 6,
    hexahedra: hexahedra.length / 8,
    leastJacobian,
    moved,
  };
}
