import { schemeNames } from 'apatch';
import { expect } from 'vitest';

/** This only catches hangs: a driver compiles every kernel, perhaps beside another that does the same. */
export const DRIVER_TIMEOUT = 900_000;

export const faultsIn = (results) => results.flatMap(({ name, faults }) => faults.map((fault) => `${name}: ${fault}`));

/** No comparison failed, and none of the main ones was left out. */
export function expectEqualToCpu(results) {
  expect(faultsIn(results)).toEqual([]);
  const names = results.map(({ name }) => name).join('\n');
  for (const family of [...schemeNames, 'shell']) expect(names).toMatch(new RegExp(`^${family}.* at level 256`, 'm'));
  expect(names).toContain('at level 1024');
  for (const part of ['features', 'batches', 'poses', 'displacement']) expect(names).toContain(`${part}: `);
}
