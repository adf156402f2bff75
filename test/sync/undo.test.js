import test from 'ava';
import { Desk } from '../support/desk.js';

const GUIDE = '## One\n\n```js title="a.js"\nconst limit = 10;\nrun(limit);\n```\n';
const AMEND = "sed -i s/10/20/ a.js; printf '\\0' > logo.png; git add -A; git commit -q --amend --no-edit";
const contents = (desk) => desk.snapshot('book').map(([path, , text]) => [path, text]);

async function built(t) {
  const desk = new Desk(t);
  desk.guide = GUIDE;
  await desk.build();
  return desk;
}

test('undo restores the guide, lock and refs, removes new assets, and works once', async (t) => {
  const desk = await built(t);
  desk.bash(AMEND);
  const state = () => [contents(desk), desk.bash('git for-each-ref; git status --porcelain --ignored')];
  const before = state();
  await desk.sync();
  await desk.sync();
  const synced = state();
  t.regex((await desk.sync({ undo: true, dryRun: true })).diff, /^\+const limit = 10;$/m);
  t.deepEqual(state(), synced);
  await desk.sync({ undo: true });
  t.deepEqual(state(), before);
  await t.throwsAsync(desk.sync({ undo: true }), { message: /no sync to undo/ });
  await desk.sync();
  t.deepEqual(state(), synced);
});

test('undo refuses after an edit', async (t) => {
  const desk = await built(t);
  desk.bash(AMEND);
  await desk.sync();
  desk.guide += '\nMore.\n';
  const before = desk.snapshot();
  const { status, stderr } = desk.cli(['sync', 'guide.md', '--repo', '../repo', '--undo']);
  t.is(status, 1);
  t.regex(stderr, /guide\.md: edited since/);
  t.deepEqual(desk.snapshot(), before);
});

test('undo removes a guide that the sync made', async (t) => {
  const desk = await built(t);
  desk.bash(`${AMEND}; rm ../book/*`);
  await desk.sync();
  const { stdout } = desk.cli(['sync', 'guide.md', '--repo', '../repo', '--undo', '--json']);
  t.true(JSON.parse(stdout).removed.includes('guide.md'));
  t.is(desk.bash('ls -A', 'book'), '');
});

test('undo restores a linked guide', async (t) => {
  const desk = await built(t);
  desk.bash('rm ../book/*.lock');
  await desk.link();
  const before = contents(desk);
  desk.bash(AMEND);
  await desk.sync();
  t.regex(desk.guide, /limit = 20/);
  await desk.sync({ undo: true });
  t.deepEqual(contents(desk), before);
});
