import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect } from './fixtures';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Checks what is on screen in both themes and at both widths. With SCREENSHOTS set to a folder, it saves each. */
export async function checkAppearance(page, name) {
  await expect(page.getByText('Loading…')).toHaveCount(0);
  await page.evaluate(`if (!window.axe) { ${AXE} }`);
  for (const width of [375, 1280]) {
    await page.setViewportSize({ width, height: 800 });
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      const label = `${name}-${width}-${colorScheme}`;
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${label}.png`), fullPage: true });
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
      expect
        .soft(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          label,
        )
        .toEqual([]);
      const overflowing = await page.evaluate(() =>
        [...document.querySelectorAll('body *')]
          // A document's wide table scrolls inside its own box, which must fit.
          .filter((each) => !each.parentElement.closest('[data-scrolls]'))
          .find((each) => each.getBoundingClientRect().right > innerWidth + 1)
          ?.outerHTML.slice(0, 200),
      );
      expect.soft(overflowing, label).toBeUndefined();
    }
  }
}

/** Presses Tab once round the page, and checks that every control had its turn. Tabs and radio buttons are reached by the arrow keys. */
export async function checkKeyboard(page, name) {
  const stops = await page.evaluate(() => {
    const controls = [...document.querySelectorAll('a[href], button, input, select, textarea, summary')];
    window.unreached = new Set(
      controls.filter(
        (each) =>
          each.checkVisibility() && !each.matches(':disabled, [role=tab], [type=radio]:not(:checked)'),
      ),
    );
    document.addEventListener('focusin', ({ target }) => window.unreached.delete(target));
    window.unreached.delete(document.activeElement);
    return controls.length;
  });
  const unreached = () =>
    page.evaluate(() => [...window.unreached].map((each) => each.outerHTML.slice(0, 120)));
  // A date field has several stops.
  for (let round = 0; round < 3 && (await unreached()).length > 0; round++)
    for (let stop = 0; stop < stops; stop++) await page.keyboard.press('Tab');
  expect.soft(await unreached(), name).toEqual([]);
}
