/** Lists packed end to end: list i is `items[starts[i]]` up to `items[starts[i + 1]]`. */
export interface Lists {
  starts: Int32Array;
  items: Int32Array;
}

export const firstOf = ({ starts, items }: Lists, list: number): number => items[starts[list]];
export const sizeOf = ({ starts }: Lists, list: number): number => starts[list + 1] - starts[list];

/** For each key, the places in `keys` that hold it, in rising order. `items` is room for those. */
export function groupByKey(
  keys: ArrayLike<number>,
  keyCount: number,
  items: Int32Array = new Int32Array(keys.length),
): Lists {
  const starts = new Int32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i]]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  for (let i = keys.length - 1; i >= 0; i--) items[--starts[keys[i]]] = i;
  return { starts, items };
}

/** `other` if it holds the same numbers, so that only one of the two need be kept. Neither may change afterwards. */
export function orSame(list: Int32Array, other: Int32Array): Int32Array {
  let i = 0;
  while (i < list.length && list[i] === other[i]) i++;
  return i === list.length && i === other.length ? other : list;
}

/** 0, 1, …, count − 1 */
export function range(count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

/** The place of the first of the largest values. */
export const argMax = (values: number[] | Float64Array): number => values.indexOf(Math.max(...values));

/** The connected parts of a graph, each in the order in which it was reached. Neighbours not among `items` are ignored. */
export function connectedGroups<T>(items: Iterable<T>, neighboursOf: (item: T) => readonly T[]): T[][] {
  const left = new Set(items);
  const groups: T[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const item of group) for (const next of neighboursOf(item)) if (left.delete(next)) group.push(next);
    groups.push(group);
  }
  return groups;
}

/** The array itself if it has room for `length` numbers, and otherwise a copy with at least twice its room. */
export function withRoom<T extends Int32Array | Float32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}
