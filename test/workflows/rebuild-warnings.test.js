import { createHash } from 'node:crypto';
import test from 'ava';
import { Desk } from '../support/desk.js';

const GUIDE = '```text file=a\none\n```\n\nGIT: git add -A && git commit -m One\n';

async function built(t, config = {}) {
  const desk = new Desk(t);
  [desk.guide, desk.config] = [GUIDE, config];
  await desk.build();
  return desk;
}

async function warningsOfRebuild(desk) {
  await desk.sync();
  desk.guide = desk.guide.replace('one', 'uno');
  return (await desk.build()).warnings.map(({ message }) => message).join('\n');
}

test('a signed tag that moves is named', async (t) => {
  const desk = await built(t);
  desk.bash(`git tag -a v1 -m 'Done\n-----BEGIN PGP SIGNATURE-----\nabc\n-----END PGP SIGNATURE-----'`);
  t.is(await warningsOfRebuild(desk), 'the tag v1 lost its signature');
});

test('a commit of only excluded files that joins a step is named', async (t) => {
  const desk = await built(t, { exclude: ['*.bin'] });
  desk.bash('echo x > logo.bin; git add -A; git commit -qm Logo');
  t.regex(await warningsOfRebuild(desk), /"Logo" has only excluded files/);
  t.is(desk.files()['logo.bin'], 'x\n');
});

test('a branch that only origin has keeps its new commits', async (t) => {
  const desk = await built(t, { branch: 'main' });
  desk.bash('echo x > b; git add -A; git commit -qm Theirs; git update-ref refs/remotes/origin/main HEAD');
  desk.bash('git switch -q --detach; git branch -qD main');
  const { hint } = await t.throwsAsync(desk.build(), { message: /origin\/main has 1 commit/ });
  desk.bash(/git branch \S+ \S+/.exec(hint)[0]);
  await desk.sync();
  t.regex(desk.guide, /Theirs/);
});

test('an asset that Git LFS holds is read from the disk, and its pointer is never built', async (t) => {
  const desk = new Desk(t);
  desk.guide = `<!-- repo-builder: file=logo.png asset=logo.png -->\n\n${GUIDE}`;
  const oid = createHash('sha256').update('PNG').digest('hex');
  desk.write(
    'book/guide.md.assets/logo.png',
    `version https://git-lfs.github.com/spec/v1\noid sha256:${oid}\nsize 3\n`,
  );
  await t.throwsAsync(desk.build(), { message: /only a Git LFS pointer/ });
  desk.bash('git init -q; git add -A', 'book');
  desk.write('book/guide.md.assets/logo.png', 'PNG');
  await desk.build();
  desk.bash('git add guide.md.lock', 'book');
  t.true((await desk.check({ staged: true })).ok);
});
