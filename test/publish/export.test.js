import fs from 'node:fs';
import test from 'ava';
import { exportSteps, Problem, Refusal } from '../../dist/lib/index.js';
import { commit, counterDesk, DOWN, GUIDE, lineOf, README, UP } from '../support/counter.js';
import { CART, LinkedDesk, RECEIPT, TAX } from '../support/linked.js';
import { fence } from '../support/markdown.js';

const exported = (desk, more) => exportSteps(desk.options({ out: '../out', ...more }));
const pathsIn = (desk, folder = 'out') =>
  desk
    .bash('find . -mindepth 1 ! -name .repo-builder-export | cut -c3- | LC_ALL=C sort', folder)
    .split('\n')
    .slice(0, -1);
const indexOf = (desk) => JSON.parse(desk.read('out/steps.json')).steps;

async function assertRefused(t, desk, more, message, instanceOf = Refusal) {
  const before = desk.snapshot();
  await t.throwsAsync(exported(desk, more), { instanceOf, message });
  t.deepEqual(desk.snapshot(), before);
}

test('all steps come with their commits, refs and places, the same from any folder', async (t) => {
  const desk = counterDesk(t, `${GUIDE}GIT: git tag v1 && git branch done\n`);
  desk.config = { guide: 'guide.md', repo: '../repo', stepTags: 'step-{number}', chapterBranches: 'end-{chapter}' };
  await desk.build();
  const before = [desk.snapshot('book'), desk.snapshot('repo')];
  const { steps, warnings } = await exported(desk);
  t.deepEqual(warnings, []);
  t.deepEqual(indexOf(desk), steps);
  for (const { commit: id, tags, branches } of steps)
    for (const ref of [...tags, ...branches]) t.is(desk.bash(`git rev-parse ${ref}`), `${id}\n`);
  t.deepEqual(steps[2], {
    ...{ number: 3, message: 'Count down', commit: desk.log()[2].id, folder: '03-count-down' },
    ...{
      tags: ['step-3', 'v1'],
      branches: ['end-guide', 'done'],
      place: { file: 'guide.md', line: lineOf(GUIDE, 'append') },
    },
  });
  t.deepEqual(
    steps.map(({ folder }) => desk.read(`out/${folder}/src/counter.js`)),
    [UP, UP, UP + DOWN],
  );
  t.deepEqual([desk.snapshot('book'), desk.snapshot('repo')], before);
  const first = desk.snapshot('out');
  const again = await exportSteps({ cwd: desk.folder, config: 'book/.repo-builderrc', out: 'out' });
  t.like(again, { written: 0, removed: 0 });
  t.deepEqual(desk.snapshot('out'), first);
});

test('a step is chosen by number, message, ref or commit id', async (t) => {
  const desk = counterDesk(t, `${GUIDE}GIT: git tag v1\n\n${fence('text file=a', 'a\n')}${commit('Describe it')}`);
  await desk.build();
  for (const step of [3, '3', 'Count down', 'v1', desk.log()[2].id.slice(0, 7)])
    t.is((await exported(desk, { step })).steps[0].number, 3);
  t.deepEqual(pathsIn(desk), ['README.md', 'src', 'src/counter.js']);
  await assertRefused(t, desk, { step: 'Describe it' }, /several steps: 2, 4/, Problem);
  for (const step of [0, 5, '', 'Count dwon']) await assertRefused(t, desk, { step }, /has no step/, Problem);
});

test('modes, symlinks, bytes and odd names survive in a folder and in a zip', async (t) => {
  const desk = new LinkedDesk(t);
  desk.bash(String.raw`
    printf '#!/bin/sh\n' > run.sh; chmod +x run.sh; ln -s src/cart.js link; ln -s ../nowhere dangling
    printf '\0\1\r\n\377' > data.bin; : > empty; echo a > __proto__; echo b > 'a "b" $c ü.txt'; echo c > 12; echo d > -n
    printf 'a\r\nb\r\n' > go.bat; echo '*.bat eol=crlf' > .gitattributes
    git add -A 2>/dev/null; git commit -qm Odd; git clone -q . ../clone; rm -rf ../clone/.git`);
  await desk.link();
  await exported(desk, { step: 4 });
  await exported(desk, { step: 4, out: '../out.zip' });
  desk.bash('unzip -q out.zip; rm out/.repo-builder-export', '.');
  for (const folder of ['out', '04-odd']) {
    t.is(desk.bash(`diff -r --no-dereference clone ${folder}`, '.'), '');
    t.is(desk.bash('find . -type f -perm -u+x', folder), './run.sh\n');
  }
});

