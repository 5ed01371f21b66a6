// Writes a module as text. Base64 would be longer, and would hide from gzip that instructions repeat.
import type { Program } from '../../src/backend/cpu/simd/program.ts';

/** The printable letters that are no hexadecimal digit, and that no kind of string or script tag needs escaped. */
const LETTERS = Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i)).filter(
  (c) => !/[\da-f"'`\\$<]/.test(c),
);

/** Byte-pair encoding: each letter in turn takes the place of the byte, or the two neighbours, that saves most. */
export function pack(bytes: Uint8Array): Program {
  let words = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0'));
  const abbreviations: string[] = [];
  for (const letter of LETTERS) {
    const savings = new Map<string, number>();
    words.forEach((word, i) => {
      for (const run of [word, word + (words[i + 1] ?? '')]) savings.set(run, (savings.get(run) ?? 0) + run.length - 1);
    });
    const [best] = [...savings].reduce((most, entry) => (entry[1] > most[1] ? entry : most));
    const shorter: string[] = [];
    for (let i = 0; i < words.length; i++) {
      const isPair = words[i] + words[i + 1] === best;
      shorter.push(isPair || words[i] === best ? letter : words[i]);
      if (isPair) i++;
    }
    words = shorter;
    abbreviations.unshift(letter + best);
  }
  return { text: words.join(''), abbreviations };
}
