import fs from 'node:fs';
import test from 'ava';
import { readerRefs } from '../../dist/lib/project/refs/reader-refs.js';
import { ALL, ChapterDesk, PATTERNS, refsIn, step } from '../support/chapters.js';

const LOCK = 'book/ch1.md.lock';
const warned = ({ warnings }) => warnings.map(({ message }) => message).join('\n');

function namesFor(patterns, steps) {
  const files = [...new Set(steps.map(([, file]) => file))].sort();
  const settings = {
    ...patterns,
    home: '/book',
    guidePaths: files.map((file) => `/book/${file}`),
    nameOf: (path) => path.slice(6),
  };
  const placed = steps.map(([message, file]) => ({ message, place: { file } }));
  return readerRefs(settings, placed).map(({ tags, branches }) => [...tags, ...branches].join(' '));
}

test('slugs are distinct, never empty, and short enough for a file name', (t) => {
  const messages = ['Fix', 'fix!', 'Fix 2', '???', '', '12', 'Größe ändern\n\nBody', '語'.repeat(200)];
  t.deepEqual(
    namesFor(
      { stepTags: '{slug}' },
      messages.map((message) => [message, 'a.md']),
    ),
    ['fix', 'fix-3', 'fix-2', 'step', 'step-2', 'step-12', 'größe-ändern', '語'.repeat(33)],
  );
});

test('chapters are named by their files or folders', (t) => {
  const files = ['1.2 What? Why.md', 'README.md', 'a/intro.md', 'b/Intro.md', 'forms/index.md', 'x.lock.md', '~.md'];
  t.deepEqual(
    namesFor(
      { chapterBranches: '{chapter}' },
      files.map((file) => ['Step', file]),
    ),
    ['1.2-What-Why', 'README', 'intro', 'Intro-2', 'forms', 'x-lock', 'chapter'],
  );
});

test('a glance at the last step does not end the first chapter there', (t) => {
  const steps = ['a.md', 'b.md', 'a.md'].map((file) => ['Step', file]);
  t.deepEqual(namesFor({ chapterBranches: 'part-{number}' }, steps), ['part-1', 'part-2', '']);
});

for (const [patterns, message] of [
  [{ stepTags: 'step' }, /should have \{number\} or \{slug\}/],
  [{ stepTags: 'step-{nr}' }, /placeholders/],
  [{ stepTags: 'my step {number}' }, /git allows/],
  [{ chapterBranches: 'refs/heads/{chapter}' }, /short name/],
  [{ chapterBranches: 'main/{chapter}' }, /cannot have/],
])
  test(`a bad pattern is refused: ${JSON.stringify(patterns)}`, async (t) => {
    const desk = await ChapterDesk.built(t, {});
    desk.patterns = patterns;
    await desk.assertRefuses(t, message);
  });

test('refs follow rebuilds, are no edits, and go with their steps', async (t) => {
  const desk = await ChapterDesk.built(t);
  t.deepEqual(refsIn(desk), ALL);
  desk.edit('One text', 'New text');
  t.is(warned(await desk.build()), '');
  t.deepEqual(refsIn(desk), ALL);
  await desk.assertAgree(t);
  desk.write('book/ch2.md', 'No more.\n');
  await desk.build();
  t.deepEqual(refsIn(desk), { 'end-ch1': 'Two', 'step-1': 'One', 'step-2': 'Two' });
  await desk.assertAgree(t);
});

for (const flag of ['', '--update-refs'])
  test(`after git rebase ${flag} and a sync, a build brings the refs along`, async (t) => {
    const desk = await ChapterDesk.built(t);
    desk.bash(`GIT_SEQUENCE_EDITOR="sed -i.old 1s/pick/edit/" git rebase -qi --root ${flag}
      echo more >> One.txt && git commit -qa --amend --no-edit && git rebase --continue`);
    await desk.sync();
    t.notRegex(desk.guide, /git (tag|branch)/);
    t.is(warned(await desk.build()), '');
    t.deepEqual(refsIn(desk), ALL);
    await desk.assertAgree(t);
  });

