import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { openPage } from '../support/browser.js';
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
    async press(label) {
      await page.$eval(`button[name="${label}"]`, (button) => button.click());
      await settle();
    },
    /** Presses a key in the view. */
    async key(key) {
      await page.focus('canvas');
      await page.keyboard.press(key);
      await settle();
    },
    /** Drops files, given as { name: text }. */
    async drop(files) {
      await page.evaluate((files) => {
        const dataTransfer = new DataTransfer();
        for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      }, files);
      await settle();
    },
    /** Presses an export button, and returns the file that it offers. */
    async exported(label) {
      await page.evaluate(() => {
        HTMLAnchorElement.prototype.click = function () {
          window.offered = { name: this.download, href: this.href };
        };
      });
      await this.press(label);
      return page.evaluate(async () => ({
        name: window.offered.name,
        text: await (await fetch(window.offered.href)).text(),
      }));
    },
    async figure(name) {
      const rows = await page.$$eval('#figures div', (rows) =>
        rows.map((row) => [...row.children].map((x) => x.textContent)),
      );
      return parseFloat(new Map(rows).get(name)?.replaceAll(',', ''));
    },
    /** Waits until the URL holds some text, and returns its fragment. */
    async address(part) {
      await page.waitForFunction((part) => location.hash.includes(part), { polling: 50 }, part);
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
