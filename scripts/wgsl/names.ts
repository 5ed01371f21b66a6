// What each name in a shader file stands for.
import { childElems, type AbstractElem, type FnElem } from 'wesl/core';
import { parse } from './parse.ts';
import { variantsOf } from './template.ts';

export interface Use {
  name: string;
  /** A global is any name that its function does not declare. It may be built in, or come from another file. */
  kind: 'global' | 'local' | 'field';
  declares: boolean;
  /** Where the function or the struct that it is in starts. */
  owner?: number;
}

/** Entry points and overrides are named in calls to WebGPU, so they count as declared elsewhere. */
const isPublic = (node: AbstractElem): boolean =>
  node.kind === 'override' ||
  (node.kind === 'fn' &&
    !!node.attributes?.some(
      ({ attribute }) => 'name' in attribute && /^(compute|vertex|fragment)$/.test(attribute.name),
    ));

class Reader {
  readonly uses = new Map<number, Use>();
  /** Uses that are local with some flags and global with others. */
  readonly mixed: Use[] = [];
  private owner?: number;

  /** `locals` are the names in scope. A declaration adds to them. */
  read(node: AbstractElem, locals: Set<string>, parent?: AbstractElem): void {
    const readAll = (nodes: readonly AbstractElem[], scope = locals): void =>
      nodes.forEach((child) => this.read(child, scope, node));
    switch (node.kind) {
      case 'ref': {
        const name = node.ident.originalName;
        return this.note(node.start, name, locals.has(name) ? 'local' : 'global', false);
      }
      case 'name':
        if (parent?.kind !== 'member' && parent?.kind !== 'component-member-expression') return;
        return this.note(node.start, node.name, 'field', parent.kind === 'member');
      case 'attribute':
        return readAll((node.attribute.kind === '@attribute' && node.attribute.params) || []);
      case 'fn':
        return this.readFunction(node);
      case 'struct':
        this.declare(node, locals);
        this.owner = node.start;
        readAll(childElems(node).filter(({ kind }) => kind === 'member'));
        return void (this.owner = undefined);
      case 'block':
      case 'for':
        return readAll(childElems(node), new Set(locals));
      default:
        // A name is not in scope in its own declaration.
        readAll(childElems(node));
        if (node.kind !== 'param') this.declare(node, locals);
    }
  }

  private readFunction(fn: FnElem): void {
    const locals = new Set<string>();
    this.declare(fn, locals);
    this.owner = fn.start;
    for (const child of childElems(fn)) if (child !== fn.body) this.read(child, locals);
    for (const parameter of fn.params) this.declare(parameter, locals);
    this.read(fn.body, locals);
    this.owner = undefined;
  }

  private declare(node: AbstractElem, locals: Set<string>): void {
    if (!('name' in node) || typeof node.name === 'string') return;
    const declared = node.name.kind === 'typeDecl' ? node.name.decl : node.name;
    if (declared.kind !== 'decl') return;
    const name = declared.ident.originalName;
    if (this.owner !== undefined) locals.add(name);
    this.note(declared.start, name, locals.has(name) ? 'local' : 'global', !isPublic(node));
  }

  private note(start: number, name: string, kind: Use['kind'], declares: boolean): void {
    const use = { name, kind, declares, owner: this.owner };
    if ((this.uses.get(start)?.kind ?? kind) !== kind) this.mixed.push(use);
    this.uses.set(start, use);
  }
}

/** By their place in the file. */
export function usesOf(source: string, file: string): Map<number, Use> {
  const reader = new Reader();
  for (const variant of variantsOf(source)) reader.read(parse(variant, file), new Set());
  // Such a local must go on hiding the global, so it is called whatever that is.
  for (const use of reader.uses.values()) {
    const isMixed = reader.mixed.some(({ name, owner }) => name === use.name && owner === use.owner);
    if (isMixed && use.kind === 'local') Object.assign(use, { kind: 'global', declares: false });
  }
  return reader.uses;
}
