// The README and the pages of docs, taken apart.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { headingsOf, markdown } from '../../scripts/manual/markdown.js';
import { root } from '../../scripts/run.js';

const LANGUAGES = { javascript: 'js', mjs: 'js', typescript: 'ts', bash: 'sh', shell: 'sh' };

function targetsOf(token) {
  if (token.type === 'link_open') return [token.attrGet('href')];
  if (token.type === 'image') return [token.attrGet('src')];
  if (token.type.startsWith('html')) return [...token.content.matchAll(/(?:href|src)="(.*?)"/g)].map(([, url]) => url);
  return (token.children ?? []).flatMap(targetsOf);
}

export function parsePage(path, text = readFileSync(join(root, path), 'utf8')) {
  const tokens = markdown.parse(text, {});
  const blocks = tokens.flatMap(({ type, info, content, map }, i) => {
    if (type !== 'fence') return [];
    const [language] = info.split(' ');
    const excerptOf = tokens[i - 1]?.content.match(/^<!-- from (\S+) -->/)?.[1];
    return { place: `${path}:${map[0] + 1}`, language: LANGUAGES[language] ?? language, code: content, excerptOf };
  });
  const anchors = headingsOf(tokens).map(({ anchor }) => anchor);
  return { path, text, tokens, blocks, anchors, targets: tokens.flatMap(targetsOf) };
}

const pagesIn = (folder, pattern) =>
  readdirSync(join(root, folder))
    .filter((name) => pattern.test(name))
    .map((name) => parsePage(folder + name));

export const pages = [...pagesIn('', /^README\.md$/), ...pagesIn('docs/', /\.md$/)];

export const blocksIn = (...languages) =>
  pages.flatMap(({ blocks }) => blocks).filter(({ language }) => languages.includes(language));
