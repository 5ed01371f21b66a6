import type { Mesh } from 'apatch';
import type { Model } from 'apatch/io';
import { balloon } from '../examples/balloon.js';
import type { Context } from '../page/context.js';
import { download, element, find } from '../page/dom.js';
import { milliseconds } from '../page/figures.js';
import type { Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { smoothed } from '../page/recipe.js';

interface View {
  draw(angle: number): void;
  dispose(): void;
}

interface Example {
  label: string;
  file: string;
  load(): Promise<{
    show: (canvas: HTMLCanvasElement, mesh: Mesh, textureUrl: string, webgl?: boolean) => Promise<View>;
  }>;
  text(): Promise<{ default: string }>;
  /** The others need WebGPU. */
  webgl?: boolean;
}

const three = {
  file: 'three.ts',
  load: () => import('../examples/three.js'),
  text: () => import('../examples/three.ts?raw'),
};
const EXAMPLES: Record<string, Example> = {
  three: { ...three, label: 'three.js, WebGPU' },
  'three-webgl': { ...three, label: 'three.js, WebGL', webgl: true },
  babylon: {
    label: 'Babylon.js',
    file: 'babylon.ts',
    load: () => import('../examples/babylon.js'),
    text: () => import('../examples/babylon.ts?raw'),
  },
  webgpu: {
    label: 'WebGPU alone',
    file: 'webgpu.ts',
    load: () => import('../examples/webgpu.js'),
    text: () => import('../examples/webgpu.ts?raw'),
  },
};
/** As in the examples. */
const LEVEL = 8;

/** The examples take the texture apart from the mesh, and a saved file has both. */
async function dressed(mesh: Mesh, textureUrl: string): Promise<Model> {
  const bytes = new Uint8Array(await (await fetch(textureUrl)).arrayBuffer());
  const groups = [{ start: 0, count: mesh.indices!.length, material: 'panels' }];
  return { ...mesh, groups, materials: [{ name: 'panels', textures: { map_Kd: { path: 'panels.png', bytes } } }] };
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  const running = context.slot<{ view: View; destroy(): void }>();
  const { mesh, textureUrl } = balloon();
  const listing = element('pre', { tabIndex: 0, role: 'region', ariaLabel: 'Source code' });
  const holder = element('div', { className: 'holder' });
  const split = element('div', { className: 'split' }, holder, listing);

  const restart = context.job('Starting', start);
  const controls = context.section('Example');
  const options = Object.fromEntries(Object.entries(EXAMPLES).map(([name, { label }]) => [name, label]));
  const initial = context.gpu ? 'three' : 'three-webgl';
  const engine = controls.choice({ key: 'engine', label: 'Engine', options, initial, onChange: restart });
  const code = controls.toggle({ key: 'code', label: 'Show the code', initial: innerWidth > 1000, onChange: arrange });
  controls.note('Each example draws with its own engine and camera. Drag sideways, or use ← and →, to turn the model.');
  controls.buttons({ 'Save the code': () => download(EXAMPLES[engine.value].file, listing.textContent) });

  function arrange(): void {
    listing.hidden = !code.value;
  }

  async function start({ signal }: Job): Promise<Describe> {
    const example = EXAMPLES[engine.value];
    if (!example.webgl && !context.gpu)
      throw new Error(`This example needs WebGPU. “${EXAMPLES['three-webgl'].label}” runs without it.`);
    const [{ show }, text] = await Promise.all([example.load(), example.text()]);
    signal.throwIfAborted();
    listing.textContent = text.default;
    // A canvas keeps the kind of context that it first gave out.
    const canvas = element('canvas');
    running.put(undefined);
    holder.replaceChildren(canvas);
    const side = Math.max(
      256,
      Math.round(Math.min(split.clientWidth, split.clientHeight) * Math.min(2, devicePixelRatio)),
    );
    canvas.width = canvas.height = side;
    const began = performance.now();
    const view = await show(canvas, mesh, textureUrl, example.webgl);
    running.put({ view, destroy: () => view.dispose() });
    const faces = mesh.indices!.length / 3;
    figures.set({ Patches: faces, Triangles: faces * LEVEL ** 2, 'Start-up': milliseconds(performance.now() - began) });
    stage.show();
    const input = {
      name: 'balloon',
      mesh: await dressed(mesh, textureUrl),
      origin: [0, 0, 0],
      up: 'y',
      warnings: [],
    } as const;
    const result = smoothed('balloon', input, { build: { creaseAngle: 180 }, sampling: { level: LEVEL } });
    return () => ({ ...result, code: text.default, command: undefined });
  }

  stage.beforeDraw = () => running.current?.view.draw(-stage.camera.pose[0]);
  arrange();
  find('#overlay').append(split);
  restart();
}
