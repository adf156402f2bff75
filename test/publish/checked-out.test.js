import test from 'ava';
import { ChapterDesk, PATTERNS, step } from '../support/chapters.js';
import { js, LinkedDesk, page, RECEIPT, TAX, TOTAL } from '../support/linked.js';

const add = (name) => `echo ${name} > ${name}.txt && git add -A && git commit -qm ${name}`;
const LACKS = { message: /has \w+ checked out, which lacks steps that main has/ };

for (const [kind, patterns] of Object.entries({ 'with refs': PATTERNS, 'without refs': {} }))
  for (const look of [
    'git switch -qc try main~',
    'git switch -qd main~2',
    'git switch -qc try && git reset -q --hard @~',
  ])
    test(`${look} leaves main the guide's branch, ${kind}`, async (t) => {
      const desk = await ChapterDesk.built(t, patterns);
      const head = desk.bash(`${look} && git rev-parse HEAD`);
      for (const text of ['New', 'Newer']) {
        t.deepEqual((await desk.check()).findings, []);
        t.deepEqual((await desk.sync()).written, []);
        desk.edit(text === 'New' ? 'One text' : 'New text', `${text} text`);
        t.is((await desk.build()).branch, 'main');
      }
      t.is(desk.bash('git rev-parse HEAD'), head);
    });

for (const [name, script] of Object.entries({
  'a commit of its own': `git switch -qc try main~2 && ${add('x')}`,
  'as many commits as the guide': `git switch -qc try main~ && ${add('x')}`,
  'a detached commit': `git switch -qd main~ && ${add('x')}`,
  'a renamed chapter branch': `git switch -q end-ch1 && ${add('x')} && git branch -m mine`,
  'a clone that has never built': 'git update-ref -d refs/repo-builder/base/main && git switch -qc try main~',
}))
  test(`missing steps are refused for ${name}`, async (t) => {
    const desk = await ChapterDesk.built(t);
    desk.bash(script);
    await t.throwsAsync(desk.check(), LACKS);
    await t.throwsAsync(desk.sync(), LACKS);
    await desk.assertRefuses(t, LACKS.message, { force: true });
    await desk.build({ branch: 'main' });
    t.deepEqual((await desk.check()).findings, []);
    t.is(desk.read('book/ch2.md'), step('Three'));
  });

for (const [name, script, options] of [
  ['an amend', 'git switch -qc rework && echo x > Three.txt && git commit -qa --amend -m Other'],
  ['a new step', `git switch -qc rework && ${add('x')}`],
  ['a new order', 'git switch -qc rework main~2 && git cherry-pick main main~'],
  ['a squash', 'git switch -qc rework && git reset -q --soft @~2 && git commit -qm Both'],
  ['a drop on a renamed branch', 'git branch -m rework && git reset -q --hard @~'],
  ['a drop on a named branch', 'git switch -qc rework main~', { branch: 'rework' }],
])
  test(`${name} reaches the guide from a branch that was never built`, async (t) => {
    const desk = await ChapterDesk.built(t);
    const state = () => desk.bash('git log --format="%T %s" rework');
    desk.bash(script);
    const before = state();
    await desk.sync(options);
    t.is((await desk.build()).branch, 'rework');
    t.is(state(), before);
    desk.bash('git switch -q end-ch1');
    t.is((await desk.build()).branch, 'rework');
  });

test("an untracked file on a chapter's branch has to be moved away", async (t) => {
  const desk = await ChapterDesk.built(t);
  desk.bash('git switch -q end-ch1 && echo mine > New.txt');
  desk.guide += step('New');
  t.regex((await t.throwsAsync(desk.build(), { message: /does not track: New.txt/ })).hint, /Move them away/);
  desk.bash('mv New.txt mine.txt');
  await desk.build();
  t.is(desk.read('repo/New.txt'), 'New text\n');
});

test('a linked guide keeps its steps, also after its branch is renamed', async (t) => {
  const desk = new LinkedDesk(t, { layout: 'commits', guide: page(js(TOTAL), js(TAX), js(RECEIPT)) });
  await desk.link();
  desk.bash('git switch -qc try main~');
  t.deepEqual((await desk.check()).findings, []);
  desk.bash('git branch -m main trunk');
  await t.throwsAsync(desk.sync(), { message: /try checked out, which lacks steps that trunk has/ });
});
