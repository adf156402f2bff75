// A history or a lock from a stranger.
import fs from 'node:fs';
import test from 'ava';
import { plain } from '../../dist/lib/cli/terminal.js';
import { Desk } from '../support/desk.js';
import { marker, session } from '../support/markdown.js';
import { assertSound, assertStops, built, edit, step } from '../support/rebuilding.js';

/** Commits a tree that git itself would not make. Entries are [mode, name, id]. */
function commitTree(desk, entries) {
  const rows = entries.flatMap(([mode, name, id]) => [Buffer.from(`${mode} ${name}\0`), Buffer.from(id, 'hex')]);
  desk.write('tree', Buffer.concat(rows));
  desk.bash('git update-ref HEAD $(git commit-tree -p HEAD -m Odd $(git hash-object -wt tree --literally ../tree))');
}

function changeLock(desk, change) {
  const lock = JSON.parse(desk.read('book/guide.md.lock'));
  change(lock);
  desk.write('book/guide.md.lock', JSON.stringify(lock));
}

test('a tree entry that could leave its folder stops every command', async (t) => {
  const desk = await built(t);
  const { id, tree } = desk.log().at(-1);
  for (const name of ['..', '.git', '.GIT', 'git~1', '.git ', '.g\u200Cit', '../book', '.']) {
    desk.bash(`git update-ref HEAD ${id}`);
    commitTree(desk, [['40000', name, tree]]);
    for (const command of [() => desk.sync(), () => desk.check(), () => desk.build({ force: true })])
      await assertStops(t, desk, command, { message: /could reach outside its folder/ });
  }
});

test('a tree with a symlink and a folder of one name is refused', async (t) => {
  const desk = await built(t);
  const link = desk.bash('printf ../book | git hash-object -w --stdin').trim();
  commitTree(desk, [
    ['120000', 'out', link],
    ['40000', 'out', desk.log()[0].tree],
  ]);
  await assertStops(t, desk, () => desk.sync(), { message: /holds "out" twice/ });
});

test('a symlink that becomes a folder is never written or deleted through', async (t) => {
  const desk = await built(t, step('a'));
  desk.write('outside/x', 'precious\n');
  desk.bash(`ln -s '${desk.path('outside')}' out; git add .; git commit -qm Link
    rm out; mkdir out; echo theirs > out/x; git add -A; git commit -qm Folder`);
  await desk.sync();
  const before = desk.snapshot('outside');
  for (const until of [2, 3, 2, 1]) {
    await desk.build({ until, force: true });
    assertSound(t, desk);
  }
  t.deepEqual(desk.snapshot('outside'), before);
});

test('sync writes no asset through a symlink in the assets folder', async (t) => {
  const desk = await built(t, step('a'));
  desk.write('outside/x', 'precious\n');
  desk.bash(`printf '\\0' > logo.bin; git add .; git commit -qm Logo`);
  const asset = (await desk.sync({ dryRun: true })).written.find((path) => path.endsWith('logo.bin'));
  desk.bash(`mkdir guide.md.assets; ln -s ../../outside/x ${asset}`, 'book');
  await assertStops(t, desk, () => desk.sync(), { message: /outside the assets folder/ });
});

test('a new guide does not write its lock through a symlink to another kind of file', async (t) => {
  const desk = await built(t, step('a'));
  desk.write('outside/x', 'precious\n');
  desk.bash('ln -s ../outside/x new.md.lock', 'book');
  await assertStops(t, desk, () => desk.sync({ guide: 'new.md' }), { message: /lock is damaged/ });
});

test("a lock's paths stay inside the project", async (t) => {
  const desk = await built(t);
  const good = desk.read('book/guide.md.lock');
  for (const path of ['../x', '/x', 'a/../../x', '.git/hooks/pre-commit', 'a/.GIT/x']) {
    const changes = [`100755 ${'1'.repeat(40)} ${path}`];
    for (const more of [
      (lock) => (lock.steps[0].changes = changes),
      (lock) => (lock.commands = [{ command: 'x', folder: '', changes }]),
    ]) {
      desk.write('book/guide.md.lock', good);
      changeLock(desk, more);
      await t.throwsAsync(desk.build({ force: true }), {
        message: /lock is damaged at "(steps|commands).0.changes.0"/,
      });
    }
  }
});

test('a recorded file below a symlink does not reach the real disk through it', async (t) => {
  const desk = new Desk(t);
  fs.mkdirSync(desk.path('outside'));
  desk.config = { commands: { sh: 'run' } };
  desk.guide = session(`ln -s ${desk.path('outside')} out`, 'sh -c "echo x > made"') + marker('One') + step('b');
  await desk.build();
  changeLock(desk, ({ commands: [{ changes }] }) => changes.push(changes[0].replace(/made$/, 'out/x')));
  desk.guide += session('sh -c "echo y > more"') + marker('More');
  await desk.build({ force: true });
  t.deepEqual(fs.readdirSync(desk.path('outside')), []);
});

test("a lock cannot pass off another commit as a step, or spoil a commit's author", async (t) => {
  const desk = await built(t, step('a') + step('b'));
  const other = desk.bash('git commit-tree -p HEAD~ -m b HEAD~^{tree}; git branch second HEAD~').trim();
  changeLock(desk, ({ steps }) => Object.assign(steps[1], { commit: other, author: 'no <address' }));
  await desk.build({ branch: 'second' });
  t.deepEqual(desk.shape('repo', 'second'), desk.shape());
  assertSound(t, desk);
});

test('messages, names and content reach neither the terminal nor a CI log as commands', async (t) => {
  const desk = await built(t);
  const nasty = '\x1b]0;title\x07\x1b[2J\x9b1m\r::error::forged ##[error]forged \u202E';
  desk.write('message', `::warning::forged ${nasty}\n\n::stop-commands::forged\n`);
  desk.write(`repo/${nasty}`, 'x\n');
  desk.write('repo/c.txt', `${nasty}\n::error::forged\n`);
  desk.bash('git add .; git commit -q --amend -F ../message');
  edit(desk, '\na\n', '\nA\n');
  for (const args of [
    ['check'],
    ['check', '--format', 'github'],
    ['sync', '--dry-run'],
    ['sync', '--json'],
    ['build'],
  ]) {
    const { stdout, stderr } = desk.cli([...args, 'guide.md', '--repo', '../repo']);
    t.regex(stdout, /forged/, `${args.join(' ')}: ${stderr}`);
    t.notRegex(
      stdout + stderr,
      /[^\P{Cc}\n\t]|\u202E|##\[|^\s*::(?!(error|warning) file=guide\.md,line=\d+::)/mu,
      args.join(' '),
    );
  }
});

test('ordinary text is printed as it is', (t) => {
  const text = 'Ajouté\tstd::vector 日本語 \u{1F600} ## [x]';
  t.is(plain(text), text);
});
