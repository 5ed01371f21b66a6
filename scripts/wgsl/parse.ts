// WGSL's syntax, for the tracer and the minifier. WESL is WGSL with imports, so its parser reads all of the language.
import { parseSrcModule, throwOnParseError, WeslStream, type ModuleElem } from 'wesl/core';

export interface Token {
  text: string;
  start: number;
}

/** A fault names the file, the line and the column. */
export function parse(source: string, file: string): ModuleElem {
  const tree = parseSrcModule({ src: source, modulePath: file, debugFilePath: file });
  throwOnParseError(tree);
  return tree.moduleElem;
}

/** Without the comments. */
export function tokensOf(source: string): Token[] {
  const stream = new WeslStream(source, false);
  const tokens: Token[] = [];
  for (let token = stream.nextToken(); token; token = stream.nextToken()) tokens.push(token);
  return tokens;
}
