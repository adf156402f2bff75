import fs from 'node:fs';
import test from 'ava';
import { Desk } from '../support/desk.js';
import { atEveryWrite, stateOf } from '../support/every-write.js';
import { underFault } from '../support/faults.js';
import { listing, marker } from '../support/markdown.js';

const CHAPTERS = { guide: 'ch*.md' };

/** Two chapters and an asset that the repo has all changed, and a new asset. */
async function deskToSync(t) {
  const desk = new Desk(t);
  desk.write('book/ch1.md', `# One\n\n${listing('a.txt', 'a\n')}${marker('One')}`);
  desk.write('book/ch2.md', `# Two\n\n${listing('b.txt', 'b\n')}${marker('Two')}`);
  await desk.build(CHAPTERS);
  desk.bash(`printf '\\0old' > logo.bin; git add .; git commit -qm Logo`);
  await desk.sync(CHAPTERS);
  desk.bash(`
    git checkout -q --orphan again; git rm -rqf .
    echo A > a.txt; git add .; git commit -qm One
    echo B > b.txt; git add .; git commit -qm Two
    printf '\\0new' > logo.bin; printf '\\0icon' > icon.bin; git add .; git commit -qm Logo
    git branch -M main; git gc -q`);
  return desk;
}

/** Lets a sync die just before it puts this file in place. */
async function dieBefore(desk, file) {
  const how = { folder: desk.path('book'), fault: 'death' };
  const before = (name, path) => {
    if (name === 'rename' && path === desk.path(`book/${file}`)) how.isDead = true;
    if (how.isDead) throw Object.assign(new Error('dead'), { code: 'EDEAD', syscall: name });
  };
  const { error } = await underFault({ folder: how.folder, before }, () => desk.sync(CHAPTERS));
  if (!error) throw new Error(`sync did not write ${file}`);
}

const draftsIn = (desk) => Object.keys(stateOf(desk.folder)).filter((path) => /repo-builder-new|journal/.test(path));

test.serial('a sync of two chapters with assets', async (t) => {
  const desk = await deskToSync(t);
  const inBook = (state) =>
    JSON.stringify(Object.entries(state).filter(([path]) => /^book\/[^.]/.test(path) && !/\/\./.test(path)));
  await atEveryWrite(t, desk, {
    run: () => desk.sync(CHAPTERS),
    args: ['sync', 'ch*.md', '--repo', '../repo'],
    judge: async () => {
      t.deepEqual(desk.shape(await desk.buildAlone(CHAPTERS)), desk.shape());
      desk.bash('rm -r copy0', '.');
    },
    meanwhile: async ({ label, fault, state, old, done }) => {
      if ([old, done].map(inBook).includes(inBook(state))) return;
      t.true(/death|kill/.test(fault), `${label} left a mixture`);
      await t.throwsAsync(desk.check(CHAPTERS), { message: /interrupted sync/ }, label);
    },
  });
});

test.serial('a sync that writes a new guide', async (t) => {
  const desk = new Desk(t);
  desk.bash(`git init -q --template= repo; cd repo; echo a > a; printf '\\0' > b; git add .; git commit -qm One`, '.');
  await atEveryWrite(t, desk, {
    run: () => desk.sync(),
    args: ['sync', 'guide.md', '--repo', '../repo'],
    judge: async () => t.true((await desk.check()).ok),
  });
});

test.serial('drafts go even where the next run has other things to write', async (t) => {
  const desk = await deskToSync(t);
  await dieBefore(desk, '.ch1.md.lock.journal');
  t.true(draftsIn(desk).length > 3);
  desk.bash('git reset -q --hard refs/repo-builder/base/main');
  await desk.sync(CHAPTERS);
  t.deepEqual(draftsIn(desk), []);
});

test.serial('an edit made after a kill is kept, and merged', async (t) => {
  const desk = await deskToSync(t);
  await dieBefore(desk, 'ch1.md');
  fs.appendFileSync(desk.path('book/ch1.md'), 'More prose.\n');
  await desk.sync(CHAPTERS);
  t.regex(desk.read('book/ch1.md'), /^A\n[^]*More prose/m);
  t.deepEqual(draftsIn(desk), []);
  t.true((await desk.check(CHAPTERS)).ok);
});

test.serial('an edit to the one chapter that a killed sync had not written loses neither text', async (t) => {
  const desk = await deskToSync(t);
  await dieBefore(desk, 'ch2.md');
  fs.appendFileSync(desk.path('book/ch2.md'), 'More prose.\n');
  const { hint, exitCode } = await t.throwsAsync(desk.sync(CHAPTERS), { message: /edited after an interrupted sync/ });
  t.is(exitCode, 1);
  t.regex(desk.read('book/ch2.md'), /More prose/);
  const [, draft] = /is in (.*)\. Make/.exec(hint);
  fs.appendFileSync(draft, 'More prose.\n');
  fs.renameSync(draft, desk.path('book/ch2.md'));
  await desk.sync(CHAPTERS);
  t.deepEqual(draftsIn(desk), []);
  t.true((await desk.check(CHAPTERS)).ok);
});
