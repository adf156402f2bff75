import test from 'ava';
import fc from 'fast-check';
import { ASCIIDOC } from '../../dist/lib/formats/asciidoc/index.js';
import { asciidoctor, withAsciidoctor } from '../support/asciidoctor.js';
import { blocksIn, open, read, runs } from '../support/reading.js';

const NAME = 'guide.adoc';
/** A page, written on one line with ¦ between its lines. */
const page = (text) => `${text.replaceAll('¦', '\n')}\n`;
const A = '.a.js¦----¦x¦----';

const READINGS = {
  'a title below the attributes': ['[source,js]¦.a.js¦----¦x¦----', 'a.js: x'],
  'a title with a gap, an anchor and a comment': ['.a.js¦¦[[one]]¦// remark¦----¦x¦----', 'a.js: x'],
  'a title in code, with a tag in square brackets': ['.`a.js` [s1]¦----¦x¦----', 'a.js: x'],
  'a title in a passthrough': ['.+_a/b.c_+¦----¦x¦----', '_a/b.c_: x'],
  'a title as an attribute': ['[source,js,title="a.js"]¦----¦x¦----', 'a.js: x'],
  'a dotfile': ['..gitignore¦----¦x¦----', '.gitignore: x'],
  'a label': ['.Some output¦----¦x¦----'],
  'a title that is the end of a paragraph': [`Text¦${A}`],
  'an example with a callout list in it': ['.a.js¦====¦----¦x <1>¦----¦<1> So.¦====', 'a.js: x'],
  'an example with output after its code': ['.a.js¦====¦[,js]¦----¦x¦----¦----¦out¦----¦====', 'a.js: x'],
  'a directive among the opening lines': ['[source]¦// repo-builder: file=A¦----¦x¦----', 'A: x'],
  'attributes in a list item': ["* Item¦+¦[repo-builder='file=A']¦----¦x¦----", 'A: x'],
  'a literal block': ['.a.js¦....¦x¦....', 'a.js: x'],
  'an open block': ['.a.js¦[source]¦--¦x¦--', 'a.js: x'],
  'a paragraph of source': ['.a.js¦[source,js]¦x¦y¦¦Prose.', 'a.js: x|y'],
  backticks: ['.a.js¦```js¦x¦```', 'a.js: x'],
  'a table cell': [`|===¦a|¦¦${A}¦|===`, 'a.js: x'],
  'a title right below the start of a cell': [
    `|===¦|Name¦a|¦${A}¦|Next a|¦.b.js¦[source]¦y¦|Last¦|===`,
    'a.js: x',
    'b.js: y',
  ],
  'an escaped bar in a cell': ['|===¦a|¦.a.js¦----¦a \\|\\| b¦----¦|===', 'a.js: a || b'],
  'bold and marked code': ['.a.js¦[subs=+quotes]¦----¦*a = 1* #<1>¦f(##b##) #<2>¦*c¦d*¦----', 'a.js: a = 1|f(b)|c|d'],
  'escaped markup': ['.a.js¦[subs="verbatim,quotes"]¦----¦\\\\__init__ = 2 * 3 * 4¦----', 'a.js: __init__ = 2 * 3 * 4'],
  'stars with no quotes': ['.a.js¦[subs="normal,-quotes"]¦----¦*a*¦----', 'a.js: *a*'],
  passthroughs: ['.a.js¦[subs=+macros]¦----¦pass:q[*a[1\\]*] +++<b>c</b>+++¦----', 'a.js: a[1] c'],
  'a block that is HTML': ['.a.js¦[subs=quotes]¦----¦a &lt; *b*¦----', 'a.js: a < b'],
  'references in code': [
    ':v: 2¦¦.a.js¦[subs=attributes+]¦----¦{v} \\{v}¦----¦¦.b.js¦----¦{v}¦----',
    'a.js: 2 {v}',
    'b.js: {v}',
  ],
  'an indent': [
    '.a.js¦[indent=0]¦----¦    a¦¦      b¦----¦¦.b.js¦[indent=2]¦----¦    a¦----',
    'a.js: a||  b',
    'b.js:   a',
  ],
  "the page's indent": [':source-indent: 0¦¦.a.js¦[,js]¦----¦  a¦----¦¦.b.js¦----¦  b¦----', 'a.js: a', 'b.js:   b'],
  'references in titles': [
    ':app: shop¦:src: {app}/src¦¦.{src}/a.js¦----¦:app: code¦----¦¦.`{app}/b.js`¦----¦x¦----¦¦:app: till¦.{app}/c.js¦----¦x¦----',
    ...['shop/src/a.js: :app: code', 'shop/b.js: x', 'till/c.js: x'],
  ],
  'braces that are text': [':a: b¦¦.+{a}/a.js+¦----¦x¦----¦¦.\\{a}/b.js¦----¦x¦----', '{a}/a.js: x', '{a}/b.js: x'],
  'a shorter delimiter inside': ['.a.js¦-----¦----¦-----', 'a.js: ----'],
  'callouts with no list': ['.a.js¦----¦a #<1>¦b //<2> <3>¦c <.>¦d <!--5-->  ¦----', 'a.js: a|b|c|d'],
  'callouts in a whole block': ['// repo-builder: whole¦.a.js¦----¦a // <1>¦----', 'a.js: a'],
  escapes: ['.a.js¦----¦a \\<1>¦\\ifdef::x[]¦\\include::x[]¦----', 'a.js: a <1>|ifdef::x[]|include::x[]'],
  'a role that skips': [`[role="sourcecode skipme"]¦====¦${A}¦====¦¦[source.skipme]¦${A}`],
  'comments and passthroughs': [`////¦${A}¦////¦¦[comment]¦--¦${A}¦--¦¦++++¦${A}¦++++`],
  'hidden blocks': [`// repo-builder: hidden¦////¦${A}¦////`, 'a.js: x'],
  'two groups of tabs': [
    ['primary]¦.pom.xml', 'secondary]¦.b.gradle', 'primary]¦.A.java', 'secondary]¦.A.kt']
      .map((rest) => `[role=${rest}¦----¦x¦----`)
      .join('¦'),
    'pom.xml: x',
    'A.java: x',
  ],
  'a tabs block': ['[tabs]¦====¦npm::¦+¦----¦$ npm i¦----¦¦Yarn::¦+¦----¦$ yarn¦----¦====', '$ npm i'],
  'bold commands': [
    '----¦$ *rm *.pyc*  # or *.pyo¦$ pass:quotes[*ls a[1\\]*] <1>¦$ pass:[<strong>a &gt; b</strong>]¦$ *a \\¦  b*¦----',
    ...['$ rm *.pyc', '$ ls a[1]', '$ a > b', '$ a \\\n  b'],
  ],
  'stars in a heredoc': ['[,sh]¦----¦cat > a <<E¦$ *b*¦E¦----', '$ cat > a <<E\n$ *b*\nE'],
  'a glob that is not bold': ['----¦$ ls *¦----', '$ ls *'],
  'an indented command': ['Run it:¦¦ $ ls', '$ ls'],
  markers: [
    'NOTE: GIT: `git add .`¦¦// GIT: git add a¦¦. GIT: `+git add b+`¦¦////¦GIT: git add c¦////',
    ...['$ git add .', '$ git add a', '$ git add b', '$ git add c'],
  ],
};

