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

/** Byte-pair encoding: each letter in turn takes the place of the byte, or the two neighbours, that saves most. */
export function pack(bytes: Uint8Array): Program {
  let words = Array.from(bytes);
  const abbreviations: string[] = [];
  const savings = new Int32Array(NONE * (NONE + 1));
  for (let letter = BYTES; letter < NONE; letter++) {
    savings.fill(0);
    let best = 0;
    const save = (run: number, count: number): void => {
      if ((savings[run] += count) > savings[best]) best = run;
    };
    words.forEach((word, i) => {
      if (word < BYTES) save(word + NONE * NONE, 1);
      if (i > 0) save(words[i - 1] + NONE * word, 1 + +(words[i - 1] < BYTES) + +(word < BYTES));
    });
    const [first, second] = [best % NONE, Math.floor(best / NONE)];
    const shorter: number[] = [];
    for (let i = 0; i < words.length; i++) {
      const isRun = words[i] === first && (second === NONE || words[i + 1] === second);
      shorter.push(isRun ? letter : words[i]);
      if (isRun && second !== NONE) i++;
    }
    words = shorter;
    abbreviations.unshift([letter, first, second].map(textOf).join(''));
  }
  return { text: words.map(textOf).join(''), abbreviations };
}
