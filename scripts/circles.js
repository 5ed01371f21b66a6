// The ESLint rule that refuses a circle of imports. Published rules pass over imports of types, and this one does not.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';
import { alias } from '../aliases.js';
import { onImports } from './layers.js';

const statOf = (path) => statSync(path, { throwIfNoEntry: false });

/** The files that a specifier may mean. Packages, shaders and sources that are read as text (`?raw`) give none. */
function candidatesOf(file, specifier) {
  const path = specifier.startsWith('.')
    ? resolve(dirname(file), specifier)
    : alias.find(({ find }) => find.test(specifier))?.replacement;
  if (!path || !/\.[cm]?[jt]s$/.test(path)) return [];
  return [path, path.replace(/js$/, 'ts'), path.replace(/js$/, 'd.ts')];
}

const targetOf = (file, specifier) => candidatesOf(file, specifier).find(statOf);

function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) return node.arguments[0];
}

/** Each file's imports, with the time of its last change: an editor keeps ESLint running while files change. */
const parsed = new Map();

function importsOf(file) {
  const changed = statOf(file)?.mtimeMs;
  if (changed === undefined) return [];
  if (parsed.get(file)?.changed !== changed) {
    const targets = [];
    const visit = (node) => {
      const specifier = specifierOf(node);
      if (specifier && ts.isStringLiteralLike(specifier)) targets.push(targetOf(file, specifier.text));
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest));
    parsed.set(file, { changed, targets: targets.filter(Boolean) });
  }
  return parsed.get(file).targets;
}

/** The shortest chain of imports from `start` to `goal`, if there is one. Files that have none join `deadEnds`. */
function chainOf(start, goal, deadEnds) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    if (deadEnds.has(file)) continue;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  for (const file of chains.keys()) deadEnds.add(file);
}

export const circles = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const { filename, cwd } = context;
    const deadEnds = new Set();
    return onImports(context, (specifier) => {
      const target = targetOf(filename, specifier);
      const chain = target && chainOf(target, filename, deadEnds);
      const names = chain && [filename, ...chain].map((file) => relative(cwd, file).replaceAll(sep, '/'));
      return names && `A circle of imports: ${names.join(' → ')}.`;
    });
  },
};
