import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desk, ROOT } from './support/desk.js';

test('the example tutorial builds a program that works', async (t) => {
  const desk = new Desk(t);
  fs.cpSync(join(ROOT, 'examples/word-count'), desk.path('book'), { recursive: true });
  t.deepEqual((await desk.build()).warnings, []);
  t.is(desk.log().length, 6);
  t.is(
    desk.bash('node tally.js test/sample.txt 2 && git describe --tags && git status --porcelain'),
    '3 the\n2 saw\nv1.0\n',
  );
  await desk.assertAgree(t);
});

test('the demo goes from drift to agreement', (t) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['scripts/demo.js'], { cwd: ROOT, encoding: 'utf8' });
  t.is(status, 0, stderr);
  t.regex(stdout, /Built 6 steps[^]*Out of sync: 1 difference[^]*updated +Rank the words[^]*In sync: 6 steps/);
});
