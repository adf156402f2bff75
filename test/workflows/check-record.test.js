// A check where nothing has changed answers from the record of the last good one.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { Desk } from '../support/desk.js';
import { LinkedDesk } from '../support/linked.js';

const PRELOAD = fileURLToPath(new URL('../support/watch-reads.cjs', import.meta.url));
const RECORDS = 'cache/repo-builder/checks';
const GUIDE = `# Notes

\`\`\`text file=a.txt
one
\`\`\`

<!-- repo-builder: file=logo.bin asset=logo.bin -->

GIT: git add . && git commit -m "Start" && git tag v1
`;

function check(desk, args = [], env = {}) {
  const variables = {
    XDG_CACHE_HOME: desk.path('cache'),
    READS_FILE: desk.path('reads'),
    NODE_OPTIONS: `--require "${PRELOAD}"`,
  };
  const result = desk.cli(['check', ...args], { env: { ...variables, REPO_BUILDER_GIT: 'program', ...env } });
  return { ...result, ...JSON.parse(desk.read('reads')) };
}

async function complete(t) {
  const desk = new Desk(t);
  desk.guide = GUIDE;
  desk.write('book/guide.md.assets/logo.bin', Buffer.from([0, 1, 255]));
  desk.config = { guide: '*.md', repo: '../repo' };
  await desk.build();
  return desk;
}

async function folders(t) {
  const desk = new LinkedDesk(t, { layout: 'folders' });
  desk.config = { guide: 'guide.md', repo: '../repo', steps: { folders: 'step-*' } };
  desk.write('book/part.js', 'shown();\n');
  desk.guide += '\n```js\n{{#include part.js}}\n```\n';
  await desk.link();
  return desk;
}

async function staged(t) {
  const desk = await complete(t);
  desk.bash('git init -q && git add .', 'book');
  return desk;
}

const KINDS = [
  ['a complete guide', complete, []],
  ['linked folders', folders, []],
  ['a staged guide', staged, ['--staged']],
];

for (const [name, make, args] of KINDS) {
  test(`the second check of ${name} prints the same from the record, and neither writes in the project`, async (t) => {
    const desk = await make(t);
    const before = [desk.snapshot('book'), desk.snapshot('repo')];
    const [first, second] = [check(desk, args), check(desk, args)];
    t.like(first, { status: 0, isFull: true });
    t.like(second, { status: 0, isFull: false, stdout: first.stdout, stderr: first.stderr });
    t.deepEqual([desk.snapshot('book'), desk.snapshot('repo')], before);
  });

  test(`the record of ${name} names each path of the project that Node was asked to read`, async (t) => {
    const desk = await make(t);
    const { paths } = check(desk, args);
    const record = desk.read(`${RECORDS}/${fs.readdirSync(desk.path(RECORDS))[0]}`);
    const named = new Set(JSON.parse(record.split('\n')[1]).inputs.map(([question]) => JSON.parse(question)[1]));
    const own = paths.filter((path) => ['book/', 'repo/'].some((folder) => path.startsWith(desk.path(folder))));
    t.true(own.length > 5);
    t.deepEqual(
      own.filter((path) => !named.has(path)),
      [],
    );
  });
}

const inBook = (script) => (desk) => desk.bash(script, 'book');
const inRepo = (script) => (desk) => desk.bash(script);

for (const [name, make, change, status, args = []] of [
  [
    'the guide, with its size and time kept',
    complete,
    inBook('cp -p guide.md ../old; sed -i s/one/two/ guide.md; touch -r ../old guide.md'),
    1,
  ],
  [
    'a new page',
    complete,
    inBook(`printf '\`\`\`text file=b.txt\\nb\\n\`\`\`\\n\\nGIT: git add . && git commit -m More\\n' > more.md`),
    1,
  ],
  ['an asset', complete, inBook('printf abc > guide.md.assets/logo.bin'), 1],
  ['the lock', complete, inBook('echo broken > guide.md.lock'), 2],
  ['the config', complete, inBook('echo "unknown: 1" > .repo-builderrc'), 2],
  ['a nearer config', complete, inBook(`echo '{"repo-builder": {"unknown": 1}}' > package.json`), 2],
  ['a commit', complete, inRepo('echo two > a.txt && git commit -qam Two'), 1],
  ['a tag', complete, inRepo('git tag -d v1'), 1],
  ['a stopped merge', complete, inRepo('git rev-parse HEAD > .git/MERGE_HEAD'), 1],
  ["the repo's objects", complete, inRepo('find .git/objects -type f -delete'), 2],
  ["a step's file", folders, inRepo('sed -i s/retail/trade/ step-1/src/cart.js'), 1],
  ['an included file', folders, inBook('rm part.js'), 1],
  [
    'the staged guide',
    staged,
    inBook('sed -i s/one/two/ guide.md; git add .; sed -i s/two/one/ guide.md'),
    1,
    ['--staged'],
  ],
]) {
  test(`a change of ${name} defeats the record`, async (t) => {
    const desk = await make(t);
    t.is(check(desk, args).status, 0);
    change(desk);
    // A failure is never recorded.
    for (const round of [1, 2]) t.like(check(desk, args), { status, isFull: true }, `round ${round}`);
  });
}

test('other flags or colours have their own record, and a new time or another staged file changes nothing', async (t) => {
  const desk = await staged(t);
  check(desk, ['--staged']);
  t.true(JSON.parse(check(desk, ['--staged', '--json']).stdout).ok);
  t.true(check(desk, ['--staged'], { NO_COLOR: '', FORCE_COLOR: '1' }).stdout.includes('\x1b['));
  desk.config = { guide: 'guide.md', repo: '../repo' };
  desk.bash('git add .repo-builderrc', 'book');
  check(desk, ['--staged']);
  desk.bash('touch -d 2001-01-01 guide.md && echo b > notes.txt && git add notes.txt', 'book');
  t.false(check(desk, ['--staged']).isFull);
});

for (const [name, prepare, env] of [
  [
    'a config that is a program',
    inBook(`rm .repo-builderrc; echo 'module.exports = { guide: "guide.md", repo: "../repo" }' > .repo-builderrc.cjs`),
  ],
  ['the git library', () => {}, { REPO_BUILDER_GIT: 'isomorphic' }],
  ['a cache folder that cannot be made', (desk) => desk.write('cache', 'a file')],
]) {
  test(`with ${name}, each check does all its work`, async (t) => {
    const desk = await complete(t);
    prepare(desk);
    for (const round of [1, 2]) t.like(check(desk, [], env), { status: 0, isFull: true, stderr: '' }, `round ${round}`);
  });
}

for (const [name, damage] of [
  ['cut short', (text) => text.slice(0, 200)],
  ['given another answer', (text) => text.replace('In sync', 'No sync')],
  ['emptied', () => ''],
]) {
  test(`a record that was ${name} is not used, and is written anew`, async (t) => {
    const desk = await complete(t);
    const { stdout } = check(desk);
    const path = `${RECORDS}/${fs.readdirSync(desk.path(RECORDS))[0]}`;
    desk.write(path, damage(desk.read(path)));
    t.like(check(desk), { status: 0, isFull: true, stdout });
    t.false(check(desk).isFull);
  });
}
