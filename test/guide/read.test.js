import test from 'ava';
import { fence } from '../support/markdown.js';
import { blocksIn, lines, read } from '../support/reading.js';

const block = (info, body) => fence(info, lines(body));
const tabs = `<Tabs>\n${['Windows', 'npm', 'yarn'].map((label) => `<TabItem label="${label}">\n${block('sh', `touch ${label}`)}</TabItem>\n`).join('')}</Tabs>\n`;

// prettier-ignore
const READ = [
  ['a label', block('js title="Node.js"', 'x') + block('text title="Output from a.js"', 'x'), []],
  ['a remark after a path', block('js title="a.js (excerpt)"', 'x'), ['a.js: x']],
  ['a Windows path', block('js title="src\\a.js"', 'x'), ['src/a.js: x']],
  ['brackets in a path', block('js title="pages/[...id].js"', 'x'), ['pages/[...id].js: x']],
  ['highlights after the language', block('bash#2', 'touch a'), ['$ touch a']],
  ['a comment that is no path', block('js', '// console.log|x'), []],
  ['a path that ends a sentence', `Compare this with\nsrc/a.js:\n\n${block('js', 'x')}`, []],
  ['a path that is a paragraph', `src/a.js\n\n${block('js', 'x')}`, ['src/a.js: x']],
  ['a filename tag', `{% filename %}a.py{% endfilename %}\n${block('python', 'x')}`, ['a.py: x']],
  ['a weak name beside an outright one', block('js title=a.js', 'x') + block('js', '// b.js|y'), ['a.js: x']],
  ['weak names by config', block('js title=a.js', 'x') + block('js', '// b.js|y'), ['a.js: x', 'b.js: y'], { weakNames: true }],
  ['a pattern from config', `In @a.js@\n\n${block('js', 'x')}`, ['a.js: x'], { filePatterns: ['@(.+)@'] }],
  ['a diff of two files', block('diff', '--- a/a|+++ b/a|+x|--- a/b|+++ b/b|+y'), ['a: --- a/a|+++ b/a|+x', 'b: --- a/b|+++ b/b|+y']],
  ['prompts and output', block('console', '% touch a|done|me@box:~/app$ touch b'), ['$ touch a', '$ touch b']],
  ['a prompt inside a heredoc', block('sh', 'cat > a <<E|$ x|E'), ['$ cat > a <<E\n$ x\nE']],
  ['a Windows session', block('console', 'C:\\app> mkdir a'), []],
  ['output in a block with no prompts', block('bash', 'touch a||[info] done|2 files made'), ['$ touch a']],
  ['tabs', tabs, ['$ touch npm']],
  ['tabs chosen by config', tabs, ['$ touch yarn'], { tabs: ['yarn'] }],
  ['prose about git', 'GIT: git is a tool.\n', []],
  ['a wrapped marker', 'GIT: git commit -m "One\ntwo"\n', ['$ git commit -m "One two"']],
  ['a skipped marker', '<!-- repo-builder: skip -->\nGIT: git add .\n', []],
];

for (const [name, guide, blocks, rules] of READ) {
  test(`reads ${name}`, (t) => t.deepEqual(blocksIn(guide, 'guide.md', rules), blocks));
}

// prettier-ignore
const WARNED = [
  ['two files in one title', block('js title="src/a.js & src/b.js"', 'x'), 1, /read as a label/],
  ['commands read as output', block('console', 'mkdir a'), 1, /no prompt/],
  ['output among commands', block('bash', 'touch a|...|touch b'), 3, /read as output/],
  ['a rename in a diff', block('diff', 'diff --git a/a b/b|rename from a|rename to b'), 3, /is skipped/],
];

for (const [name, guide, line, message] of WARNED) {
  test(`warns of ${name}`, (t) => {
    const [warning] = read(guide).warnings;
    t.regex(warning.message, message);
    t.is(warning.place.line, line);
  });
}

// prettier-ignore
const REFUSED = [
  ['an open fence', 'a\n\n```js\nx\n', 3, /never closed/],
  ['a fence that runs into the next', '```js\nx\n\n```js\ny\n```\n', 1, /another opens inside/],
  ['an open quote in a comment', `<!-- repo-builder: file="a.js -->\n${block('js', 'x')}`, 1, /quote/],
  ['a mistyped attribute', `<!-- repo-builder: apend -->\n${block('js', 'x')}`, 1, /not an attribute/],
  ['a comment with no block', '<!-- repo-builder: file=a -->\n\ntext\n', 1, /no block follows/],
  ['two forms', block('js file=a show append', 'x'), 1, /cannot be both/],
  ['an include', block('rust file=a.rs', '{{#include ../a.rs:main}}'), 2, /cannot be included/],
  ['deep nesting', `${'> '.repeat(5000)}# a\n`, 1, /limit/],
  ['an open Textile tag', '<ruby filename="a">\nx\n', 1, /never closed/, 'guide.textile'],
];

for (const [name, guide, line, message, file] of REFUSED) {
  test(`refuses ${name}`, (t) => t.is(t.throws(() => read(guide, file), { message }).place.line, line));
}

test('a Textile html block may hold a page', (t) => {
  t.deepEqual(blocksIn(lines('<html filename="a">|<html>|</html>|</html>'), 'guide.textile'), ['a: <html>|</html>']);
});
