// What others do to the files while a command runs, and what kind of files they are.
import fs from 'node:fs';
import test from 'ava';
import { Desk } from '../support/desk.js';
import { underFault } from '../support/faults.js';
import { marker } from '../support/markdown.js';
import { assertSound, assertStops, built, edit, REFUSED, step, THREE } from '../support/rebuilding.js';

const AMEND = 'echo C > c.txt; git commit -qa --amend --no-edit';

/** Options that do something after the command has read everything, and before it writes. */
const midway = (deed) => ({ onProgress: (activity) => /^(Merging|Writing)/.test(activity) && deed() });

for (const command of ['build', 'sync']) {
  const prepare = async (t) => {
    const desk = await built(t);
    if (command === 'build') edit(desk, '\nb\n', '\nB\n');
    else desk.bash(AMEND);
    return desk;
  };

  test.serial(`a guide saved during ${command} is noticed`, async (t) => {
    const desk = await prepare(t);
    const [log, lock, saved] = [desk.log(), desk.read('book/guide.md.lock'), `${desk.guide}More prose.\n`];
    await t.throwsAsync(desk[command](midway(() => (desk.guide = saved))), { ...REFUSED, message: /saved while/ });
    t.deepEqual([desk.log(), desk.read('book/guide.md.lock'), desk.guide], [log, lock, saved]);
    t.deepEqual(fs.readdirSync(desk.path('book')), ['guide.md', 'guide.md.lock']);
    await desk[command]();
    t.true((await desk.check()).ok);
  });

  test.serial(`a branch moved during ${command} is noticed`, async (t) => {
    const desk = await prepare(t);
    const before = desk.snapshot('book');
    const commit = () => desk.bash('echo mine > b.txt; git commit -qam Mine');
    await t.throwsAsync(desk[command](midway(commit)), { ...REFUSED, message: /branch main moved/ });
    t.is(desk.messages().at(-1), 'Mine');
    t.deepEqual(desk.snapshot('book'), before);
    assertSound(t, desk);
  });

  test.serial(`a read-only guide folder stops ${command} with the file's name`, async (t) => {
    const desk = await prepare(t);
    const [log, before] = [desk.log(), desk.snapshot('book')];
    const { error } = await underFault({ folder: desk.path('book'), fault: 'readOnly', at: 1, sparesGit: true }, () =>
      desk[command](),
    );
    t.regex(error.message, /^cannot write .*guide\.md(\.lock)?: the file system is read-only/);
    t.deepEqual([desk.log(), desk.snapshot('book')], [log, before]);
    assertSound(t, desk);
  });
}

test.serial('a read-only repo costs sync only a warning', async (t) => {
  const desk = await built(t);
  desk.bash(AMEND);
  const sync = async () => t.regex((await desk.sync()).warnings[0].message, /could not be marked/);
  t.is((await underFault({ folder: desk.path('repo'), fault: 'readOnly', at: 'start' }, sync)).error, undefined);
  t.true((await desk.check()).ok);
});

test.serial('a tag made during a build is not overwritten', async (t) => {
  const desk = await built(t);
  desk.guide += 'GIT: git tag v1\n';
  await t.throwsAsync(desk.build(midway(() => desk.bash('git tag v1 HEAD~'))), { message: /tag v1 moved/ });
  t.is(desk.bash('git describe --tags HEAD~'), 'v1\n');
});

test.serial('a guide and a lock that are symlinks stay so, and keep their modes', async (t) => {
  const desk = await built(t);
  desk.bash('mkdir ../real; mv guide.md* ../real; chmod 640 ../real/*; ln -s ../real/* .', 'book');
  desk.bash(AMEND);
  await desk.sync();
  for (const name of ['guide.md', 'guide.md.lock']) {
    t.true(fs.lstatSync(desk.path(`book/${name}`)).isSymbolicLink());
    t.is(fs.statSync(desk.path(`real/${name}`)).mode & 0o777, 0o640);
  }
  t.regex(desk.read('real/guide.md'), /^C$/m);
});

test.serial('a missing asset is named, with its block and the way out', async (t) => {
  const desk = new Desk(t);
  desk.guide = `${step('a')}<!-- repo-builder: file=logo.png asset=logo.png -->\n\n${marker('Logo')}`;
  const error = await assertStops(t, desk, () => desk.build(), { message: /guide.md.assets\/logo.png is missing/ });
  t.like(error, { exitCode: 2, place: { file: 'guide.md', line: 7 } });
  t.regex(error.hint, /Restore it/);
});

test.serial('a guide that is a pipe is refused, not waited for', async (t) => {
  const desk = new Desk(t);
  desk.bash('mkfifo guide.md', 'book');
  await t.throwsAsync(desk.build(), { message: /pipe or a device/ });
});

test.serial("a folder with other people's files is not made a repo", async (t) => {
  const desk = new Desk(t);
  desk.guide = THREE;
  desk.write('repo/notes.txt', 'mine\n');
  await assertStops(t, desk, () => desk.build({ force: true }), { ...REFUSED, message: /no git repo/ });
});

test.serial('an asset saved during a build is noticed', async (t) => {
  const desk = await built(t);
  desk.guide += `<!-- repo-builder: file=logo.png asset=logo.png -->\n\n${marker('Logo')}`;
  const save = (content) => desk.write('book/guide.md.assets/logo.png', content);
  save('old');
  await t.throwsAsync(desk.build(midway(() => save('new'))), { ...REFUSED, message: /saved while/ });
  t.false(desk.exists('repo/logo.png'));
});
