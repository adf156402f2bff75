// Reading repos as real git stores them.
import fs from 'node:fs';
import test from 'ava';
import { Repository } from '../../../dist/lib/io/git/repository.js';
import { objectId } from '../../../dist/lib/model/blob.js';
import { Desk } from '../../support/desk.js';
import { listing, marker } from '../../support/markdown.js';
import { assertSound, assertStops, built, edit } from '../../support/rebuilding.js';

/** A file large enough for a delta's longest copy, with one more line changed at each step. */
function importHistory(desk) {
  const lines = Array.from({ length: 9000 }, (_, i) => `line ${i} of a long file\n`);
  const commits = Array.from({ length: 25 }, (_, i) => {
    lines[(i * 3571) % lines.length] = `changed ${i}\n`;
    const text = lines.join('');
    return `commit refs/heads/main\ncommitter A <a@example.com> ${i} +0000\ndata 1\n${i % 10}\nM 644 inline src/big\ndata ${text.length}\n${text}\n`;
  });
  desk.write('stream', commits.join(''));
  desk.bash('git init -q repo; cd repo; git fast-import --quiet < ../stream; git tag -a v1 -m Note', '.');
}

for (const [storage, script] of Object.entries({
  'offset deltas': 'git gc -q --aggressive',
  'id deltas': 'git -c repack.useDeltaBaseOffset=false repack -qadf',
  'long offsets':
    'git repack -qadf; rm .git/objects/pack/*.idx; git index-pack --index-version=2,64 .git/objects/pack/*.pack',
  'loose files': 'test -z "$(ls .git/objects/pack)"',
}))
  test(`every object is read from ${storage}`, (t) => {
    const desk = new Desk(t);
    importHistory(desk);
    desk.bash(script);
    const rows = desk
      .bash('git cat-file --batch-all-objects --batch-check="%(objectname) %(objecttype) %(deltabase)"')
      .trim()
      .split('\n');
    t.is(
      rows.some((row) => !row.endsWith('0'.repeat(40))),
      storage !== 'loose files',
    );
    const { objects } = Repository.open(desk.path('repo'));
    for (const [id, type] of rows.map((row) => row.split(' '))) {
      t.true(objects.has(id));
      t.is(objectId(type, objects.find(id).bytes), id);
      t.is(objects.find(id).type, type);
    }
    t.is(objects.find('0'.repeat(40)), undefined);
    t.false(objects.has('f'.repeat(40)));
  });

test('refs are read packed and loose, and revisions mean what they mean to git', async (t) => {
  const desk = await built(t);
  desk.bash(`git tag moved HEAD~2; git tag -a noted -m Note HEAD~; git tag -a outer -m Outer noted 2>&1; git tag née
    git pack-refs --all; git tag -f moved HEAD`);
  const repository = Repository.open(desk.path('repo'));
  const listed = desk.bash('git for-each-ref --format="%(refname) %(objectname)"').trim().split('\n');
  t.deepEqual([...repository.refs].map((ref) => ref.join(' ')).sort(), listed);
  const [a, b, c] = desk.log().map(({ id }) => id);
  const revisions = ['moved', 'noted', 'outer', 'main', 'main~2', a.slice(0, 7), 'nowhere', '--all'];
  t.deepEqual(
    revisions.map((revision) => repository.resolve(revision)),
    [c, b, b, c, a, a, undefined, undefined],
  );
  t.deepEqual(
    repository.tags().find(({ tag }) => tag.name === 'noted'),
    { tag: { name: 'noted', message: 'Note' }, target: b },
  );
});

test('a clone that borrows its objects is read and built', async (t) => {
  const desk = await built(t);
  desk.bash('mv repo lender; git clone -qs lender middle; git clone -qs middle repo', '.');
  t.true((await desk.check()).ok);
  edit(desk, '\nb\n', '\nB\n');
  await desk.build();
  assertSound(t, desk);
});

test('names are ordered as git orders them, and git gc takes what was written', async (t) => {
  const paths = ['a/x', 'a.b', 'a-b', 'a0', 'é', '\u{1F600}', '\uFFFD', 'Z'];
  const desk = await built(t, paths.map((path) => listing(path, `${path}\n`)).join('') + marker('Names'));
  assertSound(t, desk);
  t.is(desk.bash('git read-tree --empty; git add .; git write-tree').trim(), desk.log()[0].tree);
  desk.bash('git gc -q --aggressive --prune=now');
  await desk.assertAgree(t);
});

test('the base outlasts git gc', async (t) => {
  const desk = await built(t);
  const { id } = desk.log().at(-1);
  desk.bash('git commit -q --amend -m Other; git reflog expire --expire=now --all; git gc -q --prune=now');
  t.is(desk.bash(`git cat-file -t ${id}`), 'commit\n');
});

test('a shallow clone is named, unless it reaches "from"', async (t) => {
  const desk = await built(t);
  desk.bash('mv repo whole; git clone -q --depth 2 "file://$PWD/whole" repo', '.');
  for (const command of ['check', 'sync', 'build'])
    t.regex((await assertStops(t, desk, () => desk[command](), { message: /shallow/ })).hint, /--unshallow/);
  t.true((await desk.sync({ guide: 'late.md', from: 'HEAD~' })).ok);
});

for (const [what, revision] of Object.entries({ blob: 'HEAD:d.txt', tree: 'HEAD^{tree}', commit: 'HEAD' }))
  test(`a missing or damaged ${what} is named`, async (t) => {
    const desk = await built(t);
    const id = desk.bash(`echo d > d.txt; git add .; git commit -qm d; git rev-parse ${revision}`).trim();
    const path = desk.path(`repo/.git/objects/${id.slice(0, 2)}/${id.slice(2)}`);
    fs.rmSync(path);
    const missing = await assertStops(t, desk, () => desk.sync(), { message: new RegExp(`${id} is missing`) });
    fs.writeFileSync(path, 'junk');
    const damaged = await assertStops(t, desk, () => desk.sync(), { message: new RegExp(`${id} cannot be read`) });
    for (const { exitCode, hint } of [missing, damaged]) t.deepEqual([exitCode, /git fsck/.test(hint)], [2, true]);
  });

test('a pack or its index that is cut short is named', async (t) => {
  const desk = await built(t);
  desk.bash('git repack -qad; chmod u+w .git/objects/pack/*');
  const cut = (ending) => {
    const name = fs.readdirSync(desk.path('repo/.git/objects/pack')).find((file) => file.endsWith(ending));
    fs.truncateSync(desk.path(`repo/.git/objects/pack/${name}`), 30);
  };
  cut('.pack');
  await t.throwsAsync(desk.check(), { message: /pack cannot be read/ });
  cut('.idx');
  t.regex((await t.throwsAsync(desk.check(), { message: /pack cannot be read/ })).detail, /\.idx/);
});
