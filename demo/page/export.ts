// The one way to save a result, and the code and the command that make it.
import type { Model } from 'apatch/io';
import { isScene } from '../parts/model-files.js';
import type { Exported, ExportRequest } from '../workers/export.js';
import { download, element, find } from './dom.js';
import { Errand, type Job } from './job.js';
import type { Jobs } from './jobs.js';
import { clearNotice, showError } from './notice.js';
import { fileOf, flagsOf, shellWord } from './recipe.js';
import type { Input, Result, Up } from './result.js';

const FORMATS = ['glb', 'obj', 'stl', 'ply'] as const;
type Format = (typeof FORMATS)[number];

/** OBJ and PLY have no rule, so a model stays as it came. */
const UP: Partial<Record<Format, Up>> = { glb: 'y', stl: 'z' };

const NOTHING = 'Nothing to save: there is no finished result for these settings.';

const errand = new Errand<ExportRequest, Exported>(
  () => new Worker(new URL('../workers/export.ts', import.meta.url), { type: 'module' }),
);

function turnFor({ up, input }: Result, format: Format): { from: Up; to: Up } | undefined {
  const from = up ?? input?.up ?? 'y';
  const to = UP[format] ?? from;
  return from === to ? undefined : { from, to };
}

async function contentOf(job: Job, result: Result, format: Format): Promise<ExportRequest['content']> {
  const { input, smoothing } = result;
  if (smoothing && format === 'glb' && input?.files && isScene(input.files)) return { scene: input.files };
  const origin = input?.origin ?? [0, 0, 0];
  if (smoothing) return { mesh: input!.mesh, origin };
  const { positions, normals, indices, faceSizes, attributes, groups, materials, creases, corners } =
    await result.mesh!(job);
  const mesh = { positions, normals, indices, faceSizes, attributes, groups, creases, corners };
  return { mesh: { ...mesh, materials: materials ?? (groups && input?.mesh.materials) }, origin };
}

/** What the input has, and the mesh that was handed to the writer has not. */
function lossesOf({ mesh, unflattened }: Input, saved: Model): string[] {
  const names = new Set(saved.groups?.map(({ material }) => material));
  const lost = [
    mesh.materials?.length && !mesh.materials.some(({ name }) => names.has(name)) && 'materials',
    mesh.attributes?.uv && !saved.attributes?.uv && 'texture coordinates',
    mesh.attributes?.color && !saved.attributes?.color && 'vertex colours',
  ].filter(Boolean) as string[];
  return [
    lost.length > 0 && `this result does not keep the model’s ${new Intl.ListFormat('en').format(lost)}`,
    unflattened && `it is one still mesh, with no ${unflattened}`,
  ].filter(Boolean) as string[];
}

/** A bundled model, for the code and the command to read. */
async function saveInput(job: Job, { name, files, mesh, origin }: Input): Promise<void> {
  if (files) return download(files.main, files.bytes[files.main] as Uint8Array<ArrayBuffer>);
  const file = await errand.run(job, { name, format: 'obj', content: { mesh, origin } });
  download(file.name, file.blob);
}

function copyFrom(listing: HTMLElement, button: HTMLElement): void {
  button.onclick = () => {
    getSelection()?.selectAllChildren(listing);
    // Without the clipboard, as over plain HTTP, the text is at least selected.
    navigator.clipboard?.writeText(listing.textContent).then(() => (button.textContent = 'Copied'), showError);
  };
  button.onblur = () => (button.textContent = 'Copy');
}

/** The Save and Code sections. */
export class Exporter {
  readonly #jobs: () => Jobs;
  readonly #which = find<HTMLSelectElement>('[name=which]');
  readonly #scale = find<HTMLSelectElement>('[name=scale]');
  /** The last that was saved, which the command follows. */
  #format: Format = 'glb';

