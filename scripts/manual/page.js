// One page of docs as HTML, with the manual's contents beside it. It needs no script.
import { headingsOf, markdown } from './markdown.js';

const { escapeHtml } = markdown.utils;

/** A page with fewer sections is taken in at a glance. */
const LEAST_SECTIONS = 4;

const linksOf = (tokens) => tokens.flatMap(({ children }) => children ?? []).filter(({ type }) => type === 'link_open');

/** Only docs is published, so a link that leaves it would break. */
function parse(text, name) {
  const tokens = markdown.parse(text, {});
  for (const link of linksOf(tokens)) {
    const target = link.attrGet('href');
    if (target.startsWith('..')) throw new Error(`docs/${name}.md links to ${target}, which is not published`);
    link.attrSet('href', target.replace(/^([\w-]+)\.md/, '$1.html'));
  }
  return tokens;
}

/** The headings of index.md with the first link of each of their items. */
function contentsOf(index, name) {
  const tokens = parse(index, 'index');
  const parts = tokens.flatMap(({ type, tag }, i) => {
    if (type === 'heading_open' && tag === 'h2') return `<h2>${escapeHtml(tokens[i + 1].content)}</h2>`;
    if (type !== 'list_item_open') return [];
    const [link, label] = tokens[i + 2].children;
    const href = link.attrGet('href');
    return `<a href="${href}"${href === `${name}.html` ? ' aria-current="page"' : ''}>${escapeHtml(label.content)}</a>`;
  });
  return parts.join('\n');
}

function sectionsOf(headings) {
  const sections = headings.filter(({ token }) => token.tag === 'h2');
  if (sections.length < LEAST_SECTIONS) return '';
  const links = sections.map(({ anchor, text }) => `<a href="#${anchor}">${escapeHtml(text)}</a>`);
  return `<nav class="sections" aria-label="On this page">${links.join('\n')}</nav>`;
}

export function renderPage(name, text, index) {
  const tokens = parse(text, name);
  const headings = headingsOf(tokens);
  for (const { token, anchor } of headings) token.attrSet('id', anchor);
  // What scrolls sideways on a phone must be in reach of the keyboard too.
  const body = markdown.renderer
    .render(tokens, markdown.options, {})
    .replace(/<(table|pre)>/g, '<$1 tabindex="0">')
    .replace('</h1>', () => `</h1>${name === 'index' ? '' : sectionsOf(headings)}`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(headings[0].text)} · apatch</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="manual.css">
</head>
<body>
<header><b>apatch</b><a href="index.html">Contents</a><a href="../index.html">Gallery</a></header>
<main>${body}</main>
${name === 'index' ? '' : `<nav class="contents" aria-label="Contents">${contentsOf(index, name)}</nav>`}
</body>
</html>
`;
}
