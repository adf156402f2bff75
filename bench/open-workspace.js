// Prints the median time in which an open workspace answers after an edit of a block in the first page.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { openWorkspace } from '../dist/lib/index.js';

const [guide, page] = process.argv.slice(2);
const workspace = openWorkspace({ guide, repo: 'repo' });
assert((await workspace.check()).ok);
const saved = fs.readFileSync(page, 'utf8');
const times = [];
for (let round = 0; round < 21; round++) {
  const started = performance.now();
  workspace.setText(page, saved.replace("'version 1'", `'edit ${round}'`));
  const { findings } = await workspace.check({ signal: new AbortController().signal });
  times.push(performance.now() - started);
  assert.equal(findings[0].place.file, page);
}
console.log(times.sort((a, b) => a - b)[times.length >> 1]);
