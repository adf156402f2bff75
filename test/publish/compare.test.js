import fs from 'node:fs';
import test from 'ava';
import { compare, exportSteps, Problem } from '../../dist/lib/index.js';
import { commit, counterDesk, DOWN, GUIDE, lineOf, README, UP } from '../support/counter.js';
import { crlf, js, LinkedDesk, page, prefixed, RECEIPT, restyled, TAX, TOTAL } from '../support/linked.js';
import { fence } from '../support/markdown.js';

function compared(desk, files, more) {
  for (const [path, text] of Object.entries(files)) desk.write(`mine/${path}`, text);
  return compare(desk.options({ folder: '../mine', ...more }));
}

const summary = ({ step, differences }) => [step.number, ...differences.map(({ status, path }) => `${status} ${path}`)];
const guideLines = ({ differences }) => differences.flatMap(({ lines }) => lines.map(({ place }) => place?.line));

test('line ends and ignored files do not count, and nothing is written', async (t) => {
  const desk = counterDesk(t, fence('text file=.gitignore', 'dist/\n') + GUIDE);
  desk.config = { exclude: '*.log' };
  const files = { '.gitignore': 'dist/\r\n', 'README.md': README.trimEnd(), 'src/counter.js': crlf(UP) };
  const ignored = ['.git/HEAD', 'dist/a.js', 'src/a.log', 'src/a.tmp', 'node_modules/a/b.js', 'src/.DS_Store'];
  await compared(desk, {
    ...files,
    'src/.gitignore': '*.tmp\n',
    ...Object.fromEntries(ignored.map((path) => [path, 'x'])),
  });
  fs.mkdirSync(desk.path('mine/empty'));
  const before = desk.snapshot();
  t.like(await compared(desk, {}), { ok: true, step: { number: 2 }, differences: [], warnings: [] });
  t.deepEqual(desk.snapshot(), before);
  const hiding = { 'src/.gitignore': '*\n', 'src/counter.js': UP.replace('0', '1') };
  t.deepEqual(summary(await compared(desk, hiding)), [2, 'changed src/counter.js']);
});

test("a slip in a step's only new line is nearest to that step", async (t) => {
  const line = 'export const limit = 10;\n';
  const desk = counterDesk(t, GUIDE + fence('js file=src/counter.js append', line) + commit('Limit'));
  const files = { 'README.md': README, 'src/counter.js': UP + DOWN + line.replace('limit', 'limt') };
  const result = await compared(desk, files);
  t.like(result, { ok: false, step: { number: 4 } });
  const place = { file: 'guide.md', line: lineOf(desk.guide, 'limit =') };
  t.deepEqual(result.differences[0].lines, [
    { line: 12, stepLine: 12, expected: [line.trim()], found: ['export const limt = 10;'], place },
  ]);
  t.like(await compared(desk, {}, { step: 'Count down' }), { ok: false, step: { number: 3 } });
});

test('missing, extra and misplaced files, and a missing executable bit', async (t) => {
  const script = fence('sh', 'echo go > run.sh\nchmod +x run.sh\n');
  const desk = counterDesk(t, script + GUIDE);
  const files = {
    'run.sh': 'go\n',
    'Readme.txt': README,
    'src/counter.js': UP,
    'out/a': 'a',
    'out/b/c': 'c',
    'src/x': '',
  };
  const result = await compared(desk, files);
  t.deepEqual(summary(result), [2, 'misplaced README.md', 'not executable run.sh', 'extra out/', 'extra src/x']);
  t.like(result.differences, [
    { foundAt: 'Readme.txt', place: { line: lineOf(desk.guide, 'file=README') } },
    { place: { line: 3 } },
  ]);
  desk.bash('rm -r Readme.txt out src/x; chmod +x run.sh', 'mine');
  t.deepEqual(summary(await compared(desk, { 'src/counter.js': UP + DOWN })), [3, 'missing README.md']);
});

