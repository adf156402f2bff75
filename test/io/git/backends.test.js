// The same contract for both back ends, judged by real git; and what isomorphic-git must refuse.
// The tests are serial because the back end and git's config are chosen through the environment.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import ava from 'ava';
import { startThread } from '../../../dist/lib/io/git/isomorphic/thread.js';
import { Repository } from '../../../dist/lib/io/git/repository.js';
import { Desk, ROOT } from '../../support/desk.js';
import { listing, marker } from '../../support/markdown.js';
import { assertSound, assertStops, built, edit, step, THREE } from '../../support/rebuilding.js';

const test = ava.serial;
const KINDS = ['program', 'isomorphic'];
const MAIN = 'refs/heads/main';

function setVariables(t, variables) {
  for (const [name, value] of Object.entries(variables)) {
    const old = process.env[name];
    process.env[name] = value;
    t.teardown(() => (old === undefined ? delete process.env[name] : (process.env[name] = old)));
  }
}

const backendOf = (desk, folder = 'repo') => Repository.open(desk.path(folder)).backend;
const idOf = (desk, revision) => desk.bash(`git rev-parse ${revision}`).trim();
const refsOf = (desk) => desk.bash('git for-each-ref --format="%(refname) %(objectname)"');
const locksOf = (desk) => desk.bash('find .git -name "*.lock"');
const commands = (text) => `\`\`\`console\n${text.replace(/^/gm, '$ ')}\n\`\`\`\n\n`;

const VARIED =
  listing('.gitattributes', '*.bat eol=crlf\n') +
  ['run.bat', 'run.sh', 'a/b/c', 'a.b', 'é', 'swap'].map((path) => listing(path, `${path}\n`)).join('') +
  commands('chmod +x run.sh\nln -s a.b link\ngit add .\ngit commit -m "Première"\ngit tag -a v1 -m Note');
const SWAPPED = commands(
  'rm -r a swap link\nmkdir swap\necho x > swap/x\necho a > a\nchmod -x run.sh\ngit add -A\ngit commit -m Swap',
);

test('both back ends give the same commits, tags, files and reflog', async (t) => {
  const results = [];
  for (const kind of KINDS) {
    setVariables(t, { REPO_BUILDER_GIT: kind, SOURCE_DATE_EPOCH: '1700000000' });
    const desk = new Desk(t);
    for (const guide of [VARIED, VARIED + SWAPPED, VARIED]) {
      desk.guide = guide;
      await desk.build();
      assertSound(t, desk);
      t.is(desk.read('repo/run.bat'), 'run.bat\r\n');
      const files = desk.bash(
        'find . -name .git -prune -o -print | sort; git reflog main; git reflog --format=%h HEAD',
      );
      results.push([refsOf(desk), files]);
    }
  }
  t.deepEqual(results.slice(3), results.slice(0, 3));
});

