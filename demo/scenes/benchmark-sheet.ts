// The benchmark's figures as a page: one sentence, three bars, and the rest folded away.
import { CPU, GPU, MANIFOLD, type Row, type SuiteResult } from '../../bench/speed/suite.js';
import { element } from '../page/dom.js';
import { count } from '../page/figures.js';

/** What is shown, and saved as JSON. */
export interface Report extends SuiteResult {
  browser: string;
  date: string;
  model: string;
  faces: number;
  level: number;
  rounds: number;
  /** False if the run was stopped. */
  complete: boolean;
}

const RUNNERS = { [GPU]: 'apatch with WebGPU', [CPU]: 'apatch on the CPU', [MANIFOLD]: 'Manifold' };
const ABSENCES: Record<string, string> = {
  [GPU]: 'Not timed: it needs WebGPU, which this browser does not offer here.',
  [MANIFOLD]: 'Not timed: Manifold refuses this model. It takes only closed solids.',
};
const TERMS =
  'A patch is the curved piece that replaces one triangle. A step is part of the whole job. A ceiling only writes as many bytes, so it shows the most that this machine allows.';

const brief = (value: number): string => (value < 10 ? `${+value.toPrecision(2)}` : count(Math.round(value)));

/** A GPU's own clock cannot be run for longer, and may give 0. */
const duration = (time: number): string => (time > 0 ? `${brief(time)} ms` : 'too short to time');

const against = (speedUp: number): string =>
  brief(speedUp) === '1' ? 'as fast as Manifold' : `${brief(speedUp)} times Manifold’s speed`;

const longestOf = (rows: (Row | undefined)[]): number => Math.max(...rows.map((row) => row?.milliseconds ?? 0));

function barOf({ label, milliseconds = 0 }: Row, longest: number): HTMLElement {
  const bar = element('div', { className: /^(CPU|WebGPU)/.test(label) ? 'bar ours' : 'bar' });
  bar.style.width = `${(100 * milliseconds) / longest}%`;
  return bar;
}

function tableOf({ title, rows }: Report['sections'][number]): HTMLElement {
  const line = (row: Row): HTMLElement => {
    const { label, milliseconds: time, speedUp, note } = row;
    return element(
      'tr',
      {},
      element('th', { scope: 'row' }, label, time === undefined ? '' : barOf(row, longestOf(rows))),
      element('td', {}, time === undefined ? '' : duration(time)),
      element('td', {}, note ?? (speedUp && label !== MANIFOLD ? against(speedUp) : '')),
    );
  };
  return element('table', {}, element('caption', {}, title), element('tbody', {}, ...rows.map(line)));
}

/** `remark` says why sections are missing. */
export function sheetOf(report: Report, remark = '', isOpen = false): HTMLElement[] {
  const { adapter, model, faces, level, rounds, sections } = report;
  const timed = (label: string): Row | undefined =>
    sections[0].rows.find((row) => row.label === label && row.milliseconds);
  const [onGpu, onCpu] = [timed(GPU), timed(CPU)!];
  const best = onGpu && onGpu.milliseconds! < onCpu.milliseconds! ? onGpu : onCpu;
  const how = `${best === onGpu ? 'with WebGPU' : 'on the CPU'}${best.speedUp ? `, ${against(best.speedUp)}` : ''}`;
  const sentence = `Here apatch smooths “${model}” into ${count(faces * level ** 2)} triangles in ${duration(best.milliseconds!)} ${how}.`;
  const longest = longestOf(Object.keys(RUNNERS).map(timed));
  const bars = Object.entries(RUNNERS).map(([label, name]) => {
    const row = timed(label);
    const rest = row
      ? [element('b', {}, duration(row.milliseconds!)), barOf(row, longest)]
      : [element('span', { className: 'note' }, ABSENCES[label])];
    return element('div', { className: 'race' }, element('span', {}, name), ...rest);
  });
  const method = [
    remark,
    `Shorter is faster. Level ${level}, with no search for sharp edges; the median of ${rounds} round${rounds > 1 ? 's' : ''}.`,
    onGpu && `WebGPU is on ${adapter}, and leaves its triangles there.`,
  ];
  const note = (text: string): HTMLElement => element('p', { className: 'note' }, text);
  return [
    element('p', { className: 'lead' }, sentence),
    ...bars,
    note(method.filter(Boolean).join(' ')),
    element(
      'details',
      { open: isOpen },
      element('summary', {}, 'All the figures'),
      note(TERMS),
      ...sections.map(tableOf),
    ),
  ];
}
