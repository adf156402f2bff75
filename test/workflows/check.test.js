import fs from 'node:fs';
import test from 'ava';
import { check, Problem } from '../../dist/lib/index.js';
import { Desk } from '../support/desk.js';
import { fence, lineOf, listing, marker, session } from '../support/markdown.js';

const lines = (name) => [1, 2, 3, 4, 5, 6].map((n) => `${name} ${n}\n`).join('');
const STEPS = {
  One: listing('a.txt', lines('a')),
  Two: listing('b.txt', lines('b')),
  Three: fence('diff file=a.txt', ' a 6\n+a 7\n') + session('mv a.txt moved.txt'),
  Four: listing('c.txt', lines('c')),
  Five: session('cp moved.txt copy.txt'),
};
const guideOf = (...names) => names.map((name) => STEPS[name] + marker(name)).join('');
const GUIDE = guideOf(...Object.keys(STEPS));

async function builtDesk(t) {
  const desk = new Desk(t);
  desk.guide = GUIDE;
  desk.config = { guide: 'guide.md', repo: '../repo' };
  await desk.build();
  return desk;
}

const git = (script) => (desk) => desk.bash(script);
const edit = (from, to) => (desk) => (desk.guide = desk.guide.replace(from, to));
const rebase = (todo) => `GIT_SEQUENCE_EDITOR="perl -0pi -e '${todo}'" git rebase -q -i --root`;
const amend = (step, script) =>
  `${rebase(`s/pick(?=.* ${step}$)/edit/m`)}; ${script}; git add -A; git commit -q --amend --no-edit; git rebase --continue`;
const replaceIn = (file, from, to) => `perl -pi -e 's/${from}/${to}/' ${file}`;
const [SYNC, BUILD] = ['repo-builder sync', 'repo-builder build'];

/** A name, the changes, and each finding: its kind, its side, the text on its line, and its mend. */
const DRIFTS = [
  ['a new commit', [git('echo x > x; git add x; git commit -qm New')], ['step', 'repo', '"Five"', SYNC]],
  ['an amended file', [git(amend('Two', replaceIn('b.txt', 'b 2', 'B')))], ['file', 'repo', 'file="b.txt"', SYNC]],
  ['a file added by an amend', [git(amend('Two', 'echo x > x'))], ['file', 'repo', '"Two"', SYNC]],
  ['a changed mode', [git(amend('Two', 'chmod +x b.txt'))], ['file', 'repo', 'file="b.txt"', SYNC]],
  ['a reworded commit', [git('git commit -q --amend -m Better')], ['message', 'repo', '"Five"', SYNC]],
  ['a dropped commit', [git(rebase('s/.* Two\\n//'))], ['step', 'repo', '"Two"', SYNC]],
  ['a reset', [git('git reset -q --hard HEAD~')], ['step', 'repo', '"Five"', SYNC]],
  ['a revert', [git('git revert --no-edit HEAD~')], ['step', 'repo', '"Five"', SYNC]],
  ['a squash', [git(rebase('s/pick(?=.* Two$)/fixup/m'))], ['step', 'repo', '"Two"', SYNC]],
  [
    'a split',
    [
      git(
        `${rebase('s/pick(?=.* Four$)/edit/m')}; head -3 c.txt > half; mv half c.txt; git commit -qa --amend -m Half; git checkout main c.txt; git commit -qm Four; git rebase --continue`,
      ),
    ],
    ['step', 'repo', '"Four"', SYNC],
  ],
  ['swapped commits', [git(rebase('s/(.* Three\\n)(.* Four\\n)/\\$2\\$1/'))], ['order', 'repo', '"Three"', SYNC]],
  [
    'an inserted commit',
    [
      git(
        `${rebase('s/pick(?=.* One$)/edit/m')}; echo x > x; git add x; git commit -qm Between; git rebase --continue`,
      ),
    ],
    ['step', 'repo', '"One"', SYNC],
  ],
  [
    'a merge',
    [
      git(
        'git switch -qc side HEAD~; echo x > x; git add x; git commit -qm Side; git switch -q main; git merge -q side',
      ),
    ],
    ['step', 'repo', '"Five"', SYNC],
  ],
  ['a tag in the repo', [git('git tag v1 HEAD~3')], ['tags', 'repo', '"Two"', SYNC]],
  [
    'an edit to a file that is later patched, moved and copied',
    [edit('a 1', 'A')],
    ['file', 'guide', 'file="a.txt"', BUILD],
  ],
  ['an edited diff', [edit('+a 7', '+a seven')], ['file', 'guide', 'diff file', BUILD]],
  ['an edited message', [edit('"Two"', '"Second"')], ['message', 'guide', '"Second"', BUILD]],
  ['a new block', [edit(STEPS.Two, STEPS.Two + listing('x', 'x\n'))], ['file', 'guide', 'file="x"', BUILD]],
  ['a new step', [edit(STEPS.Two, listing('x', 'x\n') + marker('New') + STEPS.Two)], ['step', 'guide', '"New"', BUILD]],
  ['a removed step', [edit(guideOf('Two'), '')], ['step', 'guide', '"One"', BUILD]],
  ['a removed marker', [edit(marker('One'), '')], ['step', 'guide', '"Two"', BUILD]],
  [
    'a new marker',
    [edit(session('mv a.txt moved.txt'), marker('Patch') + session('mv a.txt moved.txt'))],
    ['step', 'guide', '"Three"', BUILD],
  ],
  ['swapped steps', [edit(guideOf('Three', 'Four'), guideOf('Four', 'Three'))], ['order', 'guide', '"Four"', BUILD]],
  [
    'a tag in the guide',
    [edit(marker('Two'), marker('Two') + session('git tag v1'))],
    ['tags', 'guide', '"Two"', BUILD],
  ],
  [
    'one file on both sides',
    [edit('b 1', 'guide'), git(amend('Two', replaceIn('b.txt', 'b 6', 'repo')))],
    ['file', 'both', 'file="b.txt"', `${SYNC}, then ${BUILD}`],
  ],
  [
    'a file on each side',
    [edit('b 1', 'guide'), git(amend('Four', replaceIn('c.txt', 'c 6', 'repo')))],
    ['file', 'guide', 'file="b.txt"', `${SYNC}, then ${BUILD}`],
    ['file', 'repo', 'file="c.txt"', SYNC],
  ],
];

