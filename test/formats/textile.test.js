// The comparisons with RedCloth are skipped without it, unless REQUIRE_PROCESSORS is set.
import { spawnSync } from 'node:child_process';
import test from 'ava';
import sanitize from 'sanitize-html';
import { TEXTILE } from '../../dist/lib/formats/textile/index.js';
import { Desk } from '../support/desk.js';
import { blocksIn, lines, open, read } from '../support/reading.js';

const NAME = 'guide.textile';
const hasRedCloth = spawnSync('ruby', ['-rredcloth', '-e', '']).status === 0;
const compare = hasRedCloth || process.env.REQUIRE_PROCESSORS ? test : test.skip;

function redCloth(sources) {
  const script = 'puts JSON.generate(JSON.parse(STDIN.read).map { |text| RedCloth.new(text).to_html })';
  const options = { input: JSON.stringify(sources), encoding: 'utf8' };
  const { status, stdout, stderr, error } = spawnSync(
    'ruby',
    ['-Eutf-8', '-rjson', '-rredcloth', '-e', script],
    options,
  );
  if (status !== 0) throw error ?? new Error(stderr);
  return JSON.parse(stdout);
}

const textOf = (html) =>
  sanitize(html, { allowedTags: [] }).replace(/&(lt|gt|amp);/g, (_, name) => ({ lt: '<', gt: '>', amp: '&' })[name]);
const outlineOf = (source) => TEXTILE.reader.outline(open(`${source}\n`, NAME));
const ours = (source) =>
  outlineOf(source).flatMap(({ kind, level, text }) => (kind === 'heading' ? `${level} ${text}` : []));
const theirs = (html) =>
  [...html.matchAll(/<h([1-6])\b[^>]*>(.*?)<\/h\1>/gs)].map(
    ([, level, text]) => `${level} ${textOf(text).replace('\n', ' ').trim()}`,
  );

const MODIFIERS = ['', '(a)', '(a#b)', '{color:red}', '[fr]', '<', '>', '=', '<>', '(', '(()', '=(a){color:red}[fr]'];
// prettier-ignore
const HEADINGS = {
  '*a* **b** _c_ __d__ ??e?? -f- +g+ ^h^ ~i~ %j%': 'a b c d e f g h i j',
  '*_a b_* (*c*) a[*b*]c *(big)d* %{color:red}e%': 'a b (c) abc d e',
  '"a":http://b.c/d. and "*e*(title)":/f, ["g":http://h]i': 'a. and e, gi',
  '@a *b* &amp; <i>@ ==*c*== <notextile>*d*</notextile> <code>_e_</code>': 'a *b* &amp; <i> *c* *d* _e_',
  '<b>a</b> !b.png(alt)!': 'a',
  '&copy; &#128512; &lt;a&gt; &#42;b*': '© 😀 <a> *b*',
  'snake_case_name a*b*c 2 * 3 * 4 C++ and C++ a@b.c well-known 50% of 10%': 'snake_case_name a*b*c 2 * 3 * 4 C++ and C++ a@b.c well-known 50% of 10%',
  'Over\ntwo lines': 'Over two lines',
};

test("a heading's text is plain", (t) => {
  for (const [source, text] of Object.entries(HEADINGS)) t.deepEqual(ours(`h2. ${source}`), [`2 ${text}`]);
  t.deepEqual(ours(`h2. Use --force -- it's "List<T>"...`), [`2 Use --force -- it's "List<T>"...`]);
});

compare('RedCloth finds the same headings, with the same text', (t) => {
  const signatures = ['p', 'bq', 'div', 'h3', 'bc', 'pre', 'notextile', 'word'].flatMap((name) =>
    MODIFIERS.map((modifiers) => `${name}${modifiers}.`),
  );
  const sources = [
    ...Object.keys(HEADINGS).map((source) => `h2. ${source}`),
    ...['bc', 'pre'].flatMap((name) => signatures.map((next) => `${name}.. a\n\nb\n\n${next} c\n\nh2. d`)),
    ...MODIFIERS.map((modifiers) => `bc${modifiers}.. a\nh2. b\n\nh2${modifiers}. c`),
    'a\nh2. b',
    'bc. a\nh2. b\n\nh2. c',
    'h2. a\n* b',
    '<pre><code>a\n\nh2. b\n</code></pre>\nh2. c',
    '<pre>a\n\nh2. b</pre>\n\nh2. c',
  ];
  for (const [i, html] of redCloth(sources).entries()) t.deepEqual(ours(sources[i]), theirs(html), sources[i]);
});

test('any signature ends an extended block, and nothing else does', (t) => {
  const after = (line) => blocksIn(lines(`bc(a)[b].. x||${line}||GIT: git add .`), NAME);
  for (const line of [
    'p=. a',
    'p{color:red}. a',
    'h2[en]. a',
    'div. a',
    'notextile. a',
    'fn1. a',
    'bq.:/b a',
    'table(a). a',
  ])
    t.deepEqual(after(line), ['$ git add .'], line);
  for (const line of ['a', ' p. a', 'p.a', '* a', 'f(x).y z']) t.deepEqual(after(line), [], line);
});

