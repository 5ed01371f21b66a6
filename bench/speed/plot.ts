import { figure } from '../support/table.js';
import type { SuiteResult } from './suite.js';

const ROW = 22;
const LABELS = 300;
const BARS = 380;

const escape = (text: string): string => text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** An SVG bar chart of the first section's whole jobs, for each place where the suite ran. */
export function plot(results: Record<string, SuiteResult>): string {
  const parts: string[] = [];
  let y = 0;
  for (const [place, { adapter, sections }] of Object.entries(results)) {
    const rows = sections[0].rows.filter((row) => row.milliseconds && !/^(Step|Ceiling)/.test(row.label));
    const longest = Math.max(...rows.map((row) => row.milliseconds!));
    y += 1.4 * ROW;
    parts.push(
      `<text x="10" y="${y}" font-weight="bold">${escape(`${place}, ${adapter}: ${sections[0].title}`)}</text>`,
    );
    for (const { label, milliseconds = 0 } of rows) {
      const width = Math.ceil((BARS * milliseconds) / longest);
      y += ROW;
      parts.push(
        `<text x="10" y="${y}">${escape(label)}</text>`,
        `<rect x="${LABELS}" y="${y - 12}" width="${width}" height="15" fill="${/^(CPU|WebGPU)/.test(label) ? '#2b6cb0' : '#a0aec0'}"/>`,
        `<text x="${LABELS + width + 6}" y="${y}">${figure(milliseconds)} ms</text>`,
      );
    }
  }
  const size = `width="${LABELS + BARS + 90}" height="${y + ROW}"`;
  const head = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">`;
  return `${head}\n<rect ${size} fill="white"/>\n${parts.join('\n')}\n</svg>\n`;
}
