// The menu, and what goes with the user from one scene to the next.
import { GROUPS, scenes, type Scene } from '../scenes/index.js';
import { Address } from './address.js';
import { element, find } from './dom.js';
import { isFileKey } from './file-store.js';

/** The settings that belong to a model. */
const MODEL_KEYS = ['model', 'crease', 'up'];

const links = new Map<Scene, HTMLAnchorElement>();
const openers: HTMLElement[] = [];

/** A scene as the user left it, with their own file if that is what they are looking at. */
function hashFor(scene: string, here: Address): string {
  const there = scene === here.scene ? here : Address.lastOf(scene);
  const settings = there.settings;
  if (isFileKey(here.get('model'))) {
    if (here.get('model') !== there.get('model')) settings.delete('view');
    for (const key of MODEL_KEYS) {
      if (here.get(key) === undefined) settings.delete(key);
      else settings.set(key, here.get(key)!);
    }
  }
  return Address.hashOf(scene, settings);
}

function expand(opener?: HTMLElement): void {
  for (const each of openers) each.ariaExpanded = String(each === opener);
}

function addOpener(button: HTMLElement): HTMLElement {
  button.ariaExpanded = 'false';
  button.onclick = () => expand(button.ariaExpanded === 'true' ? undefined : button);
  openers.push(button);
  return button;
}

export function buildMenu(address: () => Address | undefined): void {
  const nav = find('nav');
  const item = (scene: Scene): HTMLElement => {
    const link = element('a', { href: `#${scene.name}` }, scene.label, element('small', {}, scene.title));
    // Just in time for a click, a new tab or a copy of the link.
    for (const type of ['pointerdown', 'focus', 'click']) {
      link.addEventListener(type, () => {
        const here = address();
        here?.flush();
        if (here) link.href = hashFor(scene.name, here);
        if (type === 'click') close();
      });
    }
    links.set(scene, link);
    return element('li', {}, link);
  };
  const close = (): void => {
    const opener = openers.find(({ ariaExpanded }) => ariaExpanded === 'true');
    if (find('header').contains(document.activeElement)) opener?.focus();
    expand();
  };
  for (const [group, label] of Object.entries(GROUPS)) {
    const list = element('ul', {}, ...scenes.filter((scene) => scene.group === group).map(item));
    nav.append(element('div', {}, addOpener(element('button', {}, label)), element('h2', {}, label), list));
  }
  addOpener(find('#menu')).textContent = `${scenes.length} scenes`;
  find('header').addEventListener('keydown', (event) => {
    if (event.key !== 'Escape' || !find('header [aria-expanded=true]')) return;
    event.preventDefault();
    close();
  });
  for (const type of ['pointerdown', 'focusin']) {
    addEventListener(type, ({ target }) => (target as Element).closest?.('nav, #menu') || expand());
  }
}

export function markInMenu(current: Scene): void {
  for (const [scene, link] of links) link.ariaCurrent = scene === current ? 'page' : null;
}