test('a marker may have any signature of prose', (t) => {
  for (const opening of [...MODIFIERS.map((modifiers) => `p${modifiers}.`), 'bq(a).', 'div.', 'p..', '#', '**'])
    t.deepEqual(blocksIn(`${opening} GIT: git add .\n`, NAME), ['$ git add .'], opening);
  t.deepEqual(blocksIn(lines('h2. Title|GIT: git add .'), NAME), ['$ git add .']);
});

// Each has the code where % stands.
const PRE_BLOCKS = [
  '<pre><code>|%|</code></pre>',
  '<pre><code>%</code></pre>',
  '<pre class="a"><code class="language-js">%|</code></pre>',
  '<pre>|<code>|%|</code>|</pre>',
  '<pre>|<code>%</code>|</pre>',
  '<pre>|%</pre>',
  '<pre>%|</pre>',
];
const CODE = 'if (a < b) c("&lt;");||GIT: git commit -m Shown';

compare('RedCloth shows the same code in a pre block', (t) => {
  const sources = PRE_BLOCKS.map((block) => lines(block.replace('%', CODE)));
  for (const [i, html] of redCloth(sources).entries())
    t.deepEqual(
      outlineOf(sources[i]).map((code) => code.lines.join('\n')),
      [textOf(html).trim()],
      sources[i],
    );
});

for (const block of PRE_BLOCKS) {
  test(`sync edits a listing in ${block}`, async (t) => {
    const spell = (code) =>
      lines(`<!-- repo-builder: file=a.js -->|${block.replace('%', code)}||GIT: git add . && git commit -m One`);
    const desk = new Desk(t, NAME);
    desk.guide = spell(CODE);
    await desk.build();
    t.deepEqual(desk.files(), { 'a.js': lines(CODE) });
    desk.write('repo/a.js', lines('one();|two();'));
    desk.bash('git commit -qa --amend --no-edit');
    await desk.sync();
    t.is(desk.guide, spell('one();|two();'));
  });
}

for (const [name, content] of Object.entries({
  'its closing tags': 'a</code></pre>\nb\n',
  'blank lines at its ends': '\na\n\n',
  'no final newline': 'a',
  nothing: '',
})) {
  test(`a one-line pre block takes a file with ${name}`, async (t) => {
    const desk = new Desk(t, NAME);
    desk.guide = lines('<pre><code filename="a.js">x</code></pre>||GIT: git add . && git commit -m One');
    await desk.build();
    desk.write('repo/a.js', content);
    desk.bash('git commit -qa --amend --no-edit');
    await desk.sync();
    await desk.assertAgree(t);
  });
}

test('a conflict in a one-line pre block can be resolved', async (t) => {
  const desk = new Desk(t, NAME);
  desk.guide = lines('<pre><code filename="a.js">base</code></pre>||GIT: git add . && git commit -m One');
  await desk.build();
  desk.guide = desk.guide.replace('base', 'mine');
  desk.bash('echo theirs > a.js && git commit -qa --amend --no-edit');
  t.false((await desk.sync()).ok);
  t.regex(desk.guide, /^<{7} guide\nmine\n={7}\ntheirs\n>{7} repo \w+$/m);
  desk.guide = desk.guide.replace(/^<{7}[^]*>{7}.*/m, 'both');
  t.true((await desk.sync()).ok);
  await desk.build();
  t.deepEqual(desk.files(), { 'a.js': 'both\n' });
});

test('a pre block is a shell block only by its class', (t) => {
  t.deepEqual(
    blocksIn(lines('<pre><code class="shell">|$ rm a|</code></pre>||<pre><code>|$ rm b|</code></pre>'), NAME),
    ['$ rm a'],
  );
});

test('a pre block that is never closed is refused', (t) => {
  t.is(t.throws(() => read(lines('a||<pre><code>b||h2. c'), NAME), { message: /never closed/ }).place.line, 3);
});

compare('RedCloth shows what sync writes as text', (t) => {
  const texts = [
    ...Object.keys(HEADINGS).slice(0, -1),
    ...MODIFIERS.map((modifiers) => `h2${modifiers}. a`),
    'bc.. a',
    'bq.:/b a',
  ];
  const sources = texts.map((text) => `${TEXTILE.writer.heading(2, text)}\n\n${TEXTILE.writer.line(text, '')}`);
  for (const [i, html] of redCloth(sources).entries()) {
    t.deepEqual(ours(sources[i]), [`2 ${texts[i]}`]);
    t.regex(html, /^<h2>.*<\/h2>\n<p>.*<\/p>$/);
    t.notRegex(html, /<(em|strong|b|i|a|img|code|del|ins)\b/);
  }
});
