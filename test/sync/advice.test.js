// A repo that is older than the guide is no edit, and the commands that a message names lead to a good state.
import test from 'ava';
import { BIN, Desk } from '../support/desk.js';

const step = (name, path, text, more = '') =>
  `## ${name}\n\n\`\`\`js title="${path}"\n${text}\n\`\`\`\n\nGIT: \`git add -A && git commit -m "${name}"${more}\`\n\n`;
const A = 'port(3000);\none();\ntwo();\nthree();\nend();';
const GUIDE = step('One', 'a.js', A) + step('Two', 'b.js', 'b();');
const THREE = step('Three', 'c.js', 'c();');
const STALE = { repo: '../stale' };

const save = (desk) => desk.bash('git add -A && git commit -qm Guide', 'book');

async function published(t, guide = GUIDE) {
  const desk = new Desk(t);
  desk.guide = guide;
  await desk.build();
  desk.bash('git init -q book && git clone -q --no-local repo stale', '.');
  save(desk);
  return desk;
}

async function edit(desk, from, to, more) {
  desk.guide = desk.guide.replace(from, to);
  await desk.build(more);
  save(desk);
}

/** Runs the commands that a hint names first, as they are printed. */
function follow(desk, hint) {
  const [first] = /(?:git|repo-builder) .*?(?=\. [A-Z]|, which|$)/.exec(hint);
  for (const command of first.split(', then '))
    desk.bash(command.replace(/^repo-builder/, `"${process.execPath}" "${BIN}"`), 'book');
}

const refusal = async (t, work) => (await t.throwsAsync(work)).hint;

async function assertHas(t, desk, words, more) {
  t.deepEqual((await desk.check(more)).findings, []);
  for (const word of words) t.true(desk.guide.includes(word), word);
}

const AMEND = 'git commit -qa --amend --no-edit';
for (const [name, script, word, guide] of [
  ['a new commit', 'echo "x();" > x.js && git add . && git commit -qm Extra', 'x();'],
  ['an amend', `echo "mine();" > b.js && ${AMEND}`, 'mine();'],
  ['an amend of the edited file', `sed -i.bak s/end/mine/ a.js && ${AMEND}`, 'mine();', step('One', 'a.js', A)],
  [
    'an amend with no reflog',
    `sed -i.bak s/end/mine/ a.js && ${AMEND} && rm -r .git/logs`,
    'mine();',
    step('One', 'a.js', A),
  ],
])
  test.serial(`${name} in a stale clone merges with the guide's newer edit`, async (t) => {
    const desk = await published(t, guide);
    await edit(desk, '3000', '4000');
    desk.bash(script, 'stale');
    follow(desk, await refusal(t, desk.build(STALE)));
    await desk.build(STALE);
    await assertHas(t, desk, ['4000', word], STALE);
  });

test.serial('a commit in a stale clone keeps a step that was added since', async (t) => {
  const desk = await published(t);
  await edit(desk, /$/, THREE);
  desk.bash('echo "x();" > x.js && git add . && git commit -qm Extra', 'stale');
  await desk.sync(STALE);
  await desk.build(STALE);
  await assertHas(t, desk, ['c();', 'x();'], STALE);
});

test.serial('a commit in a stale clone does not bring back a step that was dropped since', async (t) => {
  const desk = await published(t, GUIDE + THREE);
  await edit(desk, THREE, '');
  desk.bash('echo "x();" > x.js && git add . && git commit -qm Extra', 'stale');
  await desk.sync(STALE);
  await desk.build(STALE);
  t.deepEqual(desk.messages('stale'), ['One', 'Two', 'Extra']);
});

for (const command of ['sync', 'check'])
  test.serial(`${command} leads a clone that is behind a rewrite to the same commits`, async (t) => {
    const desk = await published(t);
    await edit(desk, '3000', '4000');
    follow(desk, command === 'sync' ? await refusal(t, desk.sync(STALE)) : (await desk.check(STALE)).findings[0].mend);
    t.deepEqual(desk.log('stale'), desk.log());
  });

for (const own of ['true', 'echo "x();" > x.js && git add . && git commit -qm Extra'])
  test.serial(`a pull that merges is refused, with a way out, after: ${own}`, async (t) => {
    const desk = await published(t, step('Zero', 'z.js', 'z();') + GUIDE);
    await edit(desk, '3000', '4000');
    desk.bash(`${own} && git pull -q --no-rebase -X theirs`, 'stale');
    follow(desk, await refusal(t, desk.sync(STALE)));
    await assertHas(t, desk, ['4000'], STALE);
    t.deepEqual(desk.messages('stale'), ['Zero', 'One', 'Two', ...(own === 'true' ? [] : ['Extra'])]);
  });

for (const [name, script] of Object.entries({
  'left as it is': 'true',
  'committed with its markers': 'git commit -qam Merge',
  'settled for the other side': 'git checkout -q --theirs guide.md.lock && git commit -qam Merge',
  'settled hunk by hunk': `sed -i.bak -e '/^=======/,/^>>>>>>>/d' -e '/^<<<<<<</d' guide.md.lock`,
}))
  test.serial(`a conflict in the lock that is ${name} costs no edit`, async (t) => {
    const desk = await published(t);
    desk.bash('git switch -qc other', 'book');
    await edit(desk, 'b();', 'theirs();', STALE);
    desk.bash('git switch -q main', 'book');
    await edit(desk, '3000', '4000');
    desk.bash(`! git merge -q other; ${script}`, 'book');
    if (desk.read('book/guide.md.lock').includes('<<<<<<<')) follow(desk, await refusal(t, desk.check()));
    else await desk.sync();
    await desk.build();
    await assertHas(t, desk, ['4000', 'theirs();']);
  });

