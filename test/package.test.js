// What `npm pack` would ship has to work away from the source tree.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desk, ROOT } from './support/desk.js';

test("the packed files run the command line, and the API page's example", (t) => {
  const desk = new Desk(t);
  const { files } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const path of ['package.json', ...files])
    fs.cpSync(join(ROOT, path), desk.path(`node_modules/repo-builder/${path}`), { recursive: true });
  fs.symlinkSync(join(ROOT, 'node_modules'), desk.path('node_modules/repo-builder/node_modules'));
  const node = (...args) => execFileSync(process.execPath, args, { cwd: desk.path('book'), encoding: 'utf8' });

  t.regex(node('../node_modules/repo-builder/bin/run.js', 'init'), /wrote guide\.md/);
  desk.write('book/example.mjs', /```js\n([^]*?)```/.exec(fs.readFileSync(join(ROOT, 'docs/api.md'), 'utf8'))[1]);
  t.is(node('example.mjs'), '2 true\n');
});
