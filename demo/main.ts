import { Address } from './page/address.js';
import { Context } from './page/context.js';
import { find } from './page/dom.js';
import { Graphics } from './page/gpu.js';
import { buildMenu, markInMenu } from './page/navigation.js';
import { clearNotice, closeNotice, setStanding, showWarning } from './page/notice.js';
import { dropWaitingWork, enqueue } from './page/work.js';
import { scenes, type Scene } from './scenes/index.js';

let address: Address | undefined;
let graphics: Promise<Graphics> | undefined;
let context: Context | undefined;
let visit = new AbortController();

function introduce(scene: Scene): void {
  document.title = `${scene.title} · apatch`;
  find('h1').textContent = scene.title;
  find('#summary').textContent = scene.summary;
  markInMenu(scene);
}

async function open(): Promise<void> {
  const { signal } = visit;
  const here = (address = new Address());
  const scene = scenes.find(({ name }) => name === here.scene) ?? scenes[0];
  here.scene = scene.name;
  context?.close();
  setStanding({});
  clearNotice();
  introduce(scene);
  graphics ??= Graphics.open();
  graphics.catch(() => document.body.classList.add('unavailable'));
  context = new Context(await graphics, here, signal);
  const { mount } = await scene.load();
  signal.throwIfAborted();
  await mount(context);
}

buildMenu(() => address);
addEventListener('keydown', ({ key }) => key === 'Escape' && context && closeNotice());
find('#view').addEventListener('click', () => context && getSelection()?.isCollapsed && closeNotice());
addEventListener('hashchange', () => {
  address?.flush();
  visit.abort();
  visit = new AbortController();
  dropWaitingWork();
  enqueue(open);
});
addEventListener('pagehide', () => address?.flush());
// A file dropped on a scene that takes none would replace the page.
for (const type of ['dragover', 'drop'] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes('Files') || event.defaultPrevented) return;
    event.preventDefault();
    if (type === 'drop') showWarning('This scene takes no files. To smooth a model, drop it on “Smooth”.');
  });
}
enqueue(open);
