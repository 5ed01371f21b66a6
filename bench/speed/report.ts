// The flags and the tables of the speed benchmark, which `npm run check:gpu` has too.
import { figure, table } from '../support/table.js';
import type { SuiteOptions, SuiteResult } from './suite.js';

export const SPEED_FLAGS = {
  level: { type: 'string' },
  rounds: { type: 'string' },
  quick: { type: 'boolean' },
} as const;

/** Smaller models are listed, but are not in the means. */
export const LEAST_FACES = 3000;

export type Settings = Pick<SuiteOptions, 'level' | 'rounds' | 'quick'>;

export function settingsOf(flags: { level?: string; rounds?: string; quick?: boolean }): Settings {
  const rounds = Number(flags.rounds ?? 5);
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds must be a whole number above 0');
  return { level: Number(flags.level ?? 16), rounds, quick: flags.quick };
}

export function print(place: string, { adapter, sections }: SuiteResult): void {
  console.log(`\n## ${place}; WebGPU on ${adapter}`);
  for (const { title, rows } of sections) {
    const cells = rows.map(({ label, milliseconds, speedUp, note }) => [
      label,
      milliseconds ?? '',
      note ?? (speedUp ? `${figure(speedUp)} times Manifold's speed` : ''),
    ]);
    console.log(`\n${table([[title, 'ms', ''], ...cells])}`);
  }
}