test("in a fresh clone, a new pattern replaces the old refs and spares other people's", async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.reclone();
  desk.bash('git tag step-9 && git branch end-notes && git branch end-ch1 origin/end-ch1');
  t.deepEqual((await desk.check()).findings, []);
  desk.patterns = { stepTags: 'step-1/{slug}' };
  await desk.build();
  const others = { 'end-notes': 'Three', 'step-9': 'Three' };
  t.deepEqual(refsIn(desk), { ...others, 'step-1/one': 'One', 'step-1/two': 'Two', 'step-1/three': 'Three' });
  desk.patterns = {};
  await desk.build();
  t.deepEqual(refsIn(desk), others);
  t.is(desk.bash('git for-each-ref refs/repo-builder/made'), '');
});

test('a clone that is several builds behind knows its old refs', async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.bash('git clone -q repo old', '.');
  for (const [from, to] of [
    ['Two text', 'Second'],
    ['Second', 'Other'],
  ]) {
    desk.edit(from, to);
    await desk.build();
  }
  desk.patterns = { ...PATTERNS, stepTags: '{slug}' };
  await desk.build();
  desk.bash('mv repo new && mv old repo', '.');
  t.is(warned(await desk.build()), '');
  t.deepEqual(refsIn(desk), { 'end-ch1': 'Two', 'end-ch2': 'Three', one: 'One', two: 'Two', three: 'Three' });
  // The server may still have the old tags.
  desk.patterns = {};
  await desk.build();
  desk.bash('git tag one main~2');
  await desk.sync();
  t.notRegex(desk.guide, /git tag/);
});

test('without the lock, the clone that built the refs still keeps them', async (t) => {
  const desk = await ChapterDesk.built(t);
  fs.rmSync(desk.path(LOCK));
  await desk.sync();
  desk.edit('One text', 'New text');
  await desk.build();
  t.notRegex(desk.guide, /git tag/);
  t.deepEqual(refsIn(desk), ALL);
});

test('without the lock, a fresh clone takes refs over only by force', async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.reclone();
  fs.rmSync(desk.path(LOCK));
  await desk.sync();
  t.notRegex(desk.guide, /git tag/);
  t.regex(warned(await desk.build()), /not made by build/);
  desk.edit('One text', 'New text');
  await desk.assertRefuses(t, /tag step-1 was not made by build/);
  t.regex(warned(await desk.build({ force: true })), /taken over/);
  t.deepEqual(refsIn(desk), ALL);
});

const MINE = 'git switch -q end-ch1 && git commit -q --allow-empty -m Mine && git switch -q main';

test("a branch with a person's commit is neither moved nor removed", async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.bash(MINE);
  await desk.assertRefuses(t, /branch end-ch1 has changed since build set it/);
  desk.patterns = {};
  t.regex(warned(await desk.build()), /end-ch1 names no step any more, but it stays/);
  t.deepEqual(refsIn(desk), { 'end-ch1': 'Mine*' });
  t.like(await desk.build(), { changed: false, warnings: [] });
});

test("a fresh clone sees a person's commit at origin, and --force keeps it", async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.bash(MINE);
  desk.reclone();
  await desk.assertRefuses(t, /origin\/end-ch1 has changed/);
  const { backups } = await desk.build({ force: true });
  t.is(desk.messages('repo', backups[0]).at(-1), 'Mine');
  t.deepEqual(refsIn(desk), ALL);
  desk.edit('One text', 'New text');
  t.regex(warned(await desk.build()), /origin\/end-ch1 stands at/);
});

test('a tag that was moved by hand goes back with a warning, and an annotated one stops the build', async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.bash('git tag -f step-1 main');
  t.deepEqual((await desk.check()).findings, []);
  t.regex(warned(await desk.build()), /by hand: tag step-1/);
  t.deepEqual(refsIn(desk), ALL);
  desk.bash('git tag -f -m Release step-1 main~2');
  desk.edit('One text', 'New text');
  await desk.assertRefuses(t, /tag step-1 has changed/);
});

