import { Address } from './page/address.js';
import { Context, type Gpu } from './page/context.js';
import { element, find } from './page/dom.js';
import { openGpu } from './page/gpu.js';
import { clearNotice } from './page/notice.js';
import { dropWaitingJobs, enqueue } from './page/work.js';
import { scenes, type Scene } from './scenes/index.js';

const links = scenes.map(({ name, label }) => element('a', { href: `#${name}` }, label));
let gpu: Promise<Gpu> | undefined;
let context: Context | undefined;
let visit = new AbortController();

function introduce(scene: Scene): void {
  document.title = `${scene.title} · apatch`;
  find('h1').textContent = scene.title;
  find('#summary').textContent = scene.summary;
  links.forEach((link, i) => (link.ariaCurrent = scenes[i] === scene ? 'page' : null));
  const link = links[scenes.indexOf(scene)];
  find('nav').scrollLeft = link.offsetLeft - innerWidth / 2;
}

async function open(): Promise<void> {
  const { signal } = visit;
  const address = new Address();
  const scene = scenes.find(({ name }) => name === address.scene) ?? scenes[0];
  context?.close();
  clearNotice();
  introduce(scene);
  gpu ??= openGpu();
  gpu.catch(() => document.body.classList.add('unavailable'));
  context = new Context(await gpu, address, signal);
  const { mount } = await scene.load();
  signal.throwIfAborted();
  await mount(context);
}

find('nav').append(...links);
addEventListener('keydown', ({ key }) => key === 'Escape' && context && clearNotice());
find('canvas').addEventListener('click', () => context && clearNotice());
addEventListener('hashchange', () => {
  visit.abort();
  visit = new AbortController();
  dropWaitingJobs();
  enqueue(open);
});
// A file dropped on a scene that takes none would replace the page.
for (const type of ['dragover', 'drop']) {
  addEventListener(
    type,
    (event) => (event as DragEvent).dataTransfer?.types.includes('Files') && event.preventDefault(),
  );
}
enqueue(open);