test('files that only a later step ignores do not pull the folder to that step', async (t) => {
  const desk = counterDesk(t, GUIDE + fence('text file=.gitignore', 'out\n') + commit('Ignore'));
  const built = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`out/${i}.js`, UP + i]));
  t.deepEqual(summary(await compared(desk, { 'src/counter.js': UP, ...built })), [1, 'extra out/']);
});

test('among equal steps, the one with the same files wins', async (t) => {
  const desk = counterDesk(t, GUIDE + fence('text file=.gitignore', 'out\n') + commit('Ignore'));
  await exportSteps(desk.options({ step: 4, out: '../mine' }));
  t.like(await compared(desk, {}), { ok: true, step: { number: 4 }, alsoEquals: [3] });
});

test('each line is found in the block that wrote it, through listings, diffs and renames', async (t) => {
  const diff = '   count -= 1;\n-  return count;\n+  return Math.max(count, 0);\n }\n';
  const guide = [
    GUIDE.replace('counter.js append', 'counter.js').replace(DOWN, UP + DOWN),
    fence('sh', 'git mv src/counter.js src/main.js\n'),
    prefixed('> ', fence('diff file=src/main.js', diff).slice(0, -1)),
    `\n${commit('Stop at zero')}`,
  ].join('');
  const desk = counterDesk(t, guide);
  const text = `${UP.replace('return count', 'return cont')}\nexport function dwon() {\n  count -= 1;\n  return Math.min(count, 0);\n}\nextra();\n`;
  const result = await compared(desk, { 'README.md': README, 'src/main.js': text });
  t.deepEqual(guideLines(result), [
    lineOf(guide, 'return count'),
    lineOf(guide, 'function down'),
    lineOf(guide, 'Math.max'),
    lineOf(guide, 'function down') + 3,
  ]);
});

test('a line that repeats in a block is told apart by its neighbours', async (t) => {
  const guide = fence('js file=a.js', UP + DOWN) + commit('Both');
  const result = await compared(counterDesk(t, guide), { 'a.js': UP + DOWN.replace('return count;', 'return;') });
  t.deepEqual(guideLines(result), [lineOf(guide, 'return count', 1)]);
});

test('a line from before the guide starts has no place', async (t) => {
  const desk = counterDesk(t, fence('js file=a.js append', DOWN) + commit('Count down'));
  desk.write('repo/a.js', UP);
  desk.bash('git init -q && git add -A && git commit -qm Start && git tag start');
  const result = await compared(desk, { 'a.js': (UP + DOWN).replaceAll('= 1', '= 2') }, { from: 'start' });
  t.deepEqual(guideLines(result), [undefined, lineOf(desk.guide, '-=')]);
});

test("the guide's own files do not count where it lies in the folder", async (t) => {
  const desk = counterDesk(t);
  desk.config = {};
  await desk.build();
  desk.write('book/src/counter.js', UP);
  t.like(await compared(desk, {}, { folder: '.' }), { ok: true, step: { number: 1 } });
});

test('lines are found in a heredoc, and in other formats', async (t) => {
  const marker = "git add -A && git commit -m 'Start'";
  const guides = {
    'guide.md': fence('sh', `cat > a.js <<'END'\n${UP}END\n${marker}\n`),
    'guide.rst': `.. code-block:: js\n   :caption: a.js\n\n${prefixed('   ', UP)}\nGIT: ${marker}\n`,
    'guide.adoc': `.a.js\n[source,js]\n----\n${UP}----\n\nGIT: ${marker}\n`,
    'guide.textile': `<javascript filename="a.js">\n${UP}</javascript>\n\nNOTE: *GIT*: ${marker}\n`,
  };
  for (const [name, guide] of Object.entries(guides)) {
    const result = await compared(counterDesk(t, guide, name), { 'a.js': UP.replace('+=', '=+') });
    t.deepEqual(guideLines(result), [lineOf(guide, '+=')], name);
  }
});

