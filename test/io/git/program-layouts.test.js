// Every repo that git opens works.
import { execFileSync } from 'node:child_process';
import test from 'ava';
import { Desk } from '../../support/desk.js';
import { listing, marker, session } from '../../support/markdown.js';
import { assertSound, built, edit, step, THREE } from '../../support/rebuilding.js';

const [major, minor] = /(\d+)\.(\d+)/
  .exec(execFileSync('git', ['--version']))
  .slice(1)
  .map(Number);
const withReftable = major > 2 || minor >= 45 ? test : test.skip;

/** An edit goes from the guide to the repo, and a commit comes back. */
async function assertWorks(t, desk, repo = 'repo') {
  const options = { repo: `../${repo}` };
  edit(desk, '\nb\n', '\nB\n');
  await desk.build(options);
  t.is(desk.read(`${repo}/b.txt`), 'B\n');
  assertSound(t, desk, '', repo);
  desk.bash('echo from-git > d.txt; git add d.txt; git commit -qm d', repo);
  await desk.sync(options);
  t.regex(desk.guide, /^from-git$/m);
  t.deepEqual((await desk.check(options)).findings, []);
  t.false((await desk.build(options)).changed);
}

async function builtIn(t, flags) {
  const desk = new Desk(t);
  desk.bash(`git init -q ${flags} repo`, '.');
  desk.guide = THREE + session('git tag -a v1 -m First');
  await desk.build();
  return desk;
}

test('a SHA-256 repo', async (t) => {
  const desk = await builtIn(t, '--object-format=sha256');
  await assertWorks(t, desk);
  t.regex(desk.bash('git rev-parse v1^{commit}'), /^[\da-f]{64}\n$/);
  t.is(desk.bash('git describe HEAD~'), 'v1\n');
});

withReftable('a repo with a reftable', async (t) => {
  const desk = await builtIn(t, '--ref-format=reftable');
  await assertWorks(t, desk);
  t.is(desk.bash('git describe HEAD~'), 'v1\n');
});

withReftable('a held reftable is named', async (t) => {
  const desk = await builtIn(t, '--ref-format=reftable');
  desk.write('repo/.git/reftable/tables.list.lock', '');
  edit(desk, '\nb\n', '\nB\n');
  await t.throwsAsync(desk.build(), { message: /tables\.list\.lock exists/ });
});

test('a split index', async (t) => {
  const desk = await built(t);
  // Git joins a split index again when it refreshes one that is no older than its files.
  desk.bash('touch -t 200001010000 *.txt; git update-index -q --refresh; git update-index --split-index');
  await assertWorks(t, desk);
  t.regex(desk.bash('git rev-parse --shared-index-path'), /sharedindex/);
});

test('a sparse index keeps the files outside it off the disk', async (t) => {
  const desk = await built(t, listing('in/x', 'x\n') + listing('out/y', 'y\n') + THREE);
  // git fsck expands the index, and would say so.
  desk.bash('git config advice.sparseIndexExpanded false; git sparse-checkout set --sparse-index in');
  edit(desk, '\ny\n', '\nY\n');
  await assertWorks(t, desk);
  t.deepEqual([desk.exists('repo/out'), desk.files()['out/y']], [false, 'Y\n']);
  t.regex(desk.bash('git ls-files --sparse'), /^out\/$/m);
});

for (const filter of ['blob:none', 'tree:0'])
  test(`a partial clone with ${filter} fetches what it lacks`, async (t) => {
    const desk = await built(t, listing('a.txt', 'early\n') + marker('Early') + THREE);
    desk.bash(
      `mv repo whole; git -C whole config uploadpack.allowFilter true
      git clone -q --filter=${filter} "file://$PWD/whole" repo`,
      '.',
    );
    t.regex(desk.bash('git rev-list --objects --missing=print HEAD'), /^\?/m);
    await desk.sync({ guide: 'new.md' });
    t.regex(desk.read('book/new.md'), /^early$/m);
    await assertWorks(t, desk);
  });

test('a branch that is a symbolic ref stays one, and its target moves', async (t) => {
  const desk = await built(t);
  desk.bash('git symbolic-ref refs/heads/alias refs/heads/main');
  edit(desk, '\nb\n', '\nB\n');
  await desk.build({ branch: 'alias' });
  t.is(desk.bash('git symbolic-ref refs/heads/alias; git show main:b.txt; cat b.txt'), 'refs/heads/main\nB\nB\n');
  assertSound(t, desk);
});

test('replace refs give the history that git log shows', async (t) => {
  const desk = await built(t);
  desk.bash('git replace HEAD~ $(git commit-tree -p HEAD~2 -m Replaced HEAD~^{tree})');
  await desk.sync({ guide: 'new.md' });
  t.deepEqual(desk.messages(await desk.buildAlone({ guide: 'new.md' })), ['a', 'Replaced', 'c']);
});

test('a commit in another encoding is read in it, and rewritten with the same words', async (t) => {
  const desk = await built(t);
  desk.bash(`git config i18n.commitEncoding ISO-8859-1; git config i18n.logOutputEncoding UTF-8
    echo d > d.txt; git add .; printf 'Caf\\351' | git commit -qF -`);
  await desk.sync();
  t.regex(desk.guide, /Café/);
  edit(desk, '\nb\n', '\nB\n');
  await desk.build();
  t.deepEqual(desk.messages(), ['a', 'b', 'c', 'Café']);
});

async function submodule(t) {
  const desk = await built(t);
  desk.bash('git init -q outer; cd outer; git -c protocol.file.allow=always submodule -q add ../repo inner', '.');
  return desk;
}

test('a submodule', async (t) => assertWorks(t, await submodule(t), 'outer/inner'));

test("a build from a submodule's second worktree updates the first", async (t) => {
  const desk = await submodule(t);
  desk.bash('git worktree add -q -b aside ../../linked', 'outer/inner');
  edit(desk, '\nb\n', '\nB\n');
  await desk.build({ repo: '../linked', branch: 'main' });
  t.deepEqual([desk.read('outer/inner/b.txt'), desk.read('linked/b.txt')], ['B\n', 'b\n']);
  assertSound(t, desk, '', 'outer/inner');
});

test('check reads a detached HEAD', async (t) => {
  const desk = await built(t);
  desk.bash('git checkout -q --detach; git branch -qD main');
  t.true((await desk.check()).ok);
  desk.bash('echo C > c.txt; git commit -qa --amend --no-edit');
  t.false((await desk.check()).ok);
});

test('check reads a branch that only origin has, and makes no local one', async (t) => {
  const desk = await built(t);
  desk.bash('git branch -m code; git checkout -q --orphan pages; git commit -qm Pages');
  desk.bash('mv repo origin; git clone -q origin repo', '.');
  const before = desk.snapshot('repo');
  t.true((await desk.check({ branch: 'code' })).ok);
  desk.guide += step('d');
  t.false((await desk.check({ branch: 'code' })).ok);
  t.deepEqual(desk.snapshot('repo'), before);
});