test('names that are not UTF-8 keep their bytes in a zip', async (t) => {
  const desk = new LinkedDesk(t);
  desk.bash(String.raw`
    for byte in 350 351; do printf "100644 $(echo $byte | git hash-object -w --stdin)\tcaf\\$byte\n"; done | git update-index --index-info
    git commit -qm Bytes`);
  await desk.link();
  await exported(desk, { step: 4, out: '../out.zip' });
  const script = `import zipfile; z = zipfile.ZipFile('out.zip'); print([(n.encode('cp437'), z.read(n)) for n in z.namelist() if 'caf' in n])`;
  t.is(
    desk.bash(`python3 -c "${script}"`, '.'),
    String.raw`[(b'04-bytes/caf\xe8', b'350\n'), (b'04-bytes/caf\xe9', b'351\n')]` + '\n',
  );
});

test('a zip is the same in any time zone, and replaces only an untouched export', async (t) => {
  const desk = counterDesk(t);
  const zips = ['Pacific/Auckland', 'America/Lima'].map((TZ, at) => {
    t.is(desk.cli(['export', 'guide.md', '--out', `../${at}.zip`], { env: { TZ } }).status, 0);
    return fs.readFileSync(desk.path(`${at}.zip`));
  });
  t.deepEqual(zips[0], zips[1]);
  t.regex(desk.bash('unzip -Z1 0.zip', '.'), /^03-count-down\/src\/counter.js\nsteps.json$/m);
  t.like(await exported(desk, { out: '../0.zip', step: 1 }), { written: 1 });
  desk.bash(
    `python3 -c "import zipfile; zipfile.ZipFile('0.zip', 'a').writestr('mine', 'x')"; : > empty.zip; mkdir d.zip`,
    '.',
  );
  for (const name of ['0', 'empty', 'd']) await assertRefused(t, desk, { out: `../${name}.zip` }, /did not write/);
});

test('a second export removes what is stale, and keeps what someone added', async (t) => {
  const desk = counterDesk(t);
  desk.write('out/.gitkeep', '');
  await exported(desk);
  desk.write('out/03-count-down/src/notes.txt', 'Mine.\n');
  desk.guide = GUIDE.slice(0, GUIDE.indexOf('```js file=src/counter.js append')).replace('Describe it', 'Explain');
  t.like(await exported(desk), { removed: 4 });
  t.deepEqual(
    pathsIn(desk).filter((path) => !/^0(1-start-the-counter|2-explain)/.test(path)),
    ['.gitkeep', '03-count-down', '03-count-down/src', '03-count-down/src/notes.txt', 'steps.json'],
  );
});

test('a file may become a folder or a symlink, and back', async (t) => {
  const shell = (text, message) => fence('sh', `${text}\n`) + commit(message);
  const desk = counterDesk(
    t,
    shell('echo 1 > a', 'File') +
      shell('rm a && mkdir -p a/b && echo 2 > a/b/c', 'Folder') +
      shell('rm -r a && ln -s b a', 'Link') +
      shell('rm a', 'Nothing'),
  );
  const expected = [['a'], ['a', 'a/b', 'a/b/c'], ['a'], []];
  for (const step of [1, 2, 3, 2, 1, 3, 1, 4, 2]) {
    await exported(desk, { step });
    t.deepEqual(pathsIn(desk), expected[step - 1]);
    t.is(fs.lstatSync(desk.path('out/a'), { throwIfNoEntry: false })?.isSymbolicLink() ?? false, step === 3);
  }
  desk.write('out/a/b/mine', 'Mine.\n');
  await assertRefused(t, desk, { step: 1 }, /in the way.*a\/b\/mine$/);
  await exported(desk, { out: '../all' });
  t.true(desk.exists('all/04-nothing'));
});

test("an edit or someone else's file stops the whole export", async (t) => {
  const desk = counterDesk(t);
  await exported(desk, { step: 2 });
  desk.write('out/README.md', 'Edited.\n');
  for (const step of [1, 2, 3]) await assertRefused(t, desk, { step }, /edited.*README\.md/);
  fs.rmSync(desk.path('out/README.md'));
  await exported(desk, { step: 1 });
  desk.write('out/README.md', README);
  await assertRefused(t, desk, { step: 3 }, /in the way.*README\.md/);
  for (const text of ['{', '[["../book/guide.md", "100644 a"]]']) {
    desk.write('out/.repo-builder-export', text);
    await assertRefused(t, desk, { step: 1 }, /damaged/);
  }
});

