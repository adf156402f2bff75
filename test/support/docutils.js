// Asks docutils how it reads a page.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { judge } from './judge.js';

const SCRIPT = fileURLToPath(new URL('docutils-view.py', import.meta.url));
const PYTHON = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import docutils']).status === 0);
const askDocutils = judge(PYTHON, [SCRIPT]);

/** Whether docutils is there, or has to be. */
export const usesDocutils = PYTHON !== undefined || process.env.REQUIRE_PROCESSORS === '1';
export const docutilsTest = usesDocutils ? test : test.skip;

/** For each page: its problems, code, captions, headings and paragraphs. */
export function docutilsViews(pages) {
  if (!PYTHON) throw new Error('docutils is not installed, and REQUIRE_PROCESSORS asks for it');
  return askDocutils(pages);
}

/** A block's text as docutils can show it: it expands tabs, and drops spaces and blank lines at the ends. */
export function shownText({ prefix, lines }) {
  const expanded = (line) =>
    [...line].reduce((text, one) => text + (one === '\t' ? ' '.repeat(8 - (text.length % 8)) : one), '');
  return lines
    .map((line) =>
      expanded(prefix + line)
        .slice(expanded(prefix).length)
        .trimEnd(),
    )
    .join('\n')
    .replace(/^\n+|\n+$/g, '');
}
