import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['google-chrome', 'chromium', 'chromium-browser', 'chrome.exe'];
const candidates = process.env.CHROME_PATH
  ? [process.env.CHROME_PATH]
  : [
      chromium.executablePath(),
      ...NAMES.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name))),
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    ];

/** The path of Chromium or Chrome, if this machine has one. */
export const BROWSER = candidates.find((path) => existsSync(path));