for (const kind of KINDS) {
  const contract = (title, body) =>
    test(`${kind}: ${title}`, async (t) => {
      setVariables(t, { REPO_BUILDER_GIT: kind });
      await body(t, await built(t));
    });

  contract('refs, revisions and objects are read as git reads them', (t, desk) => {
    desk.bash(`git tag -a noted -m Note HEAD~; git tag moved HEAD~2; git gc -q; git tag -f moved
      git symbolic-ref refs/heads/alias ${MAIN}; touch .git/refs/tags/busy.lock`);
    const backend = backendOf(desk);
    t.deepEqual([...backend.refs()].map(([ref, { id }]) => `${ref} ${id}`).sort(), refsOf(desk).trim().split('\n'));
    t.is(backend.refs().get('refs/heads/alias').target, MAIN);
    const [a, b, c] = desk.log().map(({ id }) => id);
    const meanings = { HEAD: c, noted: b, 'noted^': a, 'alias~2': a, moved: c, [b.slice(0, 8)]: b };
    for (const revision of [...Object.keys(meanings), 'main~3', 'main^2', 'nowhere', '--all'])
      t.is(backend.resolve(revision), meanings[revision], revision);
    t.deepEqual(backend.firstParents(c, 2), [c, b]);
    const bytes = Buffer.from(desk.bash('git cat-file commit HEAD'));
    t.deepEqual([...backend.read([c, 'f'.repeat(40)])], [[c, { type: 'commit', bytes }]]);
  });

  contract('the index tells which files are modified', (t, desk) => {
    desk.bash('echo d > d.txt; git add .; echo A > a.txt; rm b.txt; chmod +x c.txt; touch d.txt');
    const { backend, location } = Repository.open(desk.path('repo'));
    const modified = [...backend.readIndex(location)].map(([path, { isModified }]) => [path, isModified]);
    t.deepEqual(Object.fromEntries(modified), { 'a.txt': true, 'b.txt': true, 'c.txt': true, 'd.txt': false });
  });

  contract('a checkout spares work in other files', async (t, desk) => {
    desk.bash('echo A > a.txt; echo s > staged; git add staged; echo n > meant; git add -N meant');
    edit(desk, '\nb\n', '\nB\n');
    await desk.build();
    t.is(desk.bash('cat b.txt; git status --porcelain'), 'B\n M a.txt\n A meant\nA  staged\n');
  });

  contract('a linked worktree is built', async (t, desk) => {
    desk.bash('git checkout -q --detach; git worktree add -q ../linked main');
    edit(desk, '\nb\n', '\nB\n');
    await desk.build({ repo: '../linked' });
    t.deepEqual([desk.read('linked/b.txt'), desk.read('repo/b.txt')], ['B\n', 'b\n']);
    for (const folder of ['repo', 'linked']) assertSound(t, desk, '', folder);
  });

  contract('a packed ref is deleted, and a folder of refs gives way to a ref', async (t, desk) => {
    desk.bash('git tag -a v1/start -m Note; git tag -a v2 -m Note; git pack-refs --all; git tag v1/end');
    const [backend, id] = [backendOf(desk), idOf(desk, 'HEAD')];
    const deletions = ['v1/start', 'v1/end'].map((name) => ({ ref: `refs/tags/${name}`, old: idOf(desk, name) }));
    await backend.updateRefs(deletions, 'test');
    await backend.updateRefs([{ ref: 'refs/tags/v1', id }], 'test');
    t.is(desk.bash('git tag --points-at HEAD; git tag'), 'v1\nv2\nv1\nv2\n');
    assertSound(t, desk);
  });

  for (const lock of [`${MAIN}.lock`, 'index.lock'])
    contract(`a held ${lock} is respected`, async (t, desk) => {
      const tip = idOf(desk, 'main');
      desk.write(`repo/.git/${lock}`, '');
      edit(desk, '\nb\n', '\nB\n');
      await t.throwsAsync(desk.build(), {
        message: `git is at work in the repo: ${desk.path(`repo/.git/${lock}`)} exists`,
      });
      t.deepEqual([idOf(desk, 'main'), desk.read('repo/b.txt'), locksOf(desk)], [tip, 'b\n', `.git/${lock}\n`]);
    });

  contract('no ref changes where one has moved', async (t, desk) => {
    const [before, [a, b]] = [refsOf(desk), desk.log().map(({ id }) => id)];
    for (const old of [b, undefined]) {
      const updates = [
        { ref: 'refs/tags/new', id: a },
        { ref: MAIN, id: a, old },
      ];
      await t.throwsAsync(backendOf(desk).updateRefs(updates, 'test', t.fail), { message: /branch main moved/ });
    }
    t.deepEqual([refsOf(desk), locksOf(desk)], [before, '']);
  });

  contract('git cannot move a ref during the work, and failed work changes nothing', async (t, desk) => {
    const before = refsOf(desk);
    const update = { ref: MAIN, id: idOf(desk, 'main~'), old: idOf(desk, 'main') };
    const work = () => {
      t.regex(desk.bash(`! git update-ref ${MAIN} main~2 2>&1`), /main\.lock': File exists/);
      throw new Error('failed work');
    };
    await t.throwsAsync(backendOf(desk).updateRefs([update], 'test', work), { message: 'failed work' });
    t.deepEqual([refsOf(desk), locksOf(desk)], [before, '']);
  });

  contract('identities come from variables, the repo, includes and the global config', (t, desk) => {
    const people = () => {
      const { author, committer } = backendOf(desk).identities();
      return [author, committer];
    };
    t.deepEqual(people(), Array(2).fill('Test Author <author@example.com>'));
    desk.write('more', '[User]\n\tEMail = "more@example.com" # note\n[committer]\n\tname = Clerk\n');
    desk.bash('git config user.name Local; git config include.path ../../more');
    t.deepEqual(people(), ['Local <more@example.com>', 'Clerk <more@example.com>']);
    setVariables(t, { GIT_AUTHOR_NAME: ' <Writer> ', GIT_COMMITTER_EMAIL: 'c@example.com' });
    t.deepEqual(people(), ['Writer <more@example.com>', 'Clerk <c@example.com>']);
  });
}

const CLONE = 'cd ..; mv repo origin; git -C origin config uploadpack.allowFilter true; git clone -q';
const INCLUDE_IF = 'git config -f ../work user.email w@example.com; git config includeIf.gitdir:repo/.path ../../work';

/** A word of the message, and the script that makes such a repo. */
const REFUSED = {
  'SHA-256': 'rm -rf .git ./*; git init -q --object-format=sha256',
  reftable: 'printf "[extensions]\\nrefStorage = reftable\\n" >> .git/config',
  'extensions.future': 'git config extensions.future true',
  'partial clone': `${CLONE} --filter=blob:none "file://$PWD/origin" repo`,
  borrows: `${CLONE} --shared origin repo`,
  'replace refs': 'git replace --graft HEAD HEAD~2',
  grafts: 'git rev-parse HEAD > .git/info/grafts',
  'split index': 'git update-index --split-index',
  'version 4': 'git update-index --index-version 4',
  'skip-worktree': 'git update-index --skip-worktree a.txt',
  'sparse checkout': 'git config core.sparseCheckout true',
  'not UTF-8': `git update-index --add --cacheinfo 100644 $(git rev-parse :a.txt) $'\\xff'`,
  'core.autocrlf': 'git config core.autoCRLF true',
  'core.eol': 'git config core.eol crlf',
  'info/attributes': 'echo "*.txt filter=lfs" > .git/info/attributes',
  'core.sharedRepository': 'git config core.sharedRepository group',
  'commit.gpgSign': 'git config commit.gpgSign true',
  'notes.rewriteRef': 'git notes add -m Note; git config notes.rewriteRef refs/notes/commits',
  'user.email under an includeIf': INCLUDE_IF,
};

async function assertNeedsGit(t, desk, word) {
  const { message, hint } = await assertStops(t, desk, () => desk.build(), { message: /needs the git program$/ });
  t.true(message.includes(word), message);
  t.regex(hint, /^Install git/);
}

for (const [word, script] of Object.entries(REFUSED))
  test(`isomorphic: refuses before writing: ${word}`, async (t) => {
    setVariables(t, { REPO_BUILDER_GIT: 'isomorphic' });
    const desk = await built(t);
    desk.bash(script);
    edit(desk, '\nb\n', '\nB\n');
    await assertNeedsGit(t, desk, word);
  });

for (const [word, more] of Object.entries({
  'with ident': listing('.gitattributes', '*.txt ident\n') + step('d'),
  'the name "d../e.txt"': step('d../e'),
}))
  test(`isomorphic: refuses to check out ${word}`, async (t) => {
    setVariables(t, { REPO_BUILDER_GIT: 'isomorphic' });
    const desk = await built(t);
    desk.guide += more;
    await assertNeedsGit(t, desk, word);
  });

test('isomorphic: refuses to check out a file that has a filter', (t) => {
  setVariables(t, { REPO_BUILDER_GIT: 'isomorphic' });
  const desk = new Desk(t);
  desk.bash(
    'git init -q repo; cd repo; echo "*.png filter=lfs" > .gitattributes; echo x > a.png; git add .; git commit -qm a',
    '.',
  );
  const repository = Repository.open(desk.path('repo'));
  const { tree } = repository.commit(idOf(desk, 'HEAD'));
  t.throws(() => repository.backend.requireCheckout(tree, ['a.png']), { message: /filter=lfs needs the git program/ });
});

test("isomorphic: an includeIf is no obstacle where repo-builder's config names the author", async (t) => {
  setVariables(t, { REPO_BUILDER_GIT: 'isomorphic' });
  const desk = await built(t, THREE, { author: 'Named <named@example.com>' });
  desk.bash(INCLUDE_IF);
  desk.guide += listing('d.txt', 'd\n') + marker('d');
  await desk.build();
  t.is(desk.bash('git log -1 --format="%s %ae %ce"'), 'd named@example.com named@example.com\n');
});

test('isomorphic: an exit during the work, as on a signal, releases the locks', async (t) => {
  const desk = await built(t);
  const script = `const { Repository } = await import(${JSON.stringify(`${ROOT}dist/lib/io/git/repository.js`)});
    await Repository.open('.').backend.updateRefs([{ ref: 'refs/tags/new', id: '${idOf(desk, 'HEAD')}' }], '', () => process.exit(130));`;
  const env = { ...process.env, REPO_BUILDER_GIT: 'isomorphic' };
  const { status } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: desk.path('repo'),
    env,
  });
  t.deepEqual([status, locksOf(desk), desk.bash('git tag')], [130, '', '']);
});

for (const [what, code, cause] of [
  ['is missing', undefined, /Cannot find module/],
  ['fails to load', 'throw new Error("broken")', /broken/],
  ['ends during a call', 'require("worker_threads").workerData.calls.on("message", () => process.exit(3))', /code 3/],
])
  test(`a worker that ${what} is reported, and not waited for`, (t) => {
    const desk = new Desk(t);
    if (code) desk.write('worker.cjs', code);
    t.regex(startThread(desk.path('worker.cjs'))('call'), cause);
  });

test('build, check and sync run with no git on the PATH', (t) => {
  const desk = new Desk(t);
  fs.mkdirSync(desk.path('empty'));
  const run = (command) =>
    desk.cli([command, 'guide.md', '--repo', '../repo'], { env: { PATH: desk.path('empty'), REPO_BUILDER_GIT: '' } })
      .status;
  desk.guide = THREE;
  t.is(run('build'), 0);
  assertSound(t, desk);
  desk.bash('echo C > c.txt; git commit -qa --amend --no-edit; git gc -q');
  t.deepEqual(['check', 'sync', 'check'].map(run), [1, 0, 0]);
  t.is(desk.guide, THREE.replace('\nc\n', '\nC\n'));
});
