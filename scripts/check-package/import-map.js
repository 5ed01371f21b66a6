// Every entry point in a page with no bundler, and with no entry in its import map for any other package.
import assert from 'node:assert/strict';
import { entries } from './entries.js';
import { expectBall, withPage, withServer } from './pages.js';
import { writeSamples } from './samples.js';

/** `app` is what `checkEngines` returned. */
export async function checkImportMap(app) {
  writeSamples(app, ['index.html']);
  await withServer(app, (address) =>
    withPage(async (page, warnings) => {
      await page.goto(`${address}/blank.html`);
      for (const [name] of entries) await page.evaluate(`import('${name}').then(() => {})`);
      assert.equal(await page.evaluate(`import('/entries.js').then(({ checkEntries }) => checkEntries())`), 'all work');
      await page.goto(`${address}/index.html`);
      await expectBall(page);
      assert.deepEqual(warnings, []);
    }),
  );
  console.log(`import map: ${entries.length} entry points load, and the sample draws`);
}
