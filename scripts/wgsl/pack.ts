// Writes a module as text. Base64 would be longer, and would hide from gzip that instructions repeat.
import type { Program } from '../../src/backend/cpu/simd/program.ts';

/** The printable letters that are no hexadecimal digit, and that no kind of string or script tag needs escaped. */
const LETTERS = Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i)).filter(
  (c) => !/[\da-f"'`\\$<]/.test(c),
);

/** A word is a byte, or after those a letter. `NONE` stands in for the second of a pair. */
const BYTES = 256;
const NONE = BYTES + LETTERS.length;

const textOf = (word: number): string =>
  word < BYTES ? word.toString(16).padStart(2, '0') : (LETTERS[word - BYTES] ?? '');

/** The word, or the two neighbours, whose abbreviation saves most. */
function bestRun(texts: number[][]): [first: number, second: number] {
  const savings = new Int32Array(NONE * (NONE + 1));
  let best = 0;
  const save = (run: number, count: number): void => {
    if ((savings[run] += count) > savings[best]) best = run;
  };
  for (const words of texts) {
    for (let i = 0; i < words.length; i++) {
      const word = words[i];
      if (word < BYTES) save(word + NONE * NONE, 1);
      if (i > 0) save(words[i - 1] + NONE * word, 1 + +(words[i - 1] < BYTES) + +(word < BYTES));
    }
  }
  return [best % NONE, Math.floor(best / NONE)];
}

function abbreviate(words: number[], letter: number, first: number, second: number): void {
  let length = 0;
  for (let i = 0; i < words.length; i++) {
    const isRun = words[i] === first && (second === NONE || words[i + 1] === second);
    words[length++] = isRun ? letter : words[i];
    if (isRun && second !== NONE) i++;
  }
  words.length = length;
}

/** Byte-pair encoding. The modules share their abbreviations, so that gzip still sees what they have in common. */
export function pack(modules: Uint8Array[]): Program[] {
  const texts = modules.map((bytes) => Array.from(bytes));
  const abbreviations: string[] = [];
  for (let letter = BYTES; letter < NONE; letter++) {
    const [first, second] = bestRun(texts);
    for (const words of texts) abbreviate(words, letter, first, second);
    abbreviations.push([letter, first, second].map(textOf).join(''));
  }
  return texts.map((words) => ({ text: words.map(textOf).join(''), abbreviations }));
}
