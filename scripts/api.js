// npm run docs:api [-- --check]
// Writes docs/api.md from the doc comments, or with --check fails if it is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from './packages.js';
import { readJson, root } from './run.js';

installPackages();
const { Application, makeRecursiveVisitor, ReflectionKind: Kind, TSConfigReader } = await import('typedoc');
const { default: ts } = await import('typescript');
const prettier = await import('prettier');

const PAGE = join(root, 'docs', 'api.md');
const INTRODUCTION = `# API reference

Every export, by entry point. \`npm run docs:api\` writes this page from the doc comments.`;

const entries = Object.entries(readJson('tsconfig.json').compilerOptions.paths);
const settings = {
  entryPoints: entries.map(([, [path]]) => join(root, path)),
  tsconfig: join(root, 'tsconfig.build.json'),
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  sortEntryPoints: false,
  sort: ['source-order'],
  readme: 'none',
  logLevel: 'Error',
};
const app = await Application.bootstrap(settings, [new TSConfigReader()]);
const entryPoints = app.getEntryPoints();
const { program } = entryPoints[0];
const project = app.converter.convert(entryPoints);
const entryNames = new Map(project.children.map((module, i) => [module, entries[i][0]]));

function code(text) {
  const plain = text.replace(/<ArrayBuffer(Like)?>/g, '').replaceAll('"', "'");
  return plain.includes('`') ? `\`\` ${plain} \`\`` : `\`${plain}\``;
}

const link = (entry) => `[${code(entry)}](#${entry.replace('/', '')})`;

/** The prose of a comment as one line. Its examples are fragments, which suit an editor better than a page. */
function prose(reflection) {
  const comment = reflection.comment ?? (reflection.getSignature ?? reflection.signatures?.[0])?.comment;
  const parts = comment?.summary.filter(({ text }) => !text.startsWith('```')) ?? [];
  return parts
    .map(({ text }) => text)
    .join('')
    .replace(/\s+/g, ' ')
    .trim();
}

/** A type of ours written out in full. */
function spell({ packagePath, qualifiedName }) {
  const checker = program.getTypeChecker();
  const { statements } = program.getSourceFile(join(root, packagePath));
  const node = statements.find(({ name }) => name?.text === qualifiedName);
  const type = checker.getTypeAtLocation(node);
  const { NoTruncation, InTypeAlias } = ts.TypeFormatFlags;
  if (ts.isTypeAliasDeclaration(node)) return checker.typeToString(type, undefined, NoTruncation | InTypeAlias);
  const fields = type.getProperties().map(({ valueDeclaration }) => valueDeclaration.getText().replace(/;$/, ''));
  return `{ ${fields.join('; ')} }`;
}

const isPrivate = (type) => type.package === 'apatch' && !type.reflection && !type.refersToTypeParameter;

/** A type that is not exported has no section to look up, so its definition takes the place of its name. */
function show(type) {
  let text = String(type);
  const reference = (part) => {
    if (isPrivate(part)) text = text.replace(new RegExp(`\\b${part.name}\\b`), () => spell(part.symbolId));
  };
  type.visit(makeRecursiveVisitor({ reference }));
  return text;
}

function generic(name, { typeParameters }) {
  return typeParameters ? `${name}<${typeParameters.map(({ name }) => name).join(', ')}>` : name;
}

function call(name, signature) {
  const list = (signature.parameters ?? []).map(({ name, flags, defaultValue, type }) => {
    const isOptional = flags.isOptional || defaultValue !== undefined;
    return `${name === '__namedParameters' ? 'options' : name}${isOptional ? '?' : ''}: ${show(type)}`;
  });
  return `${generic(name, signature)}(${list.join(', ')}): ${show(signature.type)}`;
}

function declaration(member) {
  const name = member.kindOf(Kind.Constructor) ? `new ${member.parent.name}` : member.name;
  if (member.signatures) return member.signatures.map((one) => code(call(name, one))).join('<br>');
  return code(`${name}${member.flags.isOptional ? '?' : ''}: ${show(member.type ?? member.getSignature.type)}`);
}

function definition(alias) {
  const isComputed = ['typeOperator', 'indexedAccess'].includes(alias.type.type);
  return code(
    `type ${alias.name} = ${isComputed ? spell(project.getSymbolIdFromReflection(alias)) : show(alias.type)}`,
  );
}

function section(reflection) {
  const { name, type, children = [], extendedTypes = [] } = reflection;
  // The members of a base that has a section of its own are not repeated.
  const bases = extendedTypes.filter((base) => !isPrivate(base) && !['Pick', 'Omit'].includes(base.name));
  const isRepeated = (member) =>
    member.flags.isInherited && bases.some((base) => base.reflection?.getChildByName([member.name]));
  const members = children.filter((member) => !isRepeated(member));
  return [
    `### ${code(generic(name, reflection))}`,
    reflection.kindOf(Kind.Function | Kind.Variable) && declaration(reflection),
    reflection.kindOf(Kind.TypeAlias) && type && definition(reflection),
    [prose(reflection), bases.length > 0 ? `Extends ${bases.map(show).map(code).join(', ')}.` : ''].join(' '),
    members.map((member) => `- ${[declaration(member), prose(member)].filter(Boolean).join(' — ')}`).join('\n'),
  ].filter(Boolean);
}

function chapter(module) {
  const ofKind = (kind) => module.children.filter((child) => child.kindOf(kind));
  const homeOf = (child) => entryNames.get(child.getTargetReflectionDeep().parent);
  const borrowed = [...new Set(ofKind(Kind.Reference).map(homeOf))].map((home) => {
    const names = ofKind(Kind.Reference).flatMap((child) => (homeOf(child) === home ? code(child.name) : []));
    return `As in ${link(home)}: ${names.join(', ')}.`;
  });
  const byName = (a, b) => a.name.localeCompare(b.name, 'en');
  const own = [Kind.Function | Kind.Variable, Kind.Class | Kind.Interface | Kind.TypeAlias].flatMap((kind) =>
    ofKind(kind).sort(byName),
  );
  return [`## ${code(entryNames.get(module))}`, ...borrowed, ...own.flatMap(section)];
}

const text = [INTRODUCTION, entries.map(([name]) => link(name)).join(' · '), ...project.children.flatMap(chapter)].join(
  '\n\n',
);
const page = await prettier.format(text, { ...(await prettier.resolveConfig(PAGE)), filepath: PAGE });

if (!process.argv.includes('--check')) {
  writeFileSync(PAGE, page);
} else if (readFileSync(PAGE, 'utf8') !== page) {
  console.error('docs/api.md is out of date: run npm run docs:api');
  process.exit(1);
}