test('nothing is written or removed through a symlink, or into the repo', async (t) => {
  const desk = counterDesk(t);
  await desk.build();
  await exported(desk, { step: 1 });
  desk.bash('mv out/src moved; ln -s ../moved out/src; ln -s moved link; ln -s moved/new link.zip', '.');
  await assertRefused(t, desk, { step: 3 }, /in the way.*src$/);
  for (const out of ['../link', '../link/', '../link.zip']) await assertRefused(t, desk, { out }, /symlink/);
  await assertRefused(t, desk, { out: '../repo' }, /the repo/);
  await assertRefused(t, desk, { out: '../repo/.git/steps' }, /git's own/);
  await assertRefused(t, desk, { out: 'guide.md' }, /not a folder/);
  await exported(desk);
  t.is(desk.read('moved/counter.js'), UP);
});

test('an export that fails half-way is finished by the next', async (t) => {
  const desk = counterDesk(t);
  await exported(desk, { step: 1 });
  desk.guide = GUIDE + fence(`text file=src/${'z'.repeat(300)}`, 'z\n') + commit('Too long');
  await t.throwsAsync(exported(desk), { instanceOf: Problem, message: /too long/ });
  await exported(desk, { step: 2 });
  t.deepEqual(pathsIn(desk), ['README.md', 'src', 'src/counter.js']);
});

test("with no repo, or one that is out of sync, the guide's steps are exported", async (t) => {
  const desk = counterDesk(t);
  t.regex((await exported(desk)).warnings[0].message, /no commit ids/);
  t.deepEqual(
    indexOf(desk).map((step) => step.commit),
    [null, null, null],
  );
  t.false(desk.exists('repo') || desk.exists('book/guide.md.lock'));
  await desk.build();
  desk.guide = GUIDE.replace('things', 'sheep');
  t.regex((await exported(desk)).warnings[0].message, /differ at step 2/);
  t.deepEqual(
    indexOf(desk).map((step) => step.commit),
    [desk.log()[0].id, null, null],
  );
  t.regex(desk.read('out/03-count-down/README.md'), /sheep/);
  desk.guide = GUIDE;
  desk.bash('git commit -q --allow-empty -m More');
  t.regex((await exported(desk)).warnings[0].message, /differ at step 4/);
});

test("an external command's files come from the repo, and it never runs", async (t) => {
  const desk = counterDesk(t, GUIDE + fence('sh', 'seq 3 > numbers\n') + commit('Generate'));
  await assertRefused(t, desk, {}, /seq 3.* no record/, Problem);
  await assertRefused(t, desk, { step: 4 }, /no record/, Problem);
  await exported(desk, { step: 3 });
  await desk.build({ allow: ['seq'] });
  await exported(desk, { step: 4 });
  t.is(desk.read('out/numbers'), '1\n2\n3\n');
  fs.rmSync(desk.path('repo'), { recursive: true });
  await assertRefused(t, desk, {}, /repo/, Problem);
});

for (const layout of ['commits', 'tags', 'branches', 'folders'])
  test(`a guide linked to ${layout} exports the repo's steps`, async (t) => {
    const desk = await LinkedDesk.linked(t, { layout });
    desk.config = { stepTags: 'at-{number}', steps: layout === 'commits' ? undefined : { [layout]: 'step-*' } };
    const { steps, warnings } = await exported(desk);
    t.deepEqual(warnings, []);
    t.deepEqual(steps[1].tags, { folders: [], tags: ['at-2', 'step-2'] }[layout] ?? ['at-2']);
    t.deepEqual(steps[1].branches, layout === 'branches' ? ['step-2'] : []);
    t.like(steps[1], {
      commit: layout === 'folders' ? null : desk.log()[1].id,
      place: { line: lineOf(desk.guide, 'withTax') - 1 },
    });
    t.is(desk.read(`out/${steps[2].folder}/src/cart.js`), `${CART}\n${RECEIPT}`);
    desk.edit('0.25', '0.5');
    t.regex((await exported(desk, { step: steps[1].message })).warnings[0].message, /out of sync/);
    t.is(desk.read('out/src/tax.js'), TAX);
  });

test('a step that is a folder keeps its symlinks, and never takes in an export', async (t) => {
  const desk = await LinkedDesk.linked(t, { layout: 'folders' });
  desk.bash('ln -s src/cart.js step-1/main.js');
  const inside = { step: 1, out: '../repo/step-1/download' };
  await exported(desk, inside);
  t.like(await exported(desk, inside), { written: 0 });
  t.is(fs.readlinkSync(desk.path('repo/step-1/download/main.js')), 'src/cart.js');
  for (const out of ['../repo/step-2', '../repo/step-2/src'])
    await assertRefused(t, desk, { step: 1, out }, /of step 2/);
});

test('a submodule is an empty folder, with a warning', async (t) => {
  const desk = new LinkedDesk(t);
  desk.bash('git update-index --add --cacheinfo 160000,$(git rev-parse HEAD),lib && git commit -qm Vendor');
  await desk.link();
  t.regex((await exported(desk, { step: 4 })).warnings[0].message, /submodule.*lib/);
  t.deepEqual(pathsIn(desk, 'out/lib'), []);
  await exported(desk, { step: 1 });
  t.false(desk.exists('out/lib'));
});