for (const layout of ['commits', 'tags', 'branches', 'folders'])
  test(`a guide linked to ${layout} gives its own line, where it shows one`, async (t) => {
    const guide = page(js(restyled(TOTAL)), js(TAX), js(RECEIPT));
    const desk = await LinkedDesk.linked(t, { layout, guide });
    await exportSteps(desk.options({ step: 3, out: '../mine' }));
    t.like(await compared(desk, {}), { ok: true, step: { number: 3 } });
    desk.change('mine/src/cart.js', "'retail'", "'retial'");
    desk.change('mine/src/cart.js', 'Thank you', 'Thanks');
    desk.change('mine/settings.ini', 'euro', 'yen');
    const result = await compared(desk, {});
    t.deepEqual(summary(result), [3, 'changed settings.ini', 'changed src/cart.js']);
    t.deepEqual(guideLines(result), [undefined, lineOf(guide, 'retail'), lineOf(guide, 'Thank you')]);
  });

test('a block with the very line wins over an earlier draft of it', async (t) => {
  const guide = page(js(TOTAL.replace(' * item.quantity', '')), js(TOTAL));
  const desk = await LinkedDesk.linked(t, { guide });
  await exportSteps(desk.options({ step: 1, out: '../mine' }));
  desk.change('mine/src/cart.js', 'quantity', 'amount');
  t.deepEqual(guideLines(await compared(desk, {})), [lineOf(guide, 'quantity')]);
});

test('a line that an include shows leads to that block', async (t) => {
  const guide = page(js(TOTAL), js('{{#include ../repo/src/tax.js}}\n'));
  const desk = await LinkedDesk.linked(t, { guide });
  await exportSteps(desk.options({ step: 2, out: '../mine' }));
  desk.change('mine/src/tax.js', '0.25', '25');
  t.deepEqual(guideLines(await compared(desk, {})), [lineOf(guide, '#include') - 1]);
});

test('binary files and symlinks are compared by their bytes', async (t) => {
  const desk = new LinkedDesk(t);
  desk.bash(String.raw`printf '\0\r\n' > data; ln -s src link; git add -A; git commit -qm More`);
  await desk.link();
  await exportSteps(desk.options({ step: 4, out: '../mine' }));
  t.true((await compared(desk, {})).ok);
  desk.bash(String.raw`printf '\0\n' > data; rm link; printf src > link`, 'mine');
  t.deepEqual(summary(await compared(desk, {})), [4, 'changed data', 'changed link']);
});

test('a folder that is missing, or is a file, is an error', async (t) => {
  for (const folder of ['', '../nowhere', 'guide.md'])
    t.is((await t.throwsAsync(compared(counterDesk(t), {}, { folder }), { instanceOf: Problem })).exitCode, 2);
});

test('the command prints the slip as plain text, and exits with 1', (t) => {
  const desk = counterDesk(t);
  const run = (...args) => desk.cli(['compare', 'guide.md', '--folder', '../mine', ...args]);
  desk.write('mine/src/counter.js', UP);
  t.like(run(), { status: 0, stdout: '../mine equals step 1, "Start the counter" (guide.md:3).\n', stderr: '' });
  desk.write('mine/src/counter.js', UP.replace('+= 1', '=+ 1\x1b[2J').replace('}', '} '));
  t.like(run(), {
    status: 1,
    stdout: String.raw`../mine is nearest to step 1, "Start the counter" (guide.md:3), and differs in 1 path.
Lines with - are the step's, and lines with + are the folder's.

src/counter.js:4 differs from the step. See guide.md:7
  -   count += 1;
  +   count =+ 1\x1b[2J;
src/counter.js:6 differs only in white space. See guide.md:9
  - }
  + }${' '}
`,
  });
  t.like(JSON.parse(run('--step', '2', '--json').stdout), { ok: false, differences: [{ status: 'missing' }] });
});
