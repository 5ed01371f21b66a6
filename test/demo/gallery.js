import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { openPage } from '../support/browser.js';
import { unpack } from './readers.js';
import { publish } from './site.js';

/** Runs in the page: the share of a PNG's pixels in each family of colours, and a coarse copy for comparing. */
async function analyse(base64) {
  const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
  const context = new OffscreenCanvas(96, 96).getContext('2d');
  context.drawImage(image, 0, 0, 96, 96);
  const { data } = context.getImageData(0, 0, 96, 96);
  const picture = { lit: 0, clay: 0, blue: 0, levels: [] };
  for (let at = 0; at < data.length; at += 4) {
    const [r, g, b] = data.subarray(at, at + 3);
    picture.lit += (Math.max(r, g, b) > 100) / 96 ** 2;
    picture.clay += (r > 90 && r > g + 15 && g > b + 10) / 96 ** 2;
    picture.blue += (b > 90 && b > r + 50) / 96 ** 2;
    picture.levels.push(r + g + b);
  }
  return picture;
}

/** The share of pixels that plainly differ between two pictures. */
export const difference = (a, b) =>
  a.levels.filter((level, i) => Math.abs(level - b.levels[i]) > 40).length / a.levels.length;

/** One quarter of a picture, by its column and row. */
export const part = ({ levels }, column, row) => ({
  levels: levels.filter((_, i) => Math.floor((i % 96) / 48) === column && Math.floor(i / 96 / 48) === row),
});

/** The width of a slider's thumb, in pixels. */
const THUMB = 16;

