// Introductions, tabs and shell blocks stay whole when the history around them changes.
import test from 'ava';
import { Desk } from '../support/desk.js';
import { setHistory } from '../support/history.js';
import { fence, marker } from '../support/markdown.js';

const block = (name) => fence(`js title="${name}.js"`, `${name}();\n`);
const step = (name, ...more) => `## ${name}\n\n${block(name)}${more.join('')}${marker(name)}`;
/** Each step is its message and the files that it adds. */
const historyOf = (steps) =>
  steps.map(([message], i) => ({
    message,
    files: Object.assign(
      {},
      ...steps.slice(0, i + 1).map(([name, files = { [`${name}.js`]: `${name}();\n` }]) => files),
    ),
  }));

async function synced(t, guide, steps, options) {
  const desk = new Desk(t);
  desk.guide = guide;
  await desk.build();
  setHistory(desk, historyOf(steps));
  await desk.sync(options);
  return desk;
}

const INTRO = `# Part two\n\nRecall:\n\n${fence('js title="a.js" show', 'a();\n')}`;
const B = `Now b:\n\n${block('b')}`;

test("a quotation above a step's heading stays when that step is dropped or moved", async (t) => {
  const guide = step('a') + INTRO + step('b') + step('c') + step('d');
  t.true((await synced(t, guide, [['a'], ['c'], ['d']])).guide.includes(INTRO));
  t.true((await synced(t, guide, [['a'], ['c'], ['b'], ['d']])).guide.includes(INTRO));
});

test('such a quotation is still kept current', async (t) => {
  const desk = await synced(t, step('a') + INTRO + step('b'), [['a', { 'a.js': 'a(1);\n' }], ['b']]);
  t.is(desk.guide, (step('a') + INTRO + step('b')).replaceAll('a();', 'a(1);'));
});

const tabs = (name) =>
  `Pick one:\n\n::: code-group\n\n${fence(`js [${name}.js]`, 'c();\n')}${fence(`ts [${name}.ts]`, 'c<1>();\n')}:::\n\n`;
const tabbed = (name) => `## c\n\n${tabs(name)}${marker('c')}`;
const movedB = [['a'], ['c', { 'b.js': 'b();\n', 'c.js': 'c();\n' }]];

test("a moved block lands under its new step's heading, and not between tabs and their lead-in", async (t) => {
  const desk = await synced(t, step('a', B) + INTRO + tabbed('c'), movedB);
  t.is(desk.guide, `${step('a')}${INTRO}## c\n\n${B}${tabs('c')}${marker('c')}`);
});

test('other tabs follow a renamed file, and are skipped when their step is dropped', async (t) => {
  const guide = step('a') + tabbed('c') + step('d');
  const renamed = await synced(t, guide, [['a'], ['c', { 'e.js': 'c();\n' }], ['d']]);
  t.is(renamed.guide, step('a') + tabbed('e') + step('d'));
  const dropped = await synced(t, guide, [['a'], ['d']]);
  t.true(dropped.guide.includes('```ts [c.ts] skip\nc<1>();'));
  await dropped.assertAgree(t);
});

const ECHO = `Ignore the data:\n\n${fence('sh', 'echo data > .gitignore\n')}`;

test('a shell block moves with its lead-in', async (t) => {
  const desk = await synced(t, step('a') + step('b', ECHO), [['a'], ['Ignore', { '.gitignore': 'data\n' }], ['b']]);
  t.is(desk.guide, `${step('a')}## Ignore\n\n${ECHO}${marker('Ignore')}${step('b')}`);
});

test('an echo that has to write two lines stays a command', async (t) => {
  const desk = await synced(t, step('a', ECHO), [['a', { 'a.js': 'a();\n', '.gitignore': 'data\nlogs\n' }]]);
  t.is(desk.guide, step('a', ECHO.replace('echo data', String.raw`printf '%s\n' data logs`)));
});

const heredoc = (path, version, first = '') =>
  fence('sh', `APP=shop\n${first}cat > ${path} <<END\n# $APP\n\nversion ${version}\nEND\n`) + marker('a');

test('a heredoc keeps its variables when its file moves to a new folder', async (t) => {
  const desk = await synced(t, heredoc('README', 1), [['a', { 'docs/README': '# shop\n\nversion 1\n' }]]);
  t.is(desk.guide, heredoc('docs/README', 1, 'mkdir -p docs\n'));
});

test('a conflict in a heredoc covers only the line that differs', async (t) => {
  const desk = await synced(t, heredoc('README', 1), [['a', { README: '# shop\n\nversion 1\n' }]]);
  desk.guide = heredoc('README', 2);
  setHistory(desk, historyOf([['a', { README: '# shop\n\nversion 3\n' }]]));
  await desk.sync();
  t.regex(desk.guide, /\n# \$APP\n\n<{7} guide\nversion 2\n={7}\nversion 3\n>{7}/);
});

test('a second fix of one line folds, though no build followed the first', async (t) => {
  const fix = (n) => [`Fix ${n}`, { 'a.js': `a(${n});\n` }];
  const desk = await synced(t, step('a') + step('b'), [['a'], ['b'], fix(1)], { fold: true });
  setHistory(desk, historyOf([['a'], ['b'], fix(1), fix(2)]));
  const { folded } = await desk.sync({ fold: true });
  t.like(folded, [{ subject: 'Fix 2', into: ['a'] }]);
  t.is(desk.guide, step('a').replace('a();', 'a(2);') + step('b'));
  await desk.build();
  t.deepEqual(desk.messages(), ['a', 'b']);
});