  constructor(jobs: () => Jobs) {
    this.#jobs = jobs;
    this.#which.onchange = this.#scale.onchange = () => this.show(jobs().results);
    this.#which.replaceChildren();
    this.#scale.value = '1';
    find('#save .buttons').replaceChildren();
    this.#offer(FORMATS);
    for (const part of ['#code', '#command']) copyFrom(find(`${part} pre`), find(`${part} button`));
  }

  show(results: Result[]): void {
    for (const button of find('#save .buttons').children) button.ariaDisabled = String(results.length === 0);
    find('#saved').textContent = '';
    if (results.length > 0) {
      const kept = Math.max(0, Math.min(this.#which.selectedIndex, results.length - 1));
      const labels = results.map(({ label, name }) => label ?? name);
      if (labels.join() !== [...this.#which.options].map(({ value }) => value).join())
        this.#which.replaceChildren(...labels.map((label, i) => new Option(label, label, false, i === kept)));
      this.#which.parentElement!.hidden = results.length === 1;
    }
    const result: Result | undefined = results[this.#which.selectedIndex];
    if (result) {
      this.#offer(result.texts ? Object.keys(result.texts) : FORMATS);
      this.#scale.parentElement!.hidden = !!result.texts;
    }
    this.#list(result);
  }

  #offer(formats: readonly string[]): void {
    const row = find('#save .buttons');
    const names = formats.map((format) => format.toUpperCase());
    if (row.textContent === names.join('')) return;
    const press = (format: string) => (): void => {
      clearNotice();
      if (this.#jobs().results.length > 0) this.#jobs().task('Saving', (job) => this.#save(job, format));
      else find('#saved').textContent = NOTHING;
    };
    row.replaceChildren(...names.map((name, i) => element('button', { name, onclick: press(formats[i]) }, name)));
  }

  #list(result?: Result): void {
    let command = result?.command;
    if (result && command && !result.texts) {
      const turn = turnFor(result, this.#format);
      const flags = flagsOf({ up: turn && `${turn.from}:${turn.to}`, scale: this.#factor });
      command = [command, '-o', shellWord(`${result.name}.${this.#format}`), flags].join(' ').trim();
    }
    for (const [part, text] of Object.entries({ code: result?.code, command })) {
      find(`#${part}`).hidden = !text;
      // A browser would break a line at a flag's hyphens.
      const words =
        part === 'command'
          ? text?.split(/( )/).map((word) => (word === ' ' ? word : element('span', {}, word)))
          : undefined;
      find(`#${part} pre`).replaceChildren(...(words ?? [text ?? '']));
    }
    find('#no-command').hidden = !result?.code || !!command;
    const input = result?.input;
    const isWanted = input && !input.isOwn && result.code?.includes(fileOf(input));
    Object.assign(find('#input'), {
      hidden: !isWanted,
      textContent: isWanted ? `Save ${fileOf(input)} to try it on` : '',
      onclick: () => this.#jobs().task('Saving', (job) => saveInput(job, input!)),
    });
  }

  get #factor(): number | undefined {
    return this.#scale.value === '1' ? undefined : +this.#scale.value;
  }

  async #save(job: Job, extension: string): Promise<void> {
    const result: Result | undefined = this.#jobs().results[this.#which.selectedIndex];
    find('#saved').textContent = result ? '' : NOTHING;
    if (!result) return;
    const { name, input, smoothing, texts, remark } = result;
    if (texts) return download(`${name}.${extension}`, texts[extension]());
    const format = (this.#format = extension as Format);
    const content = await contentOf(job, result, format);
    const up = turnFor(result, format);
    const file = await errand.run(job, { name, format, content, smoothing, up, scale: this.#factor });
    download(file.name, file.blob);
    const lost = input && 'mesh' in content ? lossesOf(input, content.mesh) : [];
    const remarks = [...file.remarks, ...lost];
    const sentences = remarks.map((text) => `${text.replace(/^(?!glTF)./, (first) => first.toUpperCase())}.`);
    find('#saved').textContent = [`Saved ${file.name}.`, ...sentences, remark ?? ''].join(' ').trim();
    this.#list(result);
  }
}
