// Under `exactOptionalPropertyTypes`, `encoder?: T` refuses `{ encoder: undefined }`, which the library takes as no encoder.
import ts from 'typescript';

const isPrivate = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;

/** The optional properties of all that a caller passes to the exports of these files. Those of results stay exact. */
function findOptionalInputs(program, entries) {
  const checker = program.getTypeChecker();
  const found = new Set();
  const seen = { true: new Set(), false: new Set() };

  function follow(symbol, isInput) {
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
    for (const node of symbol?.declarations ?? []) {
      if (program.getRootFileNames().includes(node.getSourceFile().fileName)) visit(node, isInput);
    }
  }

  function visit(node, isInput) {
    if (seen[isInput].has(node) || isPrivate(node)) return;
    seen[isInput].add(node);
    // A callback's parameters are results, and so is all that an object of ours gives, wherever it is passed.
    if (ts.isParameter(node)) isInput = !isInput;
    if (ts.isClassDeclaration(node)) isInput = false;
    if (isInput && ts.isPropertySignature(node) && node.questionToken) found.add(node);
    if (ts.isIdentifier(node)) follow(checker.getSymbolAtLocation(node), isInput);
    ts.forEachChild(node, (child) => void (child !== node.name && visit(child, isInput)));
  }

  for (const entry of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(entry));
    for (const symbol of checker.getExportsOfModule(module)) follow(symbol, false);
  }
  return [...found];
}

/** The text of each declaration file, by path, with `| undefined` on the optional properties that callers write. */
export function allowUndefined(paths, entries) {
  const program = ts.createProgram(paths, { module: ts.ModuleKind.NodeNext, noLib: true, noResolve: true });
  const types = findOptionalInputs(program, entries).map(({ type }) => type);
  return paths.map((path) => {
    const file = program.getSourceFile(path);
    const insertions = types
      .filter((type) => type.getSourceFile() === file)
      .flatMap((type) =>
        ts.isFunctionTypeNode(type) || ts.isConditionalTypeNode(type)
          ? [
              [type.getStart(), '('],
              [type.end, ') | undefined'],
            ]
          : [[type.end, ' | undefined']],
      )
      .sort(([a], [b]) => b - a);
    return [path, insertions.reduce((text, [at, more]) => text.slice(0, at) + more + text.slice(at), file.text)];
  });
}
