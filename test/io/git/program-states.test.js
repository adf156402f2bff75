// What git refuses is refused, and what others do with git during a build is kept.
import fs from 'node:fs';
import test from 'ava';
import { Repository } from '../../../dist/lib/io/git/repository.js';
import { assertSound, assertStops, built, edit, REFUSED } from '../../support/rebuilding.js';

/** A repo whose next build rewrites b.txt. */
async function edited(t) {
  const desk = await built(t);
  edit(desk, '\nb\n', '\nB\n');
  return desk;
}

async function assertBuilds(t, desk, status) {
  await desk.build();
  t.is(desk.read('repo/b.txt'), 'B\n');
  assertSound(t, desk, status);
}

/** Runs a script once, in a hook of git's, when the branch is locked and the checkout is yet to come. */
function whileLocked(desk, script) {
  const hook = `#!/bin/sh
[ "$1" = prepared ] && grep -q refs/heads/main || exit 0
rm "$0"
(${script}) >../hook.log 2>&1
exit 0
`;
  desk.write('repo/.git/hooks/reference-transaction', hook, 0o755);
}

for (const name of ['index', 'HEAD', 'refs/heads/main', 'packed-refs', 'refs/repo-builder/base/main'])
  test(`a held ${name}.lock is named, and nothing is written`, async (t) => {
    const desk = await edited(t);
    const lock = desk.path(`repo/.git/${name}.lock`);
    fs.writeFileSync(lock, '');
    const message = `git is at work in the repo: ${lock} exists`;
    t.regex((await assertStops(t, desk, () => desk.build(), { ...REFUSED, message })).hint, /delete that file/);
    fs.rmSync(lock);
    await assertBuilds(t, desk);
  });

test('a lock on another branch stops nothing', async (t) => {
  const desk = await edited(t);
  desk.write('repo/.git/refs/heads/other.lock', '');
  await assertBuilds(t, desk);
});

test('a lock that is taken at the last moment is named too', async (t) => {
  const desk = await edited(t);
  const before = [desk.log(), desk.snapshot('book')];
  whileLocked(desk, 'touch .git/index.lock');
  await t.throwsAsync(desk.build(), { ...REFUSED, message: /index\.lock exists/ });
  t.deepEqual([desk.log(), desk.snapshot('book')], before);
});

test('git cannot commit while a build holds the branch', async (t) => {
  const desk = await edited(t);
  whileLocked(desk, 'git commit --allow-empty -m Mine');
  await assertBuilds(t, desk);
  t.regex(desk.read('hook.log'), /cannot lock ref/);
  t.deepEqual(desk.messages(), ['a', 'b', 'c']);
});

test('a commit just before the branch is locked stops the build, and stays', async (t) => {
  const desk = await edited(t);
  const before = desk.snapshot('book');
  const onProgress = (activity) => /^Writing/.test(activity) && desk.bash('git commit -q --allow-empty -m Mine');
  await t.throwsAsync(desk.build({ onProgress }), { ...REFUSED, message: /branch main moved/ });
  t.deepEqual([desk.messages().at(-1), desk.snapshot('book')], ['Mine', before]);
  assertSound(t, desk);
});

test('a file that is staged during a build stays staged', async (t) => {
  const desk = await edited(t);
  whileLocked(desk, 'echo mine > new.txt; git add new.txt');
  await assertBuilds(t, desk, 'A  new.txt\n');
});

for (const [done, script, status] of [
  ['staged', 'echo mine > b.txt; git add b.txt', 'M  b.txt\n'],
  ['saved', 'echo mine > b.txt', ' M b.txt\n'],
])
  test(`an edit that is ${done} during a build is not overwritten`, async (t) => {
    const desk = await edited(t);
    const before = [desk.log(), desk.snapshot('book')];
    whileLocked(desk, script);
    await t.throwsAsync(desk.build(), { message: /b\.txt/ });
    t.deepEqual([desk.log(), desk.snapshot('book')], before);
    t.is(desk.read('repo/b.txt'), 'mine\n');
    assertSound(t, desk, status);
  });

test('a file that the user emptied is not taken for one that git left half written', async (t) => {
  const desk = await edited(t);
  desk.write('repo/b.txt', '');
  await assertStops(t, desk, () => desk.build(), { ...REFUSED, message: /uncommitted work in b\.txt/ });
});

const STOPPED_REBASE = `GIT_SEQUENCE_EDITOR='sed -i.old "1s/^pick/edit/"' git rebase -qi`;

for (const [state, operation, script] of [
  ['a rebase of the branch', 'rebase', `${STOPPED_REBASE} HEAD~`],
  [
    'a rebase that will update the branch',
    'rebase',
    `git checkout -qb top; git commit -q --allow-empty -m Top; ${STOPPED_REBASE} --update-refs HEAD~2`,
  ],
  ['a bisect that started on the branch', 'bisect', 'git bisect start HEAD HEAD~2'],
  [
    'a bisect in another worktree',
    'bisect',
    'git checkout -qb aside; git worktree add -q ../linked main; git -C ../linked bisect start HEAD HEAD~2',
  ],
])
  test(`${state} stops even --force`, async (t) => {
    const desk = await edited(t);
    desk.bash(script);
    const message = `a ${operation} is in progress in the repo`;
    await assertStops(t, desk, () => desk.build({ branch: 'main', force: true }), { ...REFUSED, message });
  });

test("someone else's repo is refused, until safe.directory allows it", async (t) => {
  const desk = await edited(t);
  // Git's own switch for tests, since only root can give a folder away.
  const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };
  const run = (command, more) => desk.cli([command, 'guide.md', '--repo', '../repo'], { env: { ...env, ...more } });
  const before = desk.snapshot();
  for (const { status, stderr } of ['check', 'sync', 'build'].map((command) => run(command))) {
    t.is(status, 2);
    t.regex(stderr, /dubious ownership[^]*safe\.directory/);
  }
  t.deepEqual(desk.snapshot(), before);
  desk.write('config', `[safe]\n\tdirectory = ${desk.path('repo')}\n`);
  t.is(run('build', { GIT_CONFIG_GLOBAL: desk.path('config') }).status, 0);
});

test('an extension that git does not know is refused', async (t) => {
  const desk = await edited(t);
  desk.bash('git config core.repositoryFormatVersion 1; git config extensions.future true');
  for (const command of ['check', 'sync', 'build']) {
    const error = await assertStops(t, desk, () => desk[command](), { message: /unknown repository extension/ });
    t.is(error.exitCode, 2);
  }
});

test('a transaction whose work fails changes no ref, and lets its locks go', async (t) => {
  const desk = await built(t);
  const [old, id] = ['HEAD', 'HEAD~'].map((name) => desk.bash(`git rev-parse ${name}`).trim());
  const { backend } = Repository.open(desk.path('repo'));
  const work = () => {
    t.true(desk.exists('repo/.git/refs/heads/main.lock'));
    throw new Error('failed');
  };
  const update = () => backend.updateRefs([{ ref: 'refs/heads/main', id, old }], 'test', work);
  await assertStops(t, desk, update, { message: 'failed' });
});