/** The line with this text. A message in quotes stands for its step, which is named by its first block or command. */
function lineIn(guide, text) {
  const line = lineOf(guide, text);
  if (!text.startsWith('"')) return line;
  const above = guide.split('\n').slice(0, line - 1);
  const start = above.findLastIndex((other) => other.startsWith('GIT:'));
  return above.findIndex((other, at) => at > start && /file=|^\$ (mv|cp)/.test(other)) + 1;
}

for (const [name, changes, ...expected] of DRIFTS) {
  test.serial(`reported once, and mended as told: ${name}`, async (t) => {
    const desk = await builtDesk(t);
    for (const change of changes) change(desk);
    const before = desk.snapshot();
    const { findings } = await desk.check({ guide: undefined, repo: undefined });
    t.deepEqual(desk.snapshot(), before);
    t.deepEqual(
      findings.map(({ kind, side, place, mend }) => [kind, side, place.line, mend]),
      expected.map(([kind, side, text, mend]) => [kind, side, lineIn(desk.guide, text), mend]),
    );
    for (const [, command] of findings[0].mend.matchAll(/repo-builder (\w+)/g)) await desk[command]();
    t.deepEqual((await desk.check()).findings, []);
  });
}

test('prose, new commit ids, uncommitted files and other branches are no drift', async (t) => {
  const desk = await builtDesk(t);
  desk.guide = `# Title\n\nProse.\n\n${GUIDE}`;
  desk.bash('GIT_COMMITTER_NAME=Other git rebase -q -f --root; git branch other HEAD~2; echo x > b.txt; git gc -q');
  t.like(await desk.check(), { ok: true, steps: 5 });
});

test('with no lock there is no side, and the mend chooses one', async (t) => {
  const desk = await builtDesk(t);
  fs.rmSync(desk.path('book/guide.md.lock'));
  edit('b 1', 'B')(desk);
  const { findings } = await check({ cwd: desk.path('book') });
  t.like(findings, [{ side: 'unknown', path: 'b.txt', diff: '--- guide\n+++ repo\n@@ -1,2 +1,2 @@\n-B\n+b 1\n b 2' }]);
  t.regex(findings[0].mend, /^repo-builder sync --prefer repo, or repo-builder build --force/);
});

