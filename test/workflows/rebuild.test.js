// What build does to the commits and tags of a repo that exists.
import test from 'ava';
import { Desk } from '../support/desk.js';
import { listing, marker, session } from '../support/markdown.js';
import { assertSound, built, edit, REFUSED, step, THREE } from '../support/rebuilding.js';

const authors = (desk) => desk.bash('git log --reverse --format="%an %at %s"').trim().split('\n');

test('leading commits keep their ids, and rewritten ones their author and date', async (t) => {
  const desk = new Desk(t);
  desk.bash(
    `git init -q repo; cd repo; n=1000
    for name in a b c; do echo $name > $name.txt; git add .; git commit -qm $name --author "$name <$name@example.com>" --date "@$((n+=1000)) +0100"; done`,
    '.',
  );
  await desk.sync();
  const before = desk.log();
  edit(desk, '\nb\n', '\nB\n');
  edit(desk, '-m "c"', '-m "Reworded"');
  desk.guide += `\n${step('d')}`;
  const { steps } = await desk.build();
  t.deepEqual(
    steps.map(({ kept }) => kept),
    [true, false, false, false],
  );
  t.is(desk.log()[0].id, before[0].id);
  t.deepEqual(authors(desk).slice(0, 3), ['a 2000 a', 'b 3000 b', 'c 4000 Reworded']);
  t.regex(authors(desk)[3], /^Test Author /);
  t.is(desk.bash('git rev-parse refs/repo-builder/previous/main').trim(), before[2].id);
  assertSound(t, desk);
  await desk.assertAgree(t);
});

test('dropping the last step moves the branch back, and removes its files', async (t) => {
  const desk = await built(t);
  const before = desk.log();
  edit(desk, step('c'), '');
  await desk.build();
  t.deepEqual(desk.log(), before.slice(0, 2));
  t.false(desk.exists('repo/c.txt'));
  assertSound(t, desk);
});

test("the guide's tags follow their steps, packed or not, and other tags stay", async (t) => {
  const tags = session('git tag light', 'git tag -a noted -m "A note"', 'git tag -a gone -m "Gone"');
  const desk = await built(t, step('a') + step('b') + tags);
  desk.bash('git tag mine HEAD~; git pack-refs --all');
  edit(desk, '\nb\n', '\nB\n');
  edit(desk, '$ git tag -a gone -m "Gone"\n', '');
  await desk.build();
  t.is(desk.bash('git tag --points-at HEAD; git tag'), 'light\nnoted\nlight\nmine\nnoted\n');
  t.is(desk.bash('git tag -l --format="%(objecttype) %(subject)" noted'), 'tag A note\n');
  assertSound(t, desk);
});

test('a tag may become a folder of tags, and back, but not beside a stranger', async (t) => {
  const desk = await built(t, step('a') + session('git tag v1'));
  for (const [from, to] of [
    ['v1', 'v1/start'],
    ['v1/start', 'v1'],
  ]) {
    edit(desk, `tag ${from}\n`, `tag ${to}\n`);
    await desk.build();
    t.is(desk.bash('git tag'), `${to}\n`);
  }
  desk.bash('git tag v2; git pack-refs --all');
  edit(desk, 'tag v1\n', 'tag v2/start\n');
  const before = desk.snapshot();
  await t.throwsAsync(desk.build(), { ...REFUSED, message: /refs\/tags\/v2\/start beside refs\/tags\/v2/ });
  t.deepEqual(desk.snapshot(), before);
});

test('a branch may take the name of a folder of deleted ones', async (t) => {
  const desk = await built(t);
  await desk.build({ branch: 'code' });
  desk.bash('git branch -D code');
  await desk.build({ branch: 'code/steps' });
  t.deepEqual(desk.messages('repo', 'code/steps'), ['a', 'b', 'c']);
  assertSound(t, desk);
});

test("another's tag of the same name is refused, and --force keeps only that one", async (t) => {
  const desk = await built(t, step('a') + step('b') + session('git tag own'));
  const theirs = desk.bash('git tag -a v1 -m Theirs $(git commit-tree -m Aside HEAD^{tree}); git rev-parse v1').trim();
  edit(desk, '\nb\n', '\nB\n');
  desk.guide += session('git tag v1');
  await t.throwsAsync(desk.build(), { ...REFUSED, message: /tag v1/ });
  t.deepEqual((await desk.build({ force: true })).backups, [`refs/repo-builder/forced/${theirs}`]);
  assertSound(t, desk);
});