test.serial("a linked guide's lock in conflict takes the side that the repo comes from", async (t) => {
  const desk = await published(t);
  await desk.link({ force: true });
  save(desk);
  desk.bash('git switch -qc other', 'book');
  await edit(desk, 'b();', 'b(theirs);', STALE);
  desk.bash('git switch -q main', 'book');
  await edit(desk, '3000', '4000');
  desk.bash('! git merge -q other', 'book');
  follow(desk, await refusal(t, desk.check(STALE)));
  await desk.build(STALE);
  await assertHas(t, desk, ['4000', 'theirs'], STALE);
});

for (const [name, from, to] of [
  ['an edit', '3000', '4000'],
  ['a new step', /$/, THREE],
]) {
  test.serial(`a revert of ${name} in the guide reaches the repo`, async (t) => {
    const desk = await published(t);
    await edit(desk, from, to);
    desk.bash('git revert --no-edit HEAD', 'book');
    await desk.sync();
    t.is(desk.guide, GUIDE);
    await desk.build();
    t.deepEqual(desk.shape(), desk.shape('stale'));
  });

  test.serial(`a branch with ${name} for another version of the guide is refused`, async (t) => {
    const desk = await published(t);
    desk.bash('git switch -qc v2 && git -C ../repo switch -qc v2', 'book');
    await edit(desk, from, to);
    desk.bash('git switch -q main', 'book');
    await t.throwsAsync(desk.build(), { message: /another version/ });
    follow(desk, await refusal(t, desk.sync()));
    t.is(desk.guide, GUIDE);
  });

  test.serial(`a reset of ${name} in the repo reaches the guide`, async (t) => {
    const desk = await published(t);
    const old = desk.log().at(-1).id;
    await edit(desk, from, to);
    desk.bash(`git reset -q --hard ${old}`);
    await desk.sync();
    await desk.build();
    t.deepEqual(desk.shape(), desk.shape('stale'));
  });
}

test.serial('an amend back to older text in an up-to-date clone is an edit', async (t) => {
  const desk = await published(t);
  await edit(desk, 'b();', 'newer();');
  desk.bash(`git clone -q --no-local repo fresh && cd fresh && printf 'b();\nc();\n' > b.js && ${AMEND}`, '.');
  await desk.sync({ repo: '../fresh' });
  await assertHas(t, desk, ['b();\nc();'], { repo: '../fresh' });
});

test.serial(
  'until leaves the lock whole, here and for another repo, and later commits keep their authors',
  async (t) => {
    const desk = await published(t);
    desk.bash('echo c > c.js && git add . && git commit -qm Three --author "Other <other@example.com>"');
    await desk.sync();
    const [lock, log] = [desk.read('book/guide.md.lock'), desk.log()];
    await desk.build({ until: 1, repo: '../look' });
    await desk.build({ until: 1 });
    t.is(desk.read('book/guide.md.lock'), lock);
    follow(desk, await refusal(t, desk.sync()));
    t.deepEqual(desk.log(), log);
    await desk.build({ until: 1 });
    desk.bash(`echo "more();" >> a.js && ${AMEND}`);
    await desk.sync();
    await desk.build();
    await assertHas(t, desk, ['more();', 'b();']);
    t.is(desk.bash('git log -1 --format=%an'), 'Other\n');
  },
);

test.serial('a build names the tags that it takes from another branch', async (t) => {
  const desk = await published(t, step('One', 'a.js', A, ' && git tag step-1'));
  desk.bash('git branch v2');
  desk.guide = desk.guide.replace('3000', '4000');
  t.regex((await desk.build({ branch: 'v2' })).warnings[0].message, /from the branch main: step-1/);
});

for (const own of ['true', 'echo "x();" > x.js && git add . && git commit -qm Extra'])
  test.serial(`a second guide follows a rebuild of the first, after: ${own}`, async (t) => {
    const desk = await published(t, step('One', 'a.js', A, ' && git tag part-1'));
    const second = { guide: 'more.md', branch: 'more', from: 'part-1' };
    desk.write('book/more.md', THREE);
    await desk.build(second);
    desk.bash(`git switch -q more && ${own} && git switch -q main`);
    await edit(desk, '3000', '4000');
    follow(desk, await refusal(t, desk.sync(second)));
    t.deepEqual((await desk.check(second)).findings, []);
    t.regex(desk.files('more')['a.js'], /4000/);
  });

test.serial('a new first chapter keeps the lock and the assets', async (t) => {
  const desk = new Desk(t, 'ch1.md');
  desk.bash(`git init -q repo && cd repo && printf '\\0\\1' > a.bin && git add . && git commit -qm One`, '.');
  await desk.sync();
  desk.write('book/ch0.md', '# Preface\n');
  desk.guide += `\n${THREE}`;
  await desk.build({ guide: 'ch*.md' });
  t.deepEqual(Object.keys(desk.files()), ['a.bin', 'c.js']);
  t.false(desk.exists('book/ch0.md.lock'));
});