test('where the guide is committed on its own branch, the mend is not a build', async (t) => {
  const desk = new Desk(t);
  desk.guide = GUIDE;
  desk.bash('git init -q', 'book');
  await desk.build({ repo: '.' });
  desk.bash('git add -A; git commit -qm "Add the guide"', 'book');
  t.true((await desk.check({ repo: '.' })).ok);
  edit('b 1', 'B')(desk);
  t.regex((await desk.check({ repo: '.' })).findings[0].mend, /^git rebase -i/);
});

test('guideOnly finds a fault with no repo, and says what it could not check', async (t) => {
  const desk = new Desk(t);
  desk.guide = GUIDE;
  t.like(await desk.check({ guideOnly: true }), { ok: true, steps: 5, warnings: [] });
  desk.guide = GUIDE + session('mv missing there') + marker('Six');
  const { place } = await t.throwsAsync(desk.check({ guideOnly: true }), { instanceOf: Problem });
  t.is(place.line, lineOf(desk.guide, 'mv missing'));

  desk.guide = GUIDE + session('generate', 'mv missing there') + marker('Six');
  const { warnings } = await desk.check({ guideOnly: true });
  t.regex(warnings[0].message, /need a decision on: generate/);
  t.regex(warnings[1].message, /could not check the files from step 6 on/);
  t.regex(warnings[1].detail, new RegExp(`guide.md:${lineOf(desk.guide, 'mv missing')}: missing`));
});

/** Two chapters and an asset in book/docs/, with all of it staged. */
async function stagedDesk(t) {
  const desk = new Desk(t);
  desk.write('book/docs/ch1.md', `${STEPS.One}<!-- repo-builder: file=logo.bin asset=logo.bin -->\n\n${marker('One')}`);
  desk.write('book/docs/ch1.md.assets/logo.bin', '\0one');
  desk.write('book/docs/ch2.md', guideOf('Two'));
  desk.write('book/docs/.repo-builderrc', 'guide: ch*.md\nrepo: ../../repo\n');
  await desk.build({ cwd: desk.path('book/docs'), guide: undefined, repo: undefined });
  desk.bash('git init -q; git add -A', 'book');
  desk.judge = async (more) => (await check({ cwd: desk.path('book/docs'), ...more })).ok;
  return desk;
}

const STAGED_EDITS = {
  'a chapter': replaceIn('ch2.md', 'b 1', 'B'),
  'a new chapter': `printf '%s' '${guideOf('Four')}' > ch10.md`,
  'a removed chapter': 'rm ch2.md',
  'an asset': 'echo two >> ch1.md.assets/logo.bin',
  'the config': 'echo "guide: ch1.md\nrepo: ../../repo" > .repo-builderrc',
};

for (const [name, script] of Object.entries(STAGED_EDITS)) {
  test.serial(`staged judges the index and not the disk: ${name}`, async (t) => {
    const desk = await stagedDesk(t);
    desk.bash(`cp -R . ../../saved; ${script}`, 'book/docs');
    t.deepEqual([await desk.judge(), await desk.judge({ staged: true })], [false, true]);
    desk.bash('git add -A; rm -f ch10.md; cp -R ../../saved/. .', 'book/docs');
    t.deepEqual([await desk.judge(), await desk.judge({ staged: true })], [true, false]);
    t.false(await desk.judge({ staged: true, cwd: desk.path('book'), config: 'docs/.repo-builderrc' }));
  });
}

test('file names from a hook runner never stand for the whole guide', async (t) => {
  const desk = await stagedDesk(t);
  desk.write('book/docs/README.md', guideOf('Four'));
  const passed = [
    ['ch2.md'],
    ['ch2.md', 'README.md'],
    ['README.md'],
    ['ch1.md.lock'],
    ['.repo-builderrc'],
    ['ch1.md.assets/logo.bin'],
  ];
  for (const guide of passed)
    for (const staged of [false, true])
      t.like(await check({ cwd: desk.path('book/docs'), guide, staged }), { ok: true, steps: 2 }, `${guide} ${staged}`);
  t.false(await desk.judge({ guide: 'README.md', repo: '../../repo' }));
});
