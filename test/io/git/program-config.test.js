// The user's git config holds for what a build writes.
import fs from 'node:fs';
import test from 'ava';
import { Desk } from '../../support/desk.js';
import { marker, session } from '../../support/markdown.js';
import { assertSound, built, edit, THREE } from '../../support/rebuilding.js';

function rebuild(desk) {
  edit(desk, '\nb\n', '\nB\n');
  return desk.build();
}

test('with core.fileMode off, a mode on the disk is no edit', async (t) => {
  const desk = await built(t);
  desk.bash('git config core.fileMode false; chmod +x b.txt');
  await rebuild(desk);
  t.regex(desk.bash('git ls-tree HEAD b.txt; cat b.txt'), /^100644 .*\nB\n$/);
  assertSound(t, desk);
});

test('with core.symlinks off, a symlink is checked out as a file', async (t) => {
  const desk = await built(t, THREE + session('ln -s a.txt link') + marker('Link'));
  desk.bash('git config core.symlinks false; rm link; git checkout -q link');
  edit(desk, 'ln -s a.txt', 'ln -s b.txt');
  await desk.build();
  t.is(desk.read('repo/link'), 'b.txt');
  t.regex(desk.bash('git ls-tree HEAD link'), /^120000/);
  assertSound(t, desk);
});

test('with core.autocrlf, files get CRLF and commits do not', async (t) => {
  const desk = await built(t);
  desk.bash('git config core.autocrlf true; rm *.txt; git checkout -q .');
  await rebuild(desk);
  t.deepEqual([desk.read('repo/b.txt'), desk.files()['b.txt']], ['B\r\n', 'B\n']);
  assertSound(t, desk);
});

test('with core.sharedRepository, the group can write what a build adds', async (t) => {
  const desk = new Desk(t);
  desk.bash('git init -q --template= --shared=group repo', '.');
  desk.guide = THREE;
  await desk.build();
  await rebuild(desk);
  t.is(desk.bash('find .git/refs .git/logs .git/index ! -perm -g+w; find .git/objects -type d ! -perm -g+w'), '');
});

test('an identity from includeIf holds from the first build on', (t) => {
  const desk = new Desk(t);
  desk.guide = THREE;
  desk.write('work', '[user]\nemail = work@example.com\n');
  desk.write(
    'config',
    `[user]\nname = Me\nemail = private@example.com\n[includeIf "gitdir:${desk.path('repo')}/"]\npath = work\n`,
  );
  const env = { GIT_CONFIG_GLOBAL: desk.path('config') };
  t.is(desk.cli(['build', 'guide.md', '--repo', '../repo'], { env }).status, 0);
  t.is(desk.bash('git log --format="%ae %ce" | sort -u'), 'work@example.com work@example.com\n');
});

test('a rewritten commit keeps its author, and names who rewrote it as its committer', async (t) => {
  const desk = await built(t);
  desk.bash('git config user.name Other');
  await rebuild(desk);
  t.is(desk.bash('git log -1 --format="%an, %cn"'), 'Test Author, Other\n');
});

const canSign = process.env.PATH.split(':').some((folder) => fs.existsSync(`${folder}/ssh-keygen`));
const signing = canSign ? test : test.skip;

async function signed(t) {
  const desk = new Desk(t);
  desk.bash(
    `ssh-keygen -q -t ed25519 -N '' -f key; echo "author@example.com $(cat key.pub)" > signers
    git init -q repo; cd repo; git config gpg.format ssh; git config commit.gpgSign true
    git config user.signingKey '${desk.path('key')}'; git config gpg.ssh.allowedSignersFile '${desk.path('signers')}'`,
    '.',
  );
  desk.guide = THREE;
  await desk.build();
  return desk;
}

signing('with commit.gpgSign, new and rewritten commits are signed', async (t) => {
  const desk = await signed(t);
  t.deepEqual((await rebuild(desk)).warnings, []);
  t.is(desk.bash('git log --format="%G? %s"'), 'G c\nG b\nG a\n');
  t.true((await desk.check()).ok);
});

signing('without it, the loss of signatures is a warning', async (t) => {
  const desk = await signed(t);
  desk.bash('git config commit.gpgSign false');
  t.regex((await rebuild(desk)).warnings[0].message, /2 rewritten commits lost a signature/);
});

signing('a key that cannot sign stops the build', async (t) => {
  const desk = await signed(t);
  const log = desk.log();
  fs.rmSync(desk.path('key'));
  t.is((await t.throwsAsync(rebuild(desk), { message: /^git .* failed/ })).exitCode, 2);
  t.deepEqual(desk.log(), log);
  assertSound(t, desk);
});

test('notes follow rewritten commits, as notes.rewriteRef asks', async (t) => {
  const desk = await built(t);
  desk.bash('git config notes.rewriteRef refs/notes/commits; git notes add -m Noted HEAD~');
  await rebuild(desk);
  t.is(desk.bash('git notes show HEAD~'), 'Noted\n');
});

test('notes do not stop a user whom git does not know', async (t) => {
  const desk = await built(t);
  desk.bash('git config notes.rewriteRef refs/notes/commits; git notes add -m Noted; git config user.name ""');
  await rebuild(desk);
  t.is(desk.bash('git notes show; cat b.txt'), 'Noted\nB\n');
});

test('a build is one entry in the reflog', async (t) => {
  const desk = await built(t);
  const { id } = desk.log().at(-1);
  await rebuild(desk);
  t.is(
    desk.bash('git rev-parse main@{1} HEAD@{1}; git reflog -1 --format=%gs main'),
    `${id}\n${id}\nrepo-builder build\n`,
  );
});

test("a build that only adds a tag leaves no gap in HEAD's reflog", async (t) => {
  const desk = await built(t);
  desk.guide += session('git tag v1');
  t.true((await desk.build()).changed);
  t.notRegex(desk.read('repo/.git/logs/HEAD'), / 0{40} /);
});
