// The findings that compare a guide with what its steps change.
import test from 'ava';
import { readView } from '../../dist/lib/workflows/preview/read-view.js';
import { settingsFor } from '../../dist/lib/project/settings.js';
import { Site } from '../../dist/lib/preview/site.js';
import { auditOf, found, linkedTo } from '../support/auditing.js';
import { CART, IMPORT, js, RECEIPT, restyled, swap, TAX, TOTAL } from '../support/linked.js';
import { fence } from '../support/markdown.js';

const detailsOf = async (desk) => (await auditOf(desk)).findings.map(({ detail }) => detail);
const twoSteps = (t, second, prose = '', files = {}) =>
  linkedTo(
    t,
    [{ 'cart.js': CART }, { 'cart.js': `${second}\n${RECEIPT}`, ...files }],
    `${js(CART)}${prose}\n\n${js(RECEIPT)}`,
  );
const DESCRIBE = "import { shorten } from './text.js';\n";

for (const [name, second, details, prose, files] of [
  ['an import that no block shows', DESCRIBE + CART, [`cart.js:1 + ${DESCRIBE.trim()}`]],
  ['a removal that no block shows', swap(CART, '  let sum = 0;\n', ''), ['cart.js:5 - let sum = 0;']],
  ['an import that a sentence names', DESCRIBE + CART, [], 'Also import `shorten`.'],
  ['formatting and a comment', `// The cart.\n${restyled(swap(CART, '(sum)', '(\n    sum\n  )'))}`, []],
  ['other words in a string', swap(CART, 'retail', 'trade'), []],
  ['code that moves', swap(CART, IMPORT, '') + IMPORT, []],
  ['a file that is never shown, and a lock file', CART, [], '', { 'tax.js': TAX, 'package-lock.json': '{"a": 1}' }],
])
  test(`unshown-change: ${name}`, async (t) =>
    t.deepEqual(await detailsOf(await twoSteps(t, second, prose, files)), details));

test('in a guide that abridges, only lines that the typed code depends on are findings', async (t) => {
  const part = (n) => `function part${n}(first) {\n  return helper${n}(first, ${n});\n}\n`;
  const unshown = (n) => (n === 3 ? "import { helper3 } from './helpers.js';\n" : `trace${n}();\n`);
  const numbers = [0, 1, 2, 3, 4];
  const steps = numbers.map((n) => ({
    'a.js':
      CART +
      numbers
        .slice(0, n + 1)
        .map((i) => unshown(i) + part(i))
        .join(''),
  }));
  const desk = await linkedTo(t, steps, js(CART) + numbers.map((n) => js(part(n))).join(''));
  t.deepEqual(await detailsOf(desk), [`a.js:23 + ${unshown(3).trim()}`]);
});

test('a book of highlights gets one finding', async (t) => {
  const part = (n) => `function part${n}(first${n}) {\n  return shown${n}(first${n}, ${n});\n}\n`;
  const rest = (n) => [1, 2, 3, 4].map((i) => `hidden${n}x${i}(value${n}x${i});\n`).join('');
  const numbers = [...Array(12).keys()];
  const steps = numbers.map((n) => ({
    'a.js':
      CART +
      numbers
        .slice(0, n + 1)
        .map((i) => rest(i) + part(i))
        .join(''),
  }));
  const { findings } = await auditOf(await linkedTo(t, steps, numbers.map((n) => js(part(n))).join('')));
  t.deepEqual(
    findings.map(({ subject }) => subject),
    ['highlights'],
  );
});

test('the preview shows a finding below its block', async (t) => {
  const desk = await twoSteps(t, DESCRIBE + CART);
  const site = await Site.of(await readView(await settingsFor(desk.options())), () => undefined);
  t.notRegex((await site.parts.get('step-1')()).prose.source, /unshown-change/);
  t.regex((await site.parts.get('step-2')()).prose.source, /Thank you[^]*unshown-change[^]*shorten/);
});

const app = (...names) =>
  `const app = createApp();\n${names.map((name) => `app.use(${name}());\n`).join('')}app.listen(8080);\n`;
