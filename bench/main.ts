// npm run bench [-- NAME] [ARGUMENTS]. Each file beside this one is a benchmark; `speed` is the default.
const benchmarks = import.meta.glob<{ run(args: string[]): Promise<void> }>(['./*.ts', '!./main.ts']);

const args = process.argv.slice(2);
const name = `./${args[0]}.ts` in benchmarks ? args.shift() : 'speed';
try {
  await (await benchmarks[`./${name}.ts`]()).run(args);
} catch (error) {
  const names = Object.keys(benchmarks).map((path) => path.slice(2, -3));
  console.error(`${error instanceof Error ? error.message : String(error)}\nThe benchmarks are ${names.join(', ')}.`);
  process.exitCode = 1;
}
// Dawn keeps the process alive.
process.stdout.write('', () => process.exit());
