import test from 'ava';
import { Desk } from '../support/desk.js';
import { listing, marker, session } from '../support/markdown.js';

const fence = (info, ...lines) => `\`\`\`${info}\n${lines.join('\n')}\n\`\`\`\n\n`;
const diffOf = (path, old) => fence(`diff title="${path}"`, `-${old}`, '+new');

test('every code block has one reading, in the order of the page', async (t) => {
  const desk = new Desk(t);
  desk.guide =
    listing('a.js', 'a();\n') +
    listing('c.js', 'c();\n') +
    fence('js', 'sketch();') +
    fence('js', '// src/b.js', 'b();') +
    fence('js title="d.js" skip', 'd();') +
    session('mkdir x', 'touch x/y') +
    fence('sh title="Windows"', 'md x') +
    marker('One');
  const { blocks } = await desk.build();
  t.deepEqual(
    blocks.map(({ reading, path, note }) => [reading, path, note].filter(Boolean).join(' | ')),
    [
      'file | a.js | listing',
      'file | c.js | listing',
      'illustration',
      'unread | src/b.js',
      'illustration | marked skip',
      'commands',
      'illustration | another tab, or for Windows',
    ],
  );
  t.regex(
    desk.cli(['build', 'guide.md', '--repo', '../repo']).stdout,
    /\nBlocks: 2 files, 1 command block, 3 illustrations, 1 that looked named but was not read \(--dry-run lists them\)\.\n$/,
  );
});

test('one run reports every block that cannot be read or does not fit, and the commands that need permission', async (t) => {
  const desk = new Desk(t);
  desk.guide =
    listing('a.txt', 'a\n') +
    listing('b.txt', 'b\n') +
    diffOf('a.txt', 'missing') +
    fence('text title="c.txt" show append', 'c') +
    diffOf('b.txt', 'missing') +
    diffOf('a.txt', 'new') +
    session('npm install') +
    marker('One');
  const error = await t.throwsAsync(desk.build());
  const all = [error, ...error.others];
  t.deepEqual(
    all.map(({ place }) => place.line),
    [14, 9, 18, 23, 29],
  );
  t.deepEqual(
    all.map(({ hint }) => /only follow from the error at (\S+)\./.exec(hint)?.[1]),
    [undefined, undefined, undefined, 'guide.md:9', undefined],
  );
  t.false(desk.exists('repo'));
  const { status, stderr } = desk.cli(['build', 'guide.md', '--repo', '../repo']);
  t.is(status, 2);
  t.is(stderr.match(/^guide.md:\d+: error:/gm).length, 5);
});

test('errors after an external command are all reported, and no command runs after the first', async (t) => {
  const desk = new Desk(t);
  const ran = desk.path('ran');
  desk.guide =
    session("sh -c 'echo a > a.txt; echo b > b.txt'") +
    diffOf('a.txt', 'missing') +
    diffOf('b.txt', 'missing') +
    session(`sh -c 'touch ${ran}'`) +
    marker('One');
  const error = await t.throwsAsync(desk.build({ allow: ['sh'] }));
  t.deepEqual(
    [error, ...error.others].map(({ place }) => place.line),
    [5, 10],
  );
  t.false(desk.exists('ran'));
});

test('link is named where most blocks are unnamed, but only if a repo exists', async (t) => {
  const desk = new Desk(t);
  desk.guide = `# One\n\n${listing('a.js', 'a();\n')}${fence('js', 'b();')}${fence('js', 'c();')}`;
  t.deepEqual((await desk.build({ dryRun: true })).warnings, []);
  desk.bash(
    "git init -q repo && cd repo && printf 'a();\\nb();\\nc();\\n' > a.js && git add . && git commit -qm All",
    '.',
  );
  const { advice } = await t.throwsAsync(desk.build());
  t.regex(advice.message, /^2 of 3 code blocks/);
  t.regex(advice.hint, /repo-builder link/);
  t.is((await desk.link()).blocks.length, 3);
});