test('a chapter branch that is checked out follows when clean, and is never the built branch', async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.bash('git switch -q end-ch1');
  await desk.sync();
  t.is(desk.read('book/ch2.md'), step('Three'));
  desk.edit('One text', 'New text');
  desk.write('repo/Two.txt', 'Mine\n');
  await desk.assertRefuses(t, /checked out with uncommitted work in Two.txt/, { force: true });
  desk.bash('git restore .');
  t.is((await desk.build()).branch, 'main');
  t.deepEqual([refsIn(desk), desk.read('repo/One.txt'), desk.bash('git status -s')], [ALL, 'New text\n', '']);
  desk.patterns = {};
  t.regex(warned(await desk.build()), /stays while it is checked out/);
  desk.bash('git switch -q main');
  await desk.build();
  t.deepEqual(refsIn(desk), {});
});

test('a fresh clone with a chapter checked out asks for the branch', async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.reclone();
  desk.bash('git switch -q end-ch1');
  await t.throwsAsync(desk.sync(), { message: /end-ch1 checked out/ });
});

test('to check out a step by its tag drops no later step', async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.bash('git checkout -q step-1');
  t.deepEqual((await desk.check()).findings, []);
  t.deepEqual((await desk.sync()).written, []);
  desk.bash('git switch -q main');
  desk.reclone();
  desk.bash('git checkout -q step-1');
  await t.throwsAsync(desk.sync(), { message: /step-1 checked out/ });
  desk.bash('git checkout -q step-3');
  t.deepEqual((await desk.check()).findings, []);
});

test("a build that was killed in a chapter's checkout can be finished", async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.bash('git switch -q end-ch1 && git update-ref refs/repo-builder/next/end-ch1 HEAD && echo New text > One.txt');
  desk.edit('One text', 'New text');
  await desk.build();
  t.deepEqual([refsIn(desk), desk.bash('git status -s && git for-each-ref refs/repo-builder/next')], [ALL, '']);
});

test('a held lock on one ref leaves all as they are', async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.edit('One text', 'New text');
  desk.write('repo/.git/refs/heads/end-ch1.lock', '');
  await desk.assertRefuses(t, /end-ch1.lock exists/);
});

test('--until keeps only the refs of what it builds', async (t) => {
  const desk = await ChapterDesk.built(t);
  const lock = desk.read(LOCK);
  desk.edit('One text', 'New text');
  await desk.build({ until: 1 });
  t.deepEqual(refsIn(desk), { 'step-1': 'One' });
  await desk.build({ until: 2 });
  t.deepEqual(refsIn(desk), { 'end-ch1': 'Two', 'step-1': 'One', 'step-2': 'Two' });
  t.is(desk.read(LOCK), lock);
  t.is(warned(await desk.build()), '');
  t.deepEqual(refsIn(desk), ALL);
});

test('the command line reports the refs, and a dry run writes none', async (t) => {
  const desk = new ChapterDesk(t);
  t.regex(desk.cli(['build', '--dry-run']).stdout, /^Would create the branches end-ch1, end-ch2\.$/m);
  t.false(desk.exists('repo'));
  t.regex(desk.cli(['build']).stdout, /^Created the tags step-1, step-2, step-3\.$/m);
  const log = desk.log();
  desk.write('book/ch2.md', '');
  const before = desk.snapshot();
  const { refs } = JSON.parse(desk.cli(['build', '--dry-run', '--json']).stdout);
  t.deepEqual(refs.at(0), { ref: 'refs/tags/step-1', change: 'kept', step: 1, commit: log[0].id });
  t.deepEqual(refs.at(-1), { ref: 'refs/heads/end-ch2', change: 'removed', was: log[2].id });
  t.deepEqual(desk.snapshot(), before);
});

