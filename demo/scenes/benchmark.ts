import type { Row, SuiteResult } from '../../bench/speed/suite.js';
import type { Context } from '../page/context.js';
import { element, find } from '../page/dom.js';
import { Errand, type Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { milliseconds } from '../page/figures.js';
import { inputPanel, levelSlider } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';
import type { BenchmarkRequest } from '../workers/benchmark.js';

function tableOf({ title, rows }: SuiteResult['sections'][number]): HTMLElement {
  const longest = Math.max(...rows.map((row) => row.milliseconds ?? 0));
  const line = ({ label, milliseconds: time, speedUp, note }: Row): HTMLElement => {
    const bar = element('div', { className: /^(CPU|WebGPU)/.test(label) ? 'bar ours' : 'bar' });
    bar.style.width = `${(100 * (time ?? 0)) / longest}%`;
    return element(
      'tr',
      {},
      element('th', { scope: 'row' }, label, time === undefined ? '' : bar),
      element('td', {}, time === undefined ? '' : milliseconds(time)),
      element('td', {}, note ?? (speedUp ? `${speedUp.toFixed(1)} × Manifold` : '')),
    );
  };
  return element('table', {}, element('caption', {}, title), element('tbody', {}, ...rows.map(line)));
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  let input: PlainMesh | undefined;
  const sheet = element('div', { className: 'sheet', tabIndex: 0, role: 'region', ariaLabel: 'Results' });
  const [look, time] = [context.job('Loading', preview), context.job('Timing', run)];

  const pick = modelPicker(context, 'bunny', look, { creases: false });
  const settings = context.section('Run');
  const level = levelSlider(settings, 16, count);
  const rounds = settings.slider({ key: 'rounds', label: 'Rounds', min: 1, max: 15, initial: 5, onChange: count });
  const full = settings.toggle({ key: 'full', label: 'Every workload (slower)', initial: false, onChange: count });
  settings.buttons({ Run: time });
  const spawn = (): Worker => new Worker(new URL('../workers/benchmark.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<BenchmarkRequest, SuiteResult>(spawn, context.signal);

  async function preview(job: Job): Promise<Describe> {
    const { mesh, subject } = await pick(job);
    sheet.remove();
    stage.frame(subject);
    stage.show({ ...inputPanel((input = new PlainMesh(mesh))), title: 'Press Run to time this mesh' });
    count();
    return () => [];
  }

  function count(): void {
    const faces = input?.triangles ?? 0;
    figures.set({ Patches: faces, Triangles: faces * level.value ** 2 });
  }

  async function run(job: Job): Promise<Describe> {
    const { name, mesh } = await pick(job);
    const request = { name, mesh, level: level.value, rounds: rounds.value, quick: !full.value };
    const result = await errand.run(job, request);
    const method = `WebGPU on ${result.adapter}. Medians of interleaved rounds (${request.rounds}), with creases off.`;
    sheet.replaceChildren(...result.sections.map(tableOf), element('p', { className: 'note' }, method));
    find('#overlay').append(sheet);
    return () => ({ name: 'speed', texts: { json: () => JSON.stringify(result, null, 2) } });
  }

  look();
}
