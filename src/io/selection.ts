// Which parts of a file `only` and `except` choose, by their names.
import { ApatchError } from '../errors.js';
import { badOption, show } from '../options.js';
import type { FileMesh, NamedGroup } from './types.js';

/** An error lists so many names. */
const LISTED = 40;

/** In a name, `*` stands for any characters and `?` for one. */
export interface NameFilter {
  /** Smooth only the meshes, nodes and materials with these names. `*` stands for any characters, and `?` for one. */
  only?: string | readonly string[];
  /** Leave those with these names as they are. It has the last word. */
  except?: string | readonly string[];
}

/** @internal What a group is called besides its fields: in glTF, its mesh and the nodes above it. */
export const otherNames = new WeakMap<NamedGroup, string[]>();

/** It goes back only to the last star, so no pattern takes long. */
function fits(pattern: string, text: string): boolean {
  const [wanted, found] = [[...pattern.normalize()], [...text.normalize()]];
  let [i, j, star, resume] = [0, 0, -1, 0];
  while (j < found.length) {
    if (wanted[i] === '*') [star, resume] = [i++, j];
    else if (wanted[i] === '?' || wanted[i] === found[j]) [i, j] = [i + 1, j + 1];
    else if (star < 0) return false;
    else [i, j] = [star + 1, ++resume];
  }
  return wanted.slice(i).every((character) => character === '*');
}

function noMatch(option: string, pattern: string, names: string[]): ApatchError {
  const rest = names.length > LISTED ? `, and ${names.length - LISTED} more` : '';
  const known =
    names.length > 0 ? `the names are ${names.slice(0, LISTED).map(show).join(', ')}${rest}` : 'the file has no names';
  return new ApatchError('invalid-option', `${option} ${show(pattern)} matches no mesh, group or material; ${known}`);
}

function matching(option: string, given: unknown, names: string[]): Set<string> | undefined {
  if (given === undefined) return undefined;
  const patterns: unknown[] = Array.isArray(given) ? given : [given];
  if (!patterns.every((pattern) => typeof pattern === 'string'))
    throw badOption(option, 'a name or an array of names', given);
  const find = (pattern: string): string[] => {
    const found = names.filter((name) => fits(pattern, name));
    if (found.length > 0) return found;
    // A name may have a comma of its own.
    if (!pattern.includes(',')) throw noMatch(option, pattern, names);
    return pattern.split(',').flatMap((piece) => find(piece.trim()));
  };
  return new Set(patterns.flatMap(find));
}

/** @internal Whether to smooth each part, given all its names. `prefix` goes before an option's name in an error. */
export function selectParts(parts: readonly string[][], filter: NameFilter, prefix = ''): boolean[] {
  const names = [...new Set(parts.flat())].filter(Boolean);
  const [only, except] = (['only', 'except'] as const).map((key) => matching(prefix + key, filter[key], names));
  const selected = parts.map(
    (own) => (!only || own.some((name) => only.has(name))) && !own.some((name) => except?.has(name)),
  );
  if (parts.length === 0 || selected.includes(true)) return selected;
  const options = [only && `${prefix}only`, except && `${prefix}except`].filter(Boolean).join(' and ');
  throw new ApatchError('invalid-option', `nothing is left to smooth after ${options}`);
}

/** An OBJ line `g a b` puts its faces in two groups, unless it is one name with a space. */
function namesOf(group: NamedGroup): string[] {
  const { object = '', name = '', material = '' } = group;
  return [object, ...(otherNames.get(group) ?? []), name, ...name.split(/\s+/), String(material)];
}

/** @internal A `selection` for a file's mesh, whose groups cover it if it has any. */
export function selectFaces(
  { indices, groups }: FileMesh,
  filter: NameFilter,
  prefix?: string,
): Uint8Array | undefined {
  if ((filter.only ?? filter.except) === undefined) return undefined;
  const parts = groups ?? [{ start: 0, count: indices.length }];
  const selected = selectParts(parts.map(namesOf), filter, prefix);
  const mask = new Uint8Array(indices.length / 3);
  parts.forEach(({ start, count }, i) => mask.fill(+selected[i], start / 3, (start + count) / 3));
  return mask;
}