for (const [name, [text, ...blocks]] of Object.entries(READINGS))
  test(`reads ${name}`, (t) => t.deepEqual(blocksIn(page(text), NAME), blocks));

/** A page, and each warning with its line. */
const WARNINGS = {
  '.a.py¦[subs=+quotes]¦----¦*a*¦def __init__():¦----': /^5 with this block's subs, __ is markup[^¦]*$/,
  '.a.py¦[subs=+quotes]¦----¦f(**a)¦g(**b)¦----': /^4 with this block's subs, \*\* is markup/,
  '.a.py¦[subs=+quotes]¦----¦*a¦b* # <1>¦f(*c*)¦----¦¦[subs=+quotes]¦----¦__a__¦----': /^$/,
  '.a.py¦[subs=+attributes]¦----¦{v}¦----': /^4 this page does not set \{v\}/,
  '.{app}/a.py¦----¦x¦----': /^1 this page does not set \{app\}, so the block is written to \{app\}\/a.py$/,
  'ifdef::x[]¦:app: a¦endif::[]¦.{app}/a.py¦----¦x¦----': /^4 this page does not set \{app\}/,
  ':app: a¦:app!:¦.{app}/a.py¦----¦x¦----': /^3 this page does not set \{app\}/,
  '.a.py¦[indent=4]¦----¦x¦----': /^4 an indent of 4/,
  '|===¦a|.a.py¦----¦x¦----¦|===': /^2 a title or attributes on the line that starts a cell/,
};

