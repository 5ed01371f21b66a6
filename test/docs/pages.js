// The README and the pages of docs, taken apart.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import MarkdownIt from 'markdown-it';
import { root } from '../../scripts/run.js';

const markdown = new MarkdownIt({ html: true });
const LANGUAGES = { javascript: 'js', mjs: 'js', typescript: 'ts', bash: 'sh', shell: 'sh' };

/** The anchors that GitHub gives to headings. */
function anchorsOf(headings) {
  const slugs = headings.map((text) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N}\p{M}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, i) => {
    const earlier = slugs.slice(0, i).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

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
  const headings = tokens
    .filter((_, i) => tokens[i - 1]?.type === 'heading_open')
    .map(({ children }) => children.map(({ type, content }) => (type === 'html_inline' ? '' : content)).join(''));
  return { path, text, blocks, anchors: anchorsOf(headings), targets: tokens.flatMap(targetsOf) };
}

const pagesIn = (folder, pattern) =>
  readdirSync(join(root, folder))
    .filter((name) => pattern.test(name))
    .map((name) => parsePage(folder + name));

export const pages = [...pagesIn('', /^README\.md$/), ...pagesIn('docs/', /\.md$/)];

export const blocksIn = (...languages) =>
  pages.flatMap(({ blocks }) => blocks).filter(({ language }) => languages.includes(language));
