// What is promised to users. After adding to it: npm test -- test/package/public.test.js --update
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { readJson, root } from '../../scripts/run.js';
import { createProgram } from '../../src/cli/program.js';

const { paths } = readJson('tsconfig.json').compilerOptions;
const listing = (groups) => groups.map(([head, lines]) => `${[head, ...lines].join('\n  ')}\n`).join('\n');

test('package.json exports each entry point, and no other', () => {
  const entries = Object.entries(paths).map(([name, [path]]) => [
    name.replace('apatch', '.'),
    {
      types: path.replace('./src', './dist/types').replace(/\.ts$/, '.d.ts'),
      node: `./dist/node/${name.split('/')[1] ?? 'index'}.js`,
      default: `./dist/${name.split('/')[1] ?? 'index'}.js`,
    },
  ]);
  expect(readJson('package.json').exports).toEqual({
    ...Object.fromEntries(entries),
    './package.json': './package.json',
  });
});

test('the exports of each entry point', async () => {
  const entries = Object.entries(paths).map(([name, [path]]) => [name, join(root, path)]);
  // Other packages need not be loaded to list our names.
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const host = ts.createCompilerHost(options);
  host.fileExists = (path) => !path.includes('node_modules', root.length) && ts.sys.fileExists(path);
  const program = ts.createProgram(
    entries.map(([, path]) => path),
    options,
    host,
  );
  const checker = program.getTypeChecker();
  const describe = (symbol) => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const isValue = target.flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
    return `${isValue ? '' : 'type '}${symbol.name}`;
  };
  const exportsOf = (path) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
  const groups = entries.sort().map(([name, path]) => [name, exportsOf(path).map(describe)]);
  const order = (a, b) => a.startsWith('type ') - b.startsWith('type ') || a.localeCompare(b, 'en');
  await expect(listing(groups.map(([name, list]) => [name, list.sort(order)]))).toMatchFileSnapshot('exports.txt');
});

test('the commands and their flags', async () => {
  const groups = createProgram().commands.map((command) => [
    `apatch ${command.name()} ${command.usage()}`,
    command.options
      .toSorted((a, b) => a.long.localeCompare(b.long, 'en'))
      .map(({ flags, argChoices }) => [flags, ...(argChoices ?? [])].join(' ')),
  ]);
  await expect(listing(groups)).toMatchFileSnapshot('commands.txt');
});