for (const [text, expected] of Object.entries(WARNINGS))
  test(`the warnings of ${text}`, (t) => {
    const { warnings } = read(page(text), NAME);
    t.regex(warnings.map(({ place, message }) => `${place.line} ${message}`).join('¦'), expected);
  });

test('a heading has the values of its references', (t) => {
  t.is(read(page(':app: Shop¦¦== Start {app}, not \\{app}'), NAME).elements[0].text, 'Start Shop, not {app}');
});

const FAULTS = {
  '.a.js¦-----¦x¦----': /block is never closed/,
  '====¦.a.js¦----¦====¦----¦====': /block is never closed/,
  '////¦text': /comment is never closed/,
  '.a.js¦// repo-builder: hole¦----¦x¦----': /"hole" is not an attribute/,
  '.a.js¦// GIT: git add .¦----¦x¦----': /between a block and its title/,
  [`////¦repo-builder: skip¦////¦${A}`]: /not read in a comment block/,
  '.a.js¦----¦ifdef::x[y]¦----': /only a part of a block/,
  'ifdef::x[]¦.a.js¦endif::[]¦----¦x¦----': /only a part of a block/,
};

for (const [text, message] of Object.entries(FAULTS))
  test(`refuses ${text}`, (t) => void t.throws(() => read(page(text), NAME), { message }));

test('currentcontents only shows, and the config can choose the secondary tab', (t) => {
  t.is(read(page(`[role="currentcontents"]¦${A}`), NAME).elements[0].form.kind, 'show');
  const tabs = page('[,java,role=primary]¦.A.java¦----¦x¦----¦[,kotlin,role=secondary]¦.A.kt¦----¦x¦----');
  t.deepEqual(blocksIn(tabs, NAME, { tabs: ['kotlin'] }), ['A.kt: x']);
});

test('conditions are decided by what the page sets, each with a warning', (t) => {
  const text = page(`:one:¦¦ifdef::one[]¦${A}¦endif::[]¦ifdef::two[]¦.b.js¦----¦y¦----¦// GIT: git add .¦endif::[]`);
  t.deepEqual(blocksIn(text, NAME), ['a.js: x']);
  t.deepEqual(
    read(text, NAME).warnings.map(({ place, message }) => `${place.line} ${message.split(' ').at(-1)}`),
    ['3 read', '9 skipped'],
  );
  t.deepEqual(read(page(`ifdef::env-github[]¦:tip-caption: Tip¦endif::[]¦${A}`), NAME).warnings, []);
});

test('only a local page that is not listed is warned of', (t) => {
  const includes = ['https://example.invalid/a.adoc', 'guide.adoc', 'data.csv', 'two.adoc'];
  const { warnings } = read(page(`${includes.map((path) => `include::${path}[]`).join('¦')}¦${A}`), NAME);
  t.deepEqual(
    warnings.map(({ message }) => message),
    ['two.adoc is included here, but its blocks are not read'],
  );
});

test('the HTML has the attributes of the page, and nothing from other files', async (t) => {
  const { render } = await ASCIIDOC.loadHtml();
  const html = await render(page('*{tea}*¦¦include::package.json[]¦¦:tea: Green'));
  t.regex(html, /<strong>Green<\/strong>/);
  t.notRegex(html, /devDependencies/);
});

const PIECES = [
  ...['Text', 'Text¦----', 'Long title¦~~~~~~~~~~', '== *Bold* `+a_b+` title ==', '.Title', '[source,js]', '[[id]]'],
  ...['[NOTE]', '[comment]', '// remark', ':name: value', ' indented', '----¦code¦¦== no¦----', '....¦literal¦....'],
  ...['-----¦----¦-----', '====¦----¦inside¦----¦====', '--¦----¦open¦----¦--', '////¦----¦////', '++++¦----¦++++'],
  ...['```js¦fenced¦```', '|===¦|cell¦|===', '****', 'image::a.png[]', '¦* Item¦+¦----¦attached¦----¦'],
  ...['¦. Step¦+¦.Title¦[source]¦paragraph¦', '¦Term::¦¦ text¦'],
];

