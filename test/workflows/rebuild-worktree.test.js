// What build does to working trees, in each layout.
import fs from 'node:fs';
import test from 'ava';
import { Desk } from '../support/desk.js';
import { listing, marker, session } from '../support/markdown.js';
import { assertSound, assertStops, built, edit, REFUSED, step, THREE } from '../support/rebuilding.js';

for (const [work, script] of Object.entries({
  'an edit': 'echo mine > b.txt',
  'a staged edit': 'echo mine > b.txt; git add b.txt; echo b > b.txt',
  'a changed mode': 'chmod +x b.txt',
  'a symlink in place of a file': 'ln -sf a.txt b.txt',
}))
  test(`${work} is not overwritten`, async (t) => {
    const desk = await built(t);
    desk.bash(script);
    edit(desk, '\nb\n', '\nB\n');
    await assertStops(t, desk, () => desk.build(), { ...REFUSED, message: /uncommitted work in b.txt/ });
  });

test('--force keeps both the staged and the unstaged version', async (t) => {
  const desk = await built(t);
  desk.bash('echo staged > b.txt; git add b.txt; echo unstaged > b.txt');
  edit(desk, '\nb\n', '\nB\n');
  const [backup] = (await desk.build({ force: true })).backups;
  t.is(desk.bash(`git show ${backup}:b.txt ${backup}~:b.txt ${backup}~2:b.txt`), 'unstaged\nstaged\nb\n');
  assertSound(t, desk);
});

test('work on other files stays, staged or not, and so do untracked and ignored files', async (t) => {
  const start = listing('.gitignore', '*.log\n') + step('a') + step('b');
  const desk = await built(t, start + listing('old/x', 'x\n') + marker('Old'));
  desk.bash('echo 1 >> a.txt; echo 2 >> b.txt; git add b.txt; touch new old/mine old/run.log; git add -N new');
  desk.guide = start + step('c');
  await desk.build({ force: true });
  t.deepEqual(fs.readdirSync(desk.path('repo/old')), ['mine', 'run.log']);
  assertSound(t, desk, ' M a.txt\nM  b.txt\n A new\n?? old/\n');
});

for (const [obstacle, script, path] of [
  ['an untracked file', 'echo mine > new', 'new'],
  ['an ignored file', 'mkdir -p .git/info; echo new > .git/info/exclude; echo mine > new', 'new'],
  ['a file where a folder must go', 'echo mine > new', 'new/x'],
  ['a symlink where a folder must go', 'ln -s ../book new', 'new/x'],
  ['a folder with a file', 'mkdir -p new/deep; echo mine > new/deep/x', 'new'],
  ['a nested repo', 'git init -q new', 'new'],
  ['a named pipe', 'mkfifo new', 'new'],
])
  test(`${obstacle} stops even --force`, async (t) => {
    const desk = await built(t);
    desk.bash(script);
    desk.guide += listing(path, 'new\n') + session('git add -f new', 'git commit -m New');
    await assertStops(t, desk, () => desk.build({ force: true }), { ...REFUSED, message: /does not track: new/ });
  });

test('a staged file that has left the disk does not end up in the index beside a folder of its name', async (t) => {
  const desk = await built(t);
  desk.bash('echo mine > new; git add new; rm new');
  desk.guide += listing('new/x', 'x\n') + marker('New');
  await t.throwsAsync(desk.build(), { ...REFUSED, message: /uncommitted work in new/ });
  const [backup] = (await desk.build({ force: true })).backups;
  t.is(desk.files(backup).new, 'mine\n');
  assertSound(t, desk);
});

test('a path changes between file, program, folder and symlink, in every direction', async (t) => {
  const kinds = {
    file: 'echo x > it',
    program: 'echo x > it && chmod +x it',
    folder: 'mkdir -p it/deep && echo x > it/deep/a.txt',
    link: 'ln -s dir it',
  };
  const guideFor = (kind) => listing('dir/deep/a.txt', 'kept\n') + session(kinds[kind]) + marker('It');
  const desk = await built(t, guideFor('file'));
  for (const kind of 'program folder link file folder program link folder file link program file'.split(' ')) {
    desk.guide = guideFor(kind);
    t.true((await desk.build()).changed);
    assertSound(t, desk);
  }
});

