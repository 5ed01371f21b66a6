import { expect, test } from 'vitest';
import { pages, parsePage } from './pages.js';

/** The README and all pages but the generated one. To add words past this, cut as many. */
const MOST_WORDS = 29_000;

function textOf({ type, content, children }) {
  if (type === 'image' || type.startsWith('html')) return '';
  if (type.endsWith('break')) return ' ';
  return children ? children.map(textOf).join('') : content;
}

/** What a reader sees: prose, cells and code, but no markup. */
const wordsOf = ({ tokens }) => tokens.map(textOf).join(' ').match(/\S+/g).length;

test('the manual is short enough to read', () => {
  const counts = pages.filter(({ path }) => path !== 'docs/api.md').map(wordsOf);
  expect(counts.reduce((sum, count) => sum + count)).toBeLessThanOrEqual(MOST_WORDS);
});

test('code and cells count as words, and markup does not', () => {
  const text =
    '# One\n\n[two](a.md)\n`three`.\n\n| four | five |\n| - | - |\n| six | |\n\n```js\nseven = 9\n```\n\n![no](a.png)';
  expect(wordsOf(parsePage('docs/a.md', text))).toBe(9);
});
