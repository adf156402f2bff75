// Tests that drive a page in headless Chromium. Without one they are skipped, unless REQUIRE_BROWSER is set.
import test from 'ava';
import { chromium } from 'playwright-core';
import { BROWSER } from './find-browser.js';

const MISSING = 'no browser: install Chromium, or set CHROME_PATH';
let launched;

test.after.always(async () => (await launched)?.close());

/** `run` gets ava's `t` and a page. An error that the page throws fails the test. */
export function pageTest(title, run, options = {}) {
  if (!BROWSER && !process.env.REQUIRE_BROWSER) return test.serial.skip(`${title} (${MISSING})`, run);
  test.serial(title, async (t) => {
    t.truthy(BROWSER, MISSING);
    const browser = await (launched ??= chromium.launch({ executablePath: BROWSER }));
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
    t.teardown(() => page.close());
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await run(t, page);
    t.deepEqual(errors, []);
  });
}

/** Waits until an element with this text is on the page. */
export function sees(page, selector, text) {
  return page.locator(selector, { hasText: text }).first().waitFor();
}