test('an edit made within the second of a checkout stays visible to git', async (t) => {
  const desk = await built(t);
  desk.bash(`git config core.trustctime false
    touch -d @1000.1 a.txt; git update-index --refresh
    echo Z > a.txt; touch -d @1000.9 a.txt; touch -d @1000.5 .git/index`);
  edit(desk, '\nc\n', '\nC\n');
  await desk.build();
  assertSound(t, desk, ' M a.txt\n');
});

test('a checkout with CRLF is no uncommitted work', async (t) => {
  const desk = await built(t);
  desk.bash('git config core.autocrlf true; rm *.txt; git checkout -q .');
  edit(desk, '\nb\n', '\nB\n');
  await desk.build();
  assertSound(t, desk);
});

test('index version 4 is read', async (t) => {
  const long = `src/${'long'.repeat(50)}`;
  const desk = await built(t, listing(`${long}/a`, '') + listing(`${long}/b`, '') + listing('src/z', '') + THREE);
  desk.bash('git update-index --index-version 4');
  edit(desk, '\nb\n', '\nB\n');
  await desk.build();
  assertSound(t, desk);
});

test('a branch that another worktree has checked out is updated there', async (t) => {
  const desk = await built(t);
  desk.bash('git checkout -q -b aside; git worktree add -q ../linked main');
  edit(desk, '\nb\n', '\nB\n');
  await desk.build({ branch: 'main' });
  t.deepEqual([desk.read('repo/b.txt'), desk.read('linked/b.txt')], ['b\n', 'B\n']);
  edit(desk, '\nc\n', '\nC\n');
  await desk.build({ repo: '../linked' });
  for (const repo of ['repo', 'linked']) assertSound(t, desk, '', repo);
  desk.write('linked/a.txt', 'mine\n');
  edit(desk, '\na\n', '\nA\n');
  await t.throwsAsync(desk.build(), { ...REFUSED, message: /uncommitted work in a.txt/ });
});

test('a rebase stops a build of its branch from any worktree, and of no other branch', async (t) => {
  const desk = await built(t);
  desk.bash(`git checkout -q -b aside; git worktree add -q ../linked main
    GIT_SEQUENCE_EDITOR='echo break >>' git -C ../linked rebase -qi HEAD~ 2>&1`);
  await t.throwsAsync(desk.build({ branch: 'main' }), { ...REFUSED, message: /rebase is in progress/ });
  await t.notThrowsAsync(desk.check({ repo: '../linked', branch: 'aside' }));
});

for (const [where, gitDir, repo] of [
  ['a bare repo', 'code.git', 'code.git'],
  ['a bare repo named .git', 'code/.git', 'code'],
])
  test(`${where} gets commits and no files`, async (t) => {
    const desk = new Desk(t);
    desk.bash(`git init -q --bare ${gitDir}`, '.');
    desk.guide = THREE;
    await desk.build({ repo: `../${repo}` });
    edit(desk, '\nb\n', '\nB\n');
    await desk.build({ repo: `../${repo}` });
    t.is(desk.files('main', gitDir)['b.txt'], 'B\n');
    t.is(desk.bash(`git -C ${gitDir} fsck --strict 2>&1; find . -name '*.txt' -o -name index`, '.'), '');
  });

test("with code on a second branch of the guide's repo, the working tree is left alone", async (t) => {
  const desk = new Desk(t);
  const options = { repo: '.', branch: 'code' };
  desk.guide = THREE;
  desk.bash('git init -q; git add .; git commit -qm Guide', 'book');
  await desk.build(options);
  edit(desk, '\nb\n', '\nB\n');
  await desk.build(options);
  t.is(desk.files('code', 'book')['b.txt'], 'B\n');
  assertSound(t, desk, ' M guide.md\n?? guide.md.lock\n', 'book');
});

test('a guide on the branch that it describes may add steps, and never rewrites it', async (t) => {
  const desk = new Desk(t);
  const options = { repo: '.' };
  desk.guide = THREE;
  await desk.build(options);
  desk.bash('git add .; git commit -qm Guide', 'book');
  desk.guide += step('d');
  await desk.build(options);
  t.deepEqual(desk.messages('book'), ['a', 'b', 'c', 'Guide', 'd']);
  assertSound(t, desk, ' M guide.md\n M guide.md.lock\n', 'book');
  desk.bash('git commit -qam More; git tag aside $(git commit-tree -m Aside HEAD~3^{tree})', 'book');
  edit(desk, '\nb\n', '\nB\n');
  for (const from of [undefined, 'aside'])
    await assertStops(t, desk, () => desk.build({ ...options, from, force: true }), { message: /never rewrites/ });
});