for (const [work, script] of Object.entries({
  'a new commit': 'echo d > d.txt; git add .; git commit -qm d',
  'an amended commit': 'echo C > c.txt; git commit -qa --amend --no-edit',
  'a reworded commit': 'git commit -q --amend -m Other',
  'a dropped commit': 'git reset -q --hard HEAD~',
}))
  test(`${work} is refused until it is synced, and --force keeps it`, async (t) => {
    const desk = await built(t);
    const tip = desk.bash(`${script}; git rev-parse HEAD`).trim();
    edit(desk, '\na\n', '\nA\n');
    const before = desk.snapshot();
    t.regex((await t.throwsAsync(desk.build(), REFUSED)).hint, /repo-builder sync/);
    t.deepEqual(desk.snapshot(), before);
    const { backups } = await desk.build({ force: true });
    t.is(desk.bash(`git rev-parse ${backups.join(' ')}`).trim(), tip);
    t.deepEqual(desk.files(), { 'a.txt': 'A\n', 'b.txt': 'b\n', 'c.txt': 'c\n' });
    assertSound(t, desk);
  });

test('a clone that has not pulled is brought to the same commits', async (t) => {
  const desk = await built(t);
  desk.bash('git clone -q repo behind', '.');
  edit(desk, '\nb\n', '\nB\n');
  await desk.build();
  desk.bash('git fetch -q', 'behind');
  await t.throwsAsync(desk.sync({ repo: '../behind' }), { ...REFUSED, message: /earlier state/ });
  await desk.build({ repo: '../behind' });
  t.deepEqual(desk.log('behind'), desk.log());
});

test('an external command runs again only where it stands in or after the first changed step', async (t) => {
  const desk = new Desk(t);
  desk.write('book/make.sh', `#!/bin/sh\necho run >> '${desk.path('runs')}'\necho made > made.txt\n`, 0o755);
  desk.config = { commands: { generate: { as: './make.sh' } } };
  desk.guide = step('a') + session('generate') + marker('Generate') + step('c');
  const runsAfter = async (...change) => {
    if (change.length > 0) edit(desk, ...change);
    await desk.build();
    return desk.read('runs').split('\n').length - 1;
  };
  t.is(await runsAfter(), 1);
  t.is(await runsAfter(), 1);
  t.is(await runsAfter('\nc\n', '\nC\n'), 1);
  t.is(await runsAfter('\na\n', '\nA\n'), 2);
  t.is(await runsAfter('-m "Generate"', '-m "Make"'), 3);
  t.is(desk.files()['made.txt'], 'made\n');
});

test('excluded files outlast rewritten, dropped and empty steps', async (t) => {
  const desk = await built(t, THREE, { exclude: ['LICENSE', 'ci'] });
  desk.bash('echo free > LICENSE; mkdir ci; echo job > ci/job; git add .; git commit -qm Chores');
  for (const change of [
    ['\nb\n', '\nB\n'],
    [step('c'), ''],
    [marker('b'), marker('b') + session('git commit --allow-empty -m Empty')],
    ['-m Empty', '-m Nothing'],
  ]) {
    edit(desk, ...change);
    await desk.build();
    t.like(desk.files(), { LICENSE: 'free\n', 'ci/job': 'job\n' });
    t.deepEqual((await desk.check()).findings, []);
    t.false((await desk.build()).changed);
    assertSound(t, desk);
  }
});

test("a file of the guide's does not give way to excluded ones", async (t) => {
  const desk = await built(t, THREE, { exclude: '*.log' });
  desk.bash('mkdir out; echo x > out/x.log; git add .; git commit -qm Log');
  desk.guide += listing('out', 'file\n') + marker('Out');
  await t.throwsAsync(desk.build(), { ...REFUSED, message: /needs the path out/ });
});

test('with "from", the commits before it stay', async (t) => {
  const desk = new Desk(t);
  desk.bash('git init -q repo; cd repo; echo s > start.txt; git add .; git commit -qm Start; git tag start', '.');
  const [start] = desk.log();
  desk.guide = THREE;
  await desk.build({ from: 'start' });
  edit(desk, '\na\n', '\nA\n');
  await desk.build();
  t.deepEqual(desk.log()[0], start);
  t.deepEqual(desk.files('HEAD~2'), { 'a.txt': 'A\n', 'start.txt': 's\n' });
  assertSound(t, desk);
  desk.bash('git checkout -q --orphan other; git commit -qm Unrelated');
  await t.throwsAsync(desk.build(), { ...REFUSED, message: /does not start at "from"/ });
});

test('a reset to a former tip is an edit in the clone that wrote the lock', async (t) => {
  const desk = await built(t);
  const { guide } = desk;
  edit(desk, '\nb\n', '\nB\n');
  await desk.build();
  desk.bash('git reset -q --hard refs/repo-builder/previous/main');
  await t.throwsAsync(desk.build(), REFUSED);
  await desk.sync();
  t.is(desk.guide, guide);
});