withAsciidoctor('blocks and headings are those of Asciidoctor', (t) => {
  const pieces = fc.array(fc.tuple(fc.constantFrom(...PIECES), fc.constantFrom('¦', '¦¦')), { maxLength: 7 });
  const pages = fc.sample(pieces, runs(1000)).map((parts) => page(`Start.¦¦${parts.flat().join('')}`));
  const squeezed = (text) => text.replace(/\s+/g, ' ').trim();
  for (const [i, { code, headings, warnings }] of asciidoctor(pages).entries()) {
    const outline = () => ASCIIDOC.reader.outline(open(pages[i], NAME));
    if (warnings.some((warning) => /unterminated/.test(warning))) {
      t.throws(outline, { message: /never closed/ }, pages[i]);
      continue;
    }
    const ours = ['code', 'heading'].flatMap((kind) => outline().filter((item) => item.kind === kind));
    t.deepEqual(
      ours.map(({ text, lines }) => squeezed(text ?? lines.join('\n'))),
      [...code.map(({ source }) => source), ...headings].map(squeezed),
      pages[i],
    );
  }
});

const WORDS = [
  ...['a', 'Word', ' ', ' ', '*', '_', '`', '#', '+', '^', '~', '{sp}', '[', ']', '<<', '>>', '<1>', '::', ';;', '--'],
  ...[
    '...',
    '(C)',
    '((',
    '))',
    '&amp;',
    '\\',
    '.',
    '=',
    '|',
    '//',
    '$$',
    'pass:[',
    'NOTE:',
    '1.',
    '->',
    '<b>',
    '-',
    ':',
  ],
];

withAsciidoctor('Asciidoctor shows text and code as they were given', (t) => {
  const { writer } = ASCIIDOC;
  const words = fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 6 }).map((all) => all.join('').trim());
  const texts = fc.sample(words, runs(1000)).filter((text) => text && writer.canHold([text]));
  const pages = texts.map((text) =>
    [writer.heading(2, text, false), [writer.line(text, '', false)], writer.block('text', '', [text])]
      .map((lines) => lines.join('\n'))
      .join('\n\n'),
  );
  for (const [i, { code, headings, paragraphs, warnings }] of asciidoctor(pages).entries()) {
    const [text, { text: heading }] = [texts[i], read(pages[i], NAME).elements[0]];
    t.deepEqual([code[0].shown, paragraphs, warnings, headings], [text, [text], [], [heading]], pages[i]);
    if (!text.includes('`')) t.is(heading, text);
  }
});

const CODE = [
  'a',
  'b1',
  ' ',
  ' ',
  '\n',
  '*',
  '*',
  '**',
  '_',
  '__',
  '#',
  '`',
  '^',
  '~',
  '"',
  '[x]',
  '\\',
  '<',
  '&',
  ';',
  '(',
  '{v}',
];
const SUBS = ['+quotes', 'verbatim,quotes,attributes', '+quotes,+macros'];

withAsciidoctor('a listing with subs is read as Asciidoctor shows it, and shows what is written into it', (t) => {
  const code = fc
    .array(fc.constantFrom(...CODE, '+', '++'), { minLength: 1, maxLength: 10 })
    .map((all) => all.join('').trim().split(/ *\n/))
    .filter(([first]) => first !== '');
  const cases = fc.sample(fc.tuple(fc.constantFrom(...SUBS), code, code), runs(1000));
  const pageOf = (subs, lines) => [':v: 2', '', '.a.txt', `[subs="${subs}"]`, '----', ...lines, '----', ''].join('\n');
  const pages = cases.flatMap(([subs, old, added]) => {
    const [{ frame, written }] = read(pageOf(subs, old), NAME).elements;
    const wanted = [...written.slice(0, -1), `${written.at(-1)}${added[0]}`, ...added.slice(1)];
    const spelled = ASCIIDOC.writer.bodyWithTags(frame, frame.body, wanted);
    return [[pageOf(subs, old), written], ...(spelled ? [[pageOf(subs, spelled), wanted]] : [])];
  });
  t.true(pages.length > cases.length * 1.95);
  const visible = (text) => text.replace(/ +$/gm, '').trim();
  for (const [i, { code }] of asciidoctor(pages.map(([text]) => text)).entries())
    t.is(visible(pages[i][1].join('\n')), visible(code[0].shown), pages[i][0]);
});
