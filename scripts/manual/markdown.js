// Markdown as GitHub reads it, so that a page of docs has the same anchors there and on the site.
import MarkdownIt from 'markdown-it';

export const markdown = new MarkdownIt({ html: true });

const slugOf = (text) =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}_ -]/gu, '')
    .replaceAll(' ', '-');

/** Each heading's opening token, text and anchor. */
export function headingsOf(tokens) {
  const counts = new Map();
  return tokens.flatMap((token, i) => {
    if (token.type !== 'heading_open') return [];
    const text = tokens[i + 1].children.map(({ type, content }) => (type === 'html_inline' ? '' : content)).join('');
    const slug = slugOf(text);
    const earlier = counts.get(slug) ?? 0;
    counts.set(slug, earlier + 1);
    return { token, text, anchor: earlier === 0 ? slug : `${slug}-${earlier}` };
  });
}