/** Drives the gallery as a user would. */
export function driver(page) {
  const settle = () => page.waitForSelector('main[aria-busy=false]');
  const text = (selector) => page.$eval(selector, (node) => node.textContent);
  return {
    page,
    settle,
    text,
    value: (name) => page.$eval(`[name="${name}"]`, (input) => input.value),
    async open(hash) {
      await page.evaluate(
        (hash) =>
          new Promise((resolve) => {
            history.replaceState(null, '', '#elsewhere');
            addEventListener('hashchange', () => resolve(), { once: true });
            location.hash = hash;
          }),
        hash,
      );
      await settle();
    },
    /** Sets a control from script. A test of the control itself should use `drag`, `keys` or `type`. */
    async set(name, value) {
      await page.$eval(
        `[name="${name}"]`,
        (input, value) => {
          input[input.type === 'checkbox' ? 'checked' : 'value'] = value;
          for (const type of ['input', 'change']) input.dispatchEvent(new Event(type));
        },
        value,
      );
      await settle();
    },
    /** Clicks a button with the mouse. With `wait: false`, it returns while the work is under way. */
    async press(label, { wait = true } = {}) {
      const button = await page.waitForSelector(`button[name="${label}"]`, { visible: true });
      await button.evaluate((node) => node.scrollIntoView({ block: 'center' }));
      await button.click();
      if (wait) await settle();
    },
    /** Drags a slider's thumb with the mouse, through shares of its range, and lets each move take effect. */
    async drag(name, ...shares) {
      const slider = await page.$(`[name="${name}"]`);
      const start = await slider.evaluate((input) => {
        input.scrollIntoView({ block: 'center' });
        return (input.value - input.min) / (input.max - input.min);
      });
      const { x, y, width, height } = await slider.boundingBox();
      const moveTo = (share) => page.mouse.move(x + THUMB / 2 + share * (width - THUMB), y + height / 2);
      await moveTo(start);
      await page.mouse.down();
      for (const share of shares) await moveTo(share).then(settle);
      await page.mouse.up();
      await settle();
    },
    /** Presses keys on a control. */
    async keys(name, ...keys) {
      await page.focus(`[name="${name}"]`);
      for (const key of keys) await page.keyboard.press(key).then(settle);
    },
    /** Types over a control's text, and presses Enter. */
    async type(name, text, { wait = true } = {}) {
      await page.focus(`[name="${name}"]`);
      await page.$eval(`[name="${name}"]`, (input) => input.select());
      await page.keyboard.type(text);
      await page.keyboard.press('Enter');
      if (wait) await settle();
    },
    /** Goes to a scene through the menu, with the mouse. */
    async visit(scene) {
      const link = `nav a:is([href="#${scene}"], [href^="#${scene}?"])`;
      const isNarrow = await (await page.$('#menu')).isVisible();
      await page.click(isNarrow ? '#menu' : `nav div:has(${link.slice(4)}) button`);
      await this.navigate(() => page.click(link));
    },
    /** Does something that changes the URL's fragment, such as `page.goBack()`, and waits for the scene. */
    async navigate(action) {
      await page.evaluate(() => {
        window.arrival = new Promise((resolve) => addEventListener('hashchange', () => resolve(), { once: true }));
      });
      await action();
      await page.evaluate(() => window.arrival);
      await settle();
    },
    /** 'ready', 'pending', 'failed' or 'cancelled'. */
    state: () => page.$eval('main', (main) => main.dataset.result),
    /** Why a control is disabled. */
    reason: (name) => text(`#why-${name}`),
    /** Presses a key in the view. */
    async key(key) {
      await page.focus('canvas');
      await page.keyboard.press(key);
      await settle();
    },
    /** Drops files, given as { name: text or bytes }. */
    async drop(files, { wait = true } = {}) {
      const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')]);
      await page.evaluate((encoded) => {
        const dataTransfer = new DataTransfer();
        for (const [name, base64] of encoded)
          dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      }, encoded);
      if (wait) await settle();
    },
    /** Presses a Save button. Returns the file as `unpack` does, or undefined if none was offered. */
    async exported(label) {
      await page.evaluate(() => {
        window.offered = undefined;
        HTMLAnchorElement.prototype.click = function () {
          window.offered = { name: this.download, href: this.href };
        };
      });
      await this.press(label);
      const offered = await page.evaluate(async () => {
        if (!window.offered) return undefined;
        const reader = new FileReader();
        reader.readAsDataURL(await (await fetch(window.offered.href)).blob());
        await new Promise((resolve) => (reader.onload = resolve));
        return { name: window.offered.name, base64: reader.result.split(',')[1] };
      });
      return offered && unpack(offered.name, Buffer.from(offered.base64, 'base64'));
    },
    async figure(name) {
      const rows = await page.$$eval('#figures div', (rows) =>
        rows.map((row) => [...row.children].map((x) => x.textContent)),
      );
      return parseFloat(new Map(rows).get(name)?.replaceAll(',', ''));
    },
    /** Waits until the URL holds some text, and returns its fragment. */
    async address(part) {
      await page.waitForFunction((part) => location.hash.includes(part), { polling: 50, timeout: 10_000 }, part);
      return page.evaluate(() => location.hash);
    },
    async picture() {
      const { x, y, width, height } = await (await page.$('#view')).boundingBox();
      // Inside the focus ring.
      const clip = { x: x + 3, y: y + 3, width: width - 6, height: height - 6 };
      return page.evaluate(analyse, await page.screenshot({ clip, encoding: 'base64', captureBeyondViewport: false }));
    },
  };
}

export const VIEWPORT = { width: 770, height: 440, hasTouch: true };

/**
 * Opens the gallery for a test file, as a built site or from its sources at the address `start`. An error in the
 * console or left in the page fails the test it came in, as does a built site's request for anything outside its folder.
 */
export function useGallery({ built = false, start = '' } = {}) {
  const gallery = {};
  let session, site;
  beforeAll(async () => {
    if (built) site = await publish();
    session = await openPage(inject('blankPage'));
    session.page.setDefaultTimeout(+process.env.APATCH_PATIENCE || 120_000);
    await session.page.setViewport(VIEWPORT);
    await session.page.goto(site?.url ?? new URL(`/demo/index.html${start}`, session.page.url()).href);
    session.page.on('request', (request) => {
      const url = request.url();
      if (site && !url.startsWith(site.url) && !/^(blob|data):/.test(url)) session.errors.push(`asked for ${url}`);
    });
    await Object.assign(gallery, driver(session.page)).settle();
  });
  afterEach(async () => {
    expect(session.errors.splice(0)).toEqual([]);
    expect(await session.page.$$eval('#notice.error', (nodes) => nodes.map((node) => node.textContent))).toEqual([]);
  });
  afterAll(() => Promise.all([session?.close(), site?.close()]));
  return gallery;
}
