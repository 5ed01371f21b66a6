import type { SuiteResult } from '../../bench/speed/suite.js';
import type { Context } from '../page/context.js';
import { element, find } from '../page/dom.js';
import { Errand, type Job } from '../page/job.js';
import { messageOf } from '../page/notice.js';
import { codeOf, fileOf, flagsOf, shellWord } from '../page/recipe.js';
import type { Describe, Input, Result } from '../page/result.js';
import { inputPanel, levelSlider } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';
import type { BenchmarkRequest, Finished } from '../workers/benchmark.js';
import { sheetOf, type Report } from './benchmark-sheet.js';

interface Run {
  input: Input;
  quick: boolean;
  report: Report;
  /** What ended it, unless the user did. */
  error?: string;
}

function resultOf({ input, quick, report, error }: Run): Result {
  const { level, rounds, complete } = report;
  return {
    name: complete ? 'speed' : 'speed-unfinished',
    input,
    texts: { json: () => JSON.stringify(report, null, 2) },
    warnings: error ? [`The benchmark ended early: ${error}`] : [],
    code: codeOf(
      input,
      { apatch: 'buildSurface, tessellate' },
      '// The bar for the CPU. The first rounds are slower, while the code is compiled.',
      'for (let round = 0; round < 15; round++) {',
      "  console.time('apatch');",
      '  const surface = buildSurface({ positions: mesh.positions, indices: mesh.indices }, { creaseAngle: 180 });',
      `  tessellate(surface, { level: ${level}, precision: 'float32' });`,
      "  console.timeEnd('apatch');",
      '}',
    ),
    command: `npm run bench -- ${shellWord(fileOf(input))} ${flagsOf({ only: 'node', level, rounds, quick })} # in a clone of apatch`,
  };
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  let input: PlainMesh | undefined;
  /** The run whose figures are wanted. */
  let current: Run | undefined;
  const sheet = element('div', { className: 'sheet partial', tabIndex: 0, role: 'region', ariaLabel: 'Results' });
  const anew = (start: () => void) => (): void => {
    current = undefined;
    sheet.remove();
    start();
  };
  const [look, time] = [anew(context.job('Loading', preview)), anew(context.job('Timing', measure))];
  const keepFinished = context.job('Stopping', () => finish(current!));

  const pick = modelPicker(context, 'bunny', look, { creases: false });
  const settings = context.section('Run');
  const level = levelSlider(settings, 16, count);
  const rounds = settings.slider({ key: 'rounds', label: 'Rounds', min: 1, max: 15, initial: 5, onChange: count });
  const full = settings.toggle({
    key: 'full',
    label: 'Three more workloads (slower)',
    initial: false,
    onChange: count,
  });
  settings.buttons({ Run: time });
  const stale = settings.note();
  const spawn = (): Worker => new Worker(new URL('../workers/benchmark.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<BenchmarkRequest, SuiteResult, Finished>(spawn, context.signal);

  async function preview(job: Job): Promise<Describe> {
    const { mesh, subject } = await pick(job);
    stage.frame(subject);
    stage.show({ ...inputPanel((input = new PlainMesh(mesh))), title: 'Press Run to time this model' });
    count();
    return () => [];
  }

  function count(): void {
    const faces = input?.triangles ?? 0;
    figures.set({ 'Triangles in': faces, Triangles: faces * level.value ** 2 });
    const isStale =
      current &&
      (current.report.level !== level.value || current.report.rounds !== rounds.value || current.quick === full.value);
    stale.textContent = isStale ? 'Press Run to time these settings. The results are of the earlier ones.' : '';
  }

  function show({ report }: Run, remark?: string): void {
    sheet.replaceChildren(...sheetOf(report, remark, sheet.isConnected && sheet.querySelector('details')!.open));
    if (!sheet.isConnected) find('#overlay').append(sheet);
  }

  function finish(run: Run): Describe {
    const { complete, sections } = run.report;
    show(run, complete ? '' : `Stopped after ${sections.length} of the workloads, whose figures are kept.`);
    return () => resultOf(run);
  }

  async function measure(job: Job): Promise<Describe> {
    const picked = await pick(job);
    const { name, mesh } = picked;
    const options = { level: level.value, rounds: rounds.value };
    const about = { browser: navigator.userAgent, date: new Date().toISOString(), model: name };
    const report: Report = { adapter: '', ...about, faces: 0, ...options, complete: false, sections: [] };
    const run: Run = (current = { input: picked, quick: !full.value, report });
    input = new PlainMesh(mesh);
    count();
    const request = { name, mesh, ...options, quick: run.quick, usesGpu: !!context.gpu };
    try {
      await errand.run(job, request, (finished) => {
        Object.assign(report, finished);
        show(run, 'More is being timed.');
      });
    } catch (error) {
      if (!job.signal.aborted) run.error = messageOf(error);
      if (current === run && report.sections.length > 0) keepFinished();
      throw error;
    }
    report.complete = true;
    return finish(run);
  }

  look();
}