test('refs are kept without the git program too', (t) => {
  const desk = new ChapterDesk(t);
  const build = () => t.like(desk.cli(['build'], { env: { PATH: desk.path('none') } }), { status: 0, stderr: '' });
  build();
  desk.bash('git pack-refs --all && git switch -q end-ch1');
  desk.edit('One text', 'New text');
  desk.patterns = { ...PATTERNS, stepTags: 'step-1/{number}' };
  build();
  t.deepEqual(refsIn(desk), {
    'end-ch1': 'Two',
    'end-ch2': 'Three',
    'step-1/1': 'One',
    'step-1/2': 'Two',
    'step-1/3': 'Three',
  });
  t.is(desk.bash('git status -s && cat One.txt'), 'New text\n');
});

test("a name passes between the guide's git tag and the pattern", async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.edit('"One"', '"One" && git tag step-1');
  await desk.build();
  await desk.assertAgree(t);
  desk.edit(' && git tag step-1', '');
  await desk.build();
  t.deepEqual(refsIn(desk), ALL);
  await desk.assertAgree(t);
  desk.edit('"Two"', '"Two" && git tag step-1');
  await desk.assertRefuses(t, /gives step 1 the tag step-1, which is made by the guide at another step/);
});

test("a person's own tag still reaches the guide under {slug}", async (t) => {
  const desk = await ChapterDesk.built(t, { stepTags: '{slug}' });
  desk.bash('git tag stable main~2');
  await desk.sync();
  t.deepEqual(desk.guide.match(/git tag \w+/g), ['git tag stable']);
});

async function withBranches(t) {
  const desk = new ChapterDesk(t, {});
  desk.guide = `${step('One', ' && git branch first')}${step('Two')}GIT: git branch second\n`;
  desk.write('book/ch2.md', step('Three', ' && git branch last && git branch back HEAD~2'));
  await desk.build();
  return desk;
}
const STATED = { first: 'One', second: 'Two', last: 'Three', back: 'One' };

test('git branch gives the repo a branch, which follows rebuilds and goes with its command', async (t) => {
  const desk = await withBranches(t);
  desk.edit('One text', 'New text');
  await desk.build({ until: 1 });
  t.deepEqual(refsIn(desk), { first: 'One' });
  await desk.build();
  t.deepEqual(refsIn(desk), STATED);
  await desk.assertAgree(t);
  desk.edit(' && git branch first', '');
  await desk.build();
  t.false('first' in refsIn(desk));
});

for (const [name, script, expected] of [
  ['squashed', '2s/pick/fixup/', { first: 'One', second: 'One', last: 'Three' }],
  [
    'inserted',
    '2a exec touch new && git add new && git commit -qm New',
    { first: 'One', second: 'Two', last: 'Three' },
  ],
  ['moved', '1{h;d};2G', { first: 'One', second: 'Two', last: 'Three' }],
  ['dropped', '2d', { first: 'One', last: 'Three' }],
])
  test(`git branch stays with its step when one is ${name}`, async (t) => {
    const desk = await withBranches(t);
    desk.write('book/ch2.md', step('Three', ' && git branch last'));
    desk.bash(`GIT_SEQUENCE_EDITOR="sed -i.old '${script}'" git rebase -qi --root`);
    await desk.sync();
    await desk.build();
    t.deepEqual(refsIn(desk), expected);
  });

test('the repo gets no topic branch, deleted branch or branch before the first step', async (t) => {
  const desk = new ChapterDesk(t, {});
  desk.guide = `GIT: git branch early\n\n${step('One', ' && git branch a && git branch -m a b && git switch -c topic')}`;
  desk.write('book/ch2.md', step('Two', ' && git branch c && git branch -d c && git branch -u origin/main'));
  t.regex(warned(await desk.build()), /early names no step/);
  t.deepEqual(refsIn(desk), { b: 'One' });
});

test('git branch names the step of its section, and follows an amend', async (t) => {
  const desk = await ChapterDesk.built(t, { stepsBy: 'headings' });
  desk.edit('"One"', '"One" && git branch first');
  await desk.build();
  t.deepEqual(refsIn(desk), { first: 'One' });
  desk.patterns = {};
  desk.edit('git branch first', 'git branch first && git commit --amend -m Better');
  t.regex(warned(await desk.build()), /first moves to the amended commit/);
  t.deepEqual(refsIn(desk), { first: 'Better' });
});