const NAMES = ['logger', 'cookies', 'sessions', 'uploads', 'compression'];
const growing = (t, marks) => {
  const codes = marks.map((_, at) => app(...NAMES.slice(0, at + 1)));
  return linkedTo(
    t,
    codes.map((code) => ({ 'app.js': code })),
    codes.map((code, at) => js(code, marks[at])).join(''),
  );
};

test('wrong-mark: a highlight on an old line, where the others mark what is new', async (t) => {
  t.deepEqual(await found(await growing(t, ['', '{3}', '{4}', '{5}', '{5}'])), ['wrong-mark 5 -> 6']);
  t.deepEqual(await found(await growing(t, ['', '{1}', '{1}', '{5}', '{2}'])), []);
  t.deepEqual(await found(await growing(t, ['{9}'])), ['wrong-mark 9']);
});

test('wrong-mark: a diff that lacks a plus', async (t) => {
  const diff = app(...NAMES.slice(0, 3))
    .replace(/^(?=.)/gm, ' ')
    .replace(' app.use(sess', '+app.use(sess');
  const desk = await linkedTo(
    t,
    [{ 'app.js': app('logger') }, { 'app.js': app(...NAMES.slice(0, 3)) }],
    js(app('logger')) + fence('diff', diff),
  );
  t.deepEqual(await found(desk), ['wrong-mark  app.use(cookies());']);
});

test('stale-line-number: a cited line is followed through two syncs, until the sentence changes', async (t) => {
  const desk = await linkedTo(
    t,
    [{ 'cart.js': TOTAL }],
    `${js(TOTAL)}Line 2 loads them, and lines 4-6 add them up. See line 5 of \`notes.txt\`.\n`,
  );
  for (const [line, first] of [
    ['  check(items);\n', 5],
    ['  count(items);\n', 6],
  ]) {
    desk.amend(1, 'cart.js', '  for (', `${line}  for (`);
    await desk.sync();
    t.deepEqual(await found(desk), [`stale-line-number 4 -> ${first}`, `stale-line-number 6 -> ${first + 2}`]);
  }
  t.true((await auditOf(desk, { fix: true })).ok);
  t.regex(desk.guide, /Line 2 loads them, and lines 6-8 add/);
});

test('stale-line-number: inline code that is on another line', async (t) => {
  const guide = `${js(TOTAL, 'showLineNumbers')}Line 3 calls \`loadPrices\`. Line 7 has \`Math.round\`. See line 40.\n`;
  t.deepEqual(await found(await linkedTo(t, [{ 'cart.js': TOTAL }], guide)), [
    'stale-line-number 3',
    'stale-line-number 40',
  ]);
});

for (const [command, path, manifest, findings] of [
  ['npm i -D @shop/jar@2.4.0', 'package.json', '{ "devDependencies": { "@shop/jar": "^3.0.1" } }', ['2.4.0 -> 3.0.1']],
  ['yarn add jar@3 other@1', 'package.json', '{ "dependencies": { "jar": "^3.0.1" } }', []],
  ['npm i jar@1.3.0', 'package.json', '{ "dependencies": { "jar": "^1.2.0" } }', []],
  ['pip install Jar_Kit==2.4', 'requirements.txt', 'jar-kit==3.0.1', ['2.4 -> 3.0']],
  ['pip install jar==2.4', 'requirements.txt', 'jar>=2.0', []],
  ['cargo add jar@0.4', 'Cargo.toml', 'jar = { version = "0.5", features = ["a"] }', ['0.4 -> 0.5']],
  ['go get example.com/jar@v1.2.0', 'go.mod', 'require example.com/jar v1.3.0', ['1.2.0 -> 1.3.0']],
  ['gem install jar -v 1.0', 'Gemfile', 'gem "jar", "~> 2.1"', ['1.0 -> 2.1']],
  [
    'dotnet add package Jar --version 1.0',
    'a.csproj',
    '<PackageReference Include="Jar" Version="2.0" />',
    ['1.0 -> 2.0'],
  ],
])
  test(`stale-version: ${command} beside ${manifest}`, async (t) => {
    const desk = await linkedTo(
      t,
      [{ 'cart.js': TOTAL, [path]: `${manifest}\n` }],
      fence('sh', `${command}\n`) + js(TOTAL),
    );
    t.deepEqual(
      await found(desk),
      findings.map((one) => `stale-version ${one}`),
    );
  });
