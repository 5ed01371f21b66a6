// A shader file is WGSL only once src/patch/shader.ts has resolved its `#if ${flag}` blocks and `${name}` values.
// Here they are masked with text of the same length, so that a place in a syntax tree is a place in the file.
import { tokensOf, type Token } from './parse.ts';

const DIRECTIVE = /(?<=^[ \t]*)#(if|elif|else|endif)(?: \$\{(\w+)\})?/gm;

const blank = (text: string): string => text.replace(/./g, ' ');
/** A value is a number or a truth, and either may stand where a number can. */
const maskValues = (text: string): string => text.replace(/\$\{\w+\}/g, (value) => '1'.repeat(value.length));

function resolve(source: string, isSet: (flag: string) => boolean): string {
  const blocks: { isOpen: boolean; hasOpened: boolean }[] = [];
  const lines = source.split('\n').map((line) => {
    const [directive] = line.matchAll(DIRECTIVE);
    if (!directive) return blocks.every(({ isOpen }) => isOpen) ? line : blank(line);
    const [, keyword, flag] = directive;
    const hasOpened = keyword !== 'if' && !!blocks.pop()?.hasOpened;
    const isOpen = !hasOpened && (keyword === 'else' || isSet(flag));
    if (keyword !== 'endif') blocks.push({ isOpen, hasOpened: hasOpened || isOpen });
    return blank(line);
  });
  return maskValues(lines.join('\n'));
}

/** The file as WGSL, for every setting of its flags. */
export function variantsOf(source: string): string[] {
  const flags = [...new Set([...source.matchAll(DIRECTIVE)].flatMap(([, , flag]) => flag ?? []))];
  return Array.from({ length: 2 ** flags.length }, (_, bits) =>
    resolve(source, (flag) => (bits & (1 << flags.indexOf(flag))) > 0),
  );
}

/** The tokens of all branches. A directive is one token, and so is a value with its suffix. */
export function templateTokensOf(source: string): Token[] {
  const masked = maskValues(source.replace(DIRECTIVE, (directive) => 'x'.repeat(directive.length)));
  return tokensOf(masked).map(({ text, start }) => ({ text: source.slice(start, start + text.length), start }));
}
