// Each test also has Asciidoctor read what sync wrote, where it is installed.
import test from 'ava';
import { exportPreview } from '../../dist/lib/index.js';
import { asciidoctor, withAsciidoctor } from '../support/asciidoctor.js';
import { Desk } from '../support/desk.js';
import { readHistory, setHistory } from '../support/history.js';
import { LinkedDesk, linksOf, swap, TAX, TOTAL } from '../support/linked.js';

const NAME = 'guide.adoc';
const page = (text) => `${text.replaceAll('¦', '\n')}\n`;
const commit = (message) => `// GIT: git add -A && git commit -m "${message}"`;
const listing = (path, body, language = 'js') => `.${path}¦[source,${language}]¦----¦${body}¦----`;

/** Builds the guide, changes the repo's history and syncs. */
async function synced(t, guide, change) {
  const desk = new Desk(t, NAME);
  desk.guide = page(guide);
  await desk.build();
  const steps = readHistory(desk);
  setHistory(desk, change(steps) ?? steps);
  await desk.sync();
  await desk.assertAgree(t);
  if (withAsciidoctor === test) t.deepEqual(asciidoctor([desk.guide])[0].warnings, []);
  return desk.guide;
}

const withFile = (path, text) => (steps) => steps.map((step) => ({ ...step, files: { ...step.files, [path]: text } }));
const withMessage = (message) => (steps) => steps.with(0, { ...steps[0], message });
const renaming = (from, to) => (steps) =>
  steps.map(({ files: { [from]: text, ...others }, ...step }) => ({ ...step, files: { ...others, [to]: text } }));
const ABC = 'one();¦two();¦three();';
const ONE = commit('One');
const quoted = (body) => listing('a.py', body, 'python,subs="+quotes"');
const item = (bullet, name, marker = commit(name)) =>
  `${bullet} ${name}¦+¦${listing(`${name}.js`, `${name}();`)}¦${marker}`;
const shownMarker = (name) => `+¦GIT: \`+git add -A && git commit -m "${name}"+\``;
/** A history in which each step adds the file of its name. */
const stepsNamed =
  (...names) =>
  () =>
    names.map((message, i) => ({
      message,
      files: Object.fromEntries(names.slice(0, i + 1).map((name) => [`${name}.js`, `${name}();\n`])),
    }));

/** A guide, a change in the repo, and the guide after sync. */
const EDITS = {
  'callouts stay on their lines': [
    `${listing('a.js', 'one(); // <1>¦two(); //<2>')}¦<1> A.¦<2> B.¦¦${ONE}`,
    withFile('a.js', page('zero();¦one();¦two(2);¦x <3>')),
    `${listing('a.js', 'zero();¦one(); // <1>¦two(2); //<2>¦x \\<3>')}¦<1> A.¦<2> B.¦¦${ONE}`,
  ],
  'the callout of a deleted line stays alone': [
    `${listing('a.js', '  one(); // <.>¦two();¦three(); // <.>')}¦<.> A.¦<.> B.¦¦${ONE}`,
    withFile('a.js', page('two();¦three();')),
    `${listing('a.js', '  // <.>¦two();¦three(); // <.>')}¦<.> A.¦<.> B.¦¦${ONE}`,
  ],
  'the callout list of a removed block becomes a plain list': [
    `${listing('a.js', 'a(); // <1>')}¦<1> A.¦¦${listing('b.js', 'b(); // <1> <2>')}¦<1> B.¦<2> C.¦¦${ONE}`,
    (steps) => void delete steps[0].files['b.js'],
    `${listing('a.js', 'a(); // <1>')}¦<1> A.¦¦//¦* B.¦* C.¦¦${ONE}`,
  ],
  'bold stays on its words, and new code is escaped': [
    `${quoted('x = 0¦*y = 1* # <1>¦f(*old*, 2)¦*gone()*¦z = 3')}¦<1> Y.¦¦${ONE}`,
    withFile('a.py', page('def __init__(): pass¦x = 0¦y = 1 + x # why¦f(new, 2, 3)¦z = 3')),
    `${quoted('def \\\\__init__(): pass¦x = 0¦*y = 1 + x # why* # <1>¦f(*new*, 2, 3)¦z = 3')}¦<1> Y.¦¦${ONE}`,
  ],
  'bold gets double stars where a star of the code would pair with it': [
    `${quoted('def f(a):¦    *return a*')}¦¦${ONE}`,
    withFile('a.py', page('def f(*a):¦    return a')),
    `${quoted('def f(*a):¦    **return a**')}¦¦${ONE}`,
  ],
  'powers are no bold': [
    `${quoted('x = 0')}¦¦${ONE}`,
    withFile('a.py', page('x = a**2 + b**2')),
    `${quoted('x = a*\\*2 + b**2')}¦¦${ONE}`,
  ],
  'a bar in a table cell is escaped': [
    `|===¦a|¦${listing('a.js', 'one();')}¦|===¦¦${ONE}`,
    withFile('a.js', page('one();¦a || b;')),
    `|===¦a|¦${listing('a.js', 'one();¦a \\|\\| b;')}¦|===¦¦${ONE}`,
  ],
  'new lines are indented like the others': [
    `${listing('a.js', '    one(); // <1>', 'js,indent=0')}¦<1> A.¦¦${ONE}`,
    (steps) => withFile('b.js', 'b();\n')(withFile('a.js', page('one();¦  two();'))(steps)),
    `${listing('a.js', '    one(); // <1>¦      two();', 'js,indent=0')}¦<1> A.¦¦${listing('b.js', 'b();')}¦¦${ONE}`,
  ],
  'the indent follows a file that is indented throughout': [
    `${listing('a.js', '    one();', 'js,indent=0')}¦¦${ONE}`,
    withFile('a.js', page('  one();')),
    `// repo-builder: whole¦${listing('a.js', '      one();', 'js,indent=2')}¦¦${ONE}`,
  ],
  'a paragraph gets delimiters for a blank line': [
    `.a.js¦[source,js]¦one();¦¦${ONE}`,
    withFile('a.js', page('one();¦¦two();')),
    `${listing('a.js', 'one();¦¦two();')}¦¦${ONE}`,
  ],
  'a new name keeps the reference to its folder': [
    `:app: shop¦¦${listing('{app}/a.js', ABC)}¦¦${ONE}`,
    renaming('shop/a.js', 'shop/b.js'),
    `:app: shop¦¦${listing('{app}/b.js', ABC)}¦¦${ONE}`,
  ],
  'a name in another folder loses the reference': [
    `:app: shop¦¦${listing('{app}/a.js', ABC)}¦¦${ONE}`,
    renaming('shop/a.js', 'till/a.js'),
    `:app: shop¦¦${listing('till/a.js', ABC)}¦¦${ONE}`,
  ],
  ...Object.fromEntries(
    [
      ['linenums,start=7,highlight=9', 'linenums,start=7,highlight=10'],
      ['start=7,highlight=3', 'start=7,highlight=4'],
      ['opts=linenums,start=7,highlight=8..', 'opts=linenums,start=7,highlight=9-10'],
      ['highlight=1..3;!2', 'highlight=2;4'],
    ].map(([before, after]) => [
      `${before} follows its lines`,
      [
        `${listing('a.js', ABC, `js,${before}`)}¦¦${ONE}`,
        withFile('a.js', page(`zero();¦${ABC}`)),
        `${listing('a.js', `zero();¦${ABC}`, `js,${after}`)}¦¦${ONE}`,
      ],
    ]),
  ),
  'new steps in a list are items': [
    `== All¦¦${['b', 'd'].map((name) => item('.', name, shownMarker(name))).join('¦¦')}¦+¦Done.¦¦The end.`,
    stepsNamed(...'abcde'),
    `== All¦¦${[...'abcd'].map((name) => item('.', name, shownMarker(name))).join('¦¦')}¦+¦Done.¦¦${item('.', 'e', shownMarker('e'))}¦¦The end.`,
  ],
  'a new item has a hidden marker where the others do': [
    `== All¦¦${item('*', 'a')}¦¦${item('*', 'b')}`,
    stepsNamed(...'abc'),
    `== All¦¦${item('*', 'a')}¦¦${item('*', 'b')}¦¦${item('*', 'c')}`,
  ],
  'a step moves with its item': [
    `== All¦¦${[...'abc'].map((name) => item('.', name, shownMarker(name))).join('¦¦')}`,
    stepsNamed(...'bca'),
    `== All¦¦${[...'bca'].map((name) => item('.', name, shownMarker(name))).join('¦¦')}`,
  ],
  'delimiters grow, those of an example too': [
    `.a.txt¦====¦----¦one¦----¦====¦¦${ONE}`,
    withFile('a.txt', page('one¦----¦====¦ifdef::a[]')),
    `.a.txt¦=====¦-----¦one¦----¦====¦\\ifdef::a[]¦-----¦=====¦¦${ONE}`,
  ],
  'attributes come in one comment': [
    `${listing('a.js', 'one();')}¦¦${ONE}`,
    withFile('a.js', 'one();\r\ntwo();'),
    `// repo-builder: crlf no-final-newline¦${listing('a.js', 'one();¦two();')}¦¦${ONE}`,
  ],
  'an emptied comment goes': [
    `// repo-builder: no-final-newline¦${listing('a.js', 'one();')}¦¦${ONE}`,
    withFile('a.js', 'one();\n'),
    `${listing('a.js', 'one();')}¦¦${ONE}`,
  ],
  'highlights follow their lines': [
    `.a.js¦[source,js,highlight=1..2]¦----¦${ABC}¦----¦¦${ONE}`,
    withFile('a.js', page(`zero();¦${ABC}`)),
    `.a.js¦[source,js,highlight=2-3]¦----¦zero();¦${ABC}¦----¦¦${ONE}`,
  ],
  'a new name is no markup, and keeps its tag': [
    `${listing('a.py (s1)', ABC)}¦¦${ONE}`,
    renaming('a.py', '__init__.py'),
    `${listing('+__init__.py+ (s1)', ABC)}¦¦${ONE}`,
  ],
  'a new block is spelled like the others, after their callout list': [
    `[role="sourcecode"]¦.a.js¦====¦[source,js]¦----¦one(); // <1>¦----¦====¦<1> A.¦¦${ONE}`,
    withFile('b.js', 'b();\n'),
    `[role="sourcecode"]¦.a.js¦====¦[source,js]¦----¦one(); // <1>¦----¦====¦<1> A.¦¦[role="sourcecode"]¦.b.js¦====¦[source,js]¦----¦b();¦----¦====¦¦${ONE}`,
  ],
  'a new block stays out of a box': [
    `[NOTE]¦====¦See:¦¦${listing('a.js', 'one();')}¦====¦¦${ONE}`,
    withFile('b.js', 'b();\n'),
    `[NOTE]¦====¦See:¦¦${listing('a.js', 'one();')}¦====¦¦${listing('b.js', 'b();')}¦¦${ONE}`,
  ],
  'a new block joins a list item': [
    `. Write:¦+¦${listing('a.js', 'one();')}¦+¦----¦$ git add -A && git commit -m One¦----¦. Rest.`,
    withFile('b.js', 'b();'),
    `. Write:¦+¦${listing('a.js', 'one();')}¦+¦[repo-builder='no-final-newline']¦${listing('b.js', 'b();')}¦+¦----¦$ git add -A && git commit -m One¦----¦. Rest.`,
  ],
  'a block leaves a list item with its plus sign': [
    `. Write:¦+¦${listing('a.js', 'one();')}¦+¦${listing('b.js', 'b();')}¦. Rest.¦¦${ONE}`,
    (steps) => void delete steps[0].files['a.js'],
    `. Write:¦+¦${listing('b.js', 'b();')}¦. Rest.¦¦${ONE}`,
  ],
  'a bold command stays bold': [
    `${listing('a.js', 'one();')}¦¦[subs=+quotes]¦----¦$ *git add -A*¦$ *git commit -m "One"*  # done <1>¦----¦<1> So.`,
    withMessage('First'),
    `${listing('a.js', 'one();')}¦¦[subs=+quotes]¦----¦$ *git add -A*¦$ *git commit -m "First"*  # done <1>¦----¦<1> So.`,
  ],
  'a command in a passthrough is escaped': [
    `${listing('a.js', 'one();')}¦¦[subs=macros]¦----¦$ pass:quotes[*git add -A && git commit -m "One"*]¦----`,
    withMessage('Add [a] <b>'),
    `${listing('a.js', 'one();')}¦¦[subs=macros]¦----¦$ pass:quotes[*git add -A && git commit -m "Add [a\\] &lt;b>"*]¦----`,
  ],
  'a new block splits a shell block': [
    '[[run]]¦[source,console]¦----¦$ echo a > a.txt¦$ git add -A¦$ git commit -m One¦----',
    withFile('b.js', 'b();\n'),
    `[[run]]¦[source,console]¦----¦$ echo a > a.txt¦----¦¦${listing('b.js', 'b();', 'javascript')}¦¦[source,console]¦----¦$ git add -A¦$ git commit -m One¦----`,
  ],
  'a shell block in a list item splits there': [
    '* Run:¦+¦----¦$ echo a > a.txt¦$ git add -A¦$ git commit -m One¦----',
    withFile('b.js', 'b();\n'),
    `* Run:¦+¦----¦$ echo a > a.txt¦----¦+¦${listing('b.js', 'b();', 'javascript')}¦+¦----¦$ git add -A¦$ git commit -m One¦----`,
  ],
  'a section moves with its anchor': [
    `[[a]]¦== One¦¦${listing('a.js', 'a();')}¦¦${ONE}¦¦[[b]]¦== Two¦¦${listing('b.js', 'b();')}¦¦${commit('Two')}`,
    ([one, two]) => [
      { ...two, files: { 'b.js': 'b();\n' } },
      { ...one, files: two.files },
    ],
    `[[b]]¦== Two¦¦${listing('b.js', 'b();')}¦¦${commit('Two')}¦¦[[a]]¦== One¦¦${listing('a.js', 'a();')}¦¦${ONE}`,
  ],
  'a new heading has two lines where the others do': [
    `First step¦----------¦¦${listing('a.js', 'a();')}¦¦${ONE}`,
    ([one]) => [one, { message: 'Second step', files: { ...one.files, 'b.js': 'b();\n' } }],
    `First step¦----------¦¦${listing('a.js', 'a();')}¦¦${ONE}¦¦Second step¦-----------¦¦${listing('b.js', 'b();')}¦¦${commit('Second step')}`,
  ],
};

for (const [name, [before, change, after]] of Object.entries(EDITS))
  test(name, async (t) => t.is(await synced(t, before, change), page(after)));

test('a conflict is drawn in its block, and the callout stays', async (t) => {
  const desk = new Desk(t, NAME);
  desk.guide = page(`${listing('a.js', 'one(); // <1>¦two();')}¦¦${ONE}`);
  await desk.build();
  desk.guide = swap(desk.guide, 'two()', 'guide()');
  setHistory(desk, withFile('a.js', page('one();¦----'))(readHistory(desk)));
  await desk.sync().catch((error) => t.regex(error.message, /conflict/));
  t.regex(desk.guide, /-----\none\(\); \/\/ <1>\n<{7} guide\nguide\(\);\n={7}\n----\n>{7} repo \w+\n-----\n/);
});

for (const [prefer, number] of Object.entries({ guide: 11, repo: 20 }))
  test(`a conflict that is settled for the ${prefer} keeps its callout and its bold`, async (t) => {
    const guideWith = (value) => page(`${quoted(`a()¦*x = ${value}* # <1>¦b()`)}¦<1> X.¦¦${ONE}`);
    const desk = new Desk(t, NAME);
    desk.guide = guideWith(10);
    await desk.build();
    desk.guide = guideWith(11);
    setHistory(desk, withFile('a.py', page('a()¦x = 20¦b()'))(readHistory(desk)));
    t.is((await desk.sync()).conflicts.length, 1);
    await desk.sync({ prefer });
    t.is(desk.guide, guideWith(number));
  });

test('a block that becomes an earlier step takes its list item along', async (t) => {
  const both = `${item('.', 'b', `+¦${listing('c.js', 'c();')}`)}¦${shownMarker('c')}`;
  const guide = await synced(t, `== All¦¦${item('.', 'a', shownMarker('a'))}¦¦${both}`, stepsNamed(...'bac'));
  t.true(guide.startsWith(page(`== All¦¦${item('.', 'b', shownMarker('b'))}¦¦. a`)), guide);
});

const staleOf = ({ stale }) => stale.map(({ place, message }) => `${place.line}: ${message}`);

test('the items whose code is gone are stale, in a dropped step too', async (t) => {
  const desk = new Desk(t, NAME);
  desk.guide = page(
    `${listing('a.js', 'a(); // <1>¦b(); // <2>')}¦<1> A.¦<2> B.¦¦${ONE}¦¦${listing('c.js', 'c(); // <1>')}¦<1> C.¦¦${commit('Two')}`,
  );
  await desk.build();
  setHistory(desk, [{ ...readHistory(desk)[0], files: { 'a.js': 'b();\n' } }]);
  t.deepEqual(staleOf(await desk.sync()), [
    '7: this explains the callout <1>, whose code is gone',
    '12: this explains the callout <1>, whose code is gone',
  ]);
  t.is(desk.guide.split('\n')[11], '* C.');
});

test('fresh output is escaped as a file is, and keeps its callouts', async (t) => {
  const desk = new Desk(t, NAME);
  const printed = 'Name: Bob¦----¦include::x[]¦a <2>¦__init__';
  const guideWith = (fence, output) =>
    page(
      `.a.txt¦....¦${printed.replace(/include|<2/g, '\\$&')}¦....¦¦[subs=+quotes]¦${fence}¦$ *cat a.txt*¦${output}¦${fence}¦<1> Who.¦¦${ONE}`,
    );
  desk.guide = guideWith('----', 'Name: Al <1>');
  await desk.build();
  await desk.sync({ outputs: true });
  t.is(desk.guide, guideWith('-----', 'Name: Bob <1>¦----¦\\include::x[]¦a \\<2>¦\\\\__init__'));
  t.deepEqual((await desk.sync({ outputs: true })).written, []);
});

const SUM = 'def total(items):¦    result = 0¦    for item in items:¦        result += item.price¦    return result';

async function linkedSum(t, guide) {
  const steps = [['Add', { 'a.py': page(SUM) }]];
  return LinkedDesk.linked(t, { guide: page(guide), steps, guideName: NAME });
}

test('edits of a bold line in a linked block travel both ways', async (t) => {
  const desk = await linkedSum(t, quoted(SUM.replace(/result \+= item.price/, '*$&*')));
  desk.amendWith(1, () => desk.change('repo/a.py', 'item.price', 'item.price + item.__tax__'));
  t.is((await desk.check()).findings.length, 1);
  await desk.sync();
  t.true(desk.guide.includes('\n        *result += item.price + item.\\\\__tax__*\n'));
  desk.guide = swap(desk.guide, 'price', 'cost');
  await desk.build();
  t.is(desk.read('repo/a.py'), page(swap(SUM, 'item.price', 'item.cost + item.__tax__')));
});

test('a linked paragraph gets delimiters, and an indented one is refused with the way forward', async (t) => {
  const change = (desk) => desk.amendWith(1, () => desk.change('repo/a.py', '= 0\n', '= 0\n\n    more = 1\n'));
  const desk = await linkedSum(t, `.a.py¦[source,python]¦${SUM}`);
  change(desk);
  await desk.sync();
  t.is(desk.guide, page(listing('a.py', swap(SUM, '= 0¦', '= 0¦¦    more = 1¦'), 'python')));
  const indented = await linkedSum(t, `.a.py¦ ${SUM.replaceAll('¦', '¦ ')}`);
  change(indented);
  t.regex((await t.throwsAsync(indented.sync())).hint, /between two lines of ----/);
});

test('a linked block keeps the callout of a deleted line, and its item is stale', async (t) => {
  const desk = await linkedSum(t, `${listing('a.py', swap(SUM, '= 0', '= 0  # <1>'))}¦<1> Start.`);
  desk.amendWith(1, () => desk.change('repo/a.py', '    result = 0\n', ''));
  t.deepEqual(staleOf(await desk.sync()), ['10: this explains the callout <1>, whose code is gone']);
  t.is(desk.guide, page(`${listing('a.py', swap(SUM, 'result = 0', '# <1>'))}¦<1> Start.`));
  t.deepEqual((await desk.check()).findings, []);
});

test("an include's highlight moves with the number of its first line", async (t) => {
  const guideWith = (start, highlight, lines) =>
    `[source,python,linenums,start=${start},highlight=${highlight}]¦----¦include::../repo/a.py[lines=${lines}]¦----`;
  const desk = await linkedSum(t, guideWith(2, 4, '2..5'));
  desk.amendWith(1, () => {
    desk.change('repo/a.py', 'def total', 'import math\ndef total');
    desk.change('repo/a.py', '= 0\n', '= 0\n    more = 1\n');
  });
  await desk.sync();
  t.is(desk.guide, page(guideWith(3, 6, '3..7')));
});

const AWKWARD = {
  'a/__init__.py': '\n  first\nlast  \n\n',
  'rule.txt': page('----¦-----  ¦====¦////¦....¦+¦[source]¦.Title'),
  'lines.adoc': page('include::a.txt[]¦ifdef::a[]¦endif::[]¦ifeval::[1 > 0] ¦\\\\include::b[]'),
  'marks.cpp': page('set<1>¦a // <1> <2>¦b \\<3>¦<!--4-->¦<.>¦{name} *bold*'),
  'a b+c*.txt': 'no newline',
  LICENSE: 'Free.\n',
};

withAsciidoctor('Asciidoctor shows each file of a draft, under its path', async (t) => {
  const desk = new Desk(t, NAME);
  const message = 'Use *stars*, C++ and {name}:: here';
  setHistory(desk, [{ message, files: AWKWARD }]);
  await desk.sync();
  await desk.assertAgree(t);
  const [{ code, headings, warnings }] = asciidoctor([desk.guide]);
  const visible = (text) => text.replace(/ +$/gm, '').replace(/^\n+|\n+$/g, '');
  t.deepEqual(
    Object.fromEntries(code.map(({ title, shown }) => [title, shown])),
    Object.fromEntries(Object.entries(AWKWARD).map(([path, text]) => [path, visible(text)])),
  );
  t.deepEqual([headings, warnings], [['repo', message], []]);
});

test('a file that no listing can show becomes an asset', async (t) => {
  t.regex(await synced(t, `${listing('a.js', 'a();')}¦¦${ONE}`, withFile('a.js', '\\include::a[]\n')), /asset=/);
});

test('a tag that a subject repeats decides between steps', async (t) => {
  const steps = [
    ['Add tax --s1--', { 'tax.js': TAX }],
    ['Add the total --s10--', { 'tax.js': TAX + TOTAL }],
    ['Drop it --s2--', { 'tax.js': 'nothing();\n' }],
  ];
  const linkFor = async (tag) => {
    const guide = page(listing(`tax.js (${tag})`, TAX.trimEnd()));
    return linksOf(await new LinkedDesk(t, { guide, steps, guideName: NAME }).link());
  };
  t.deepEqual(await linkFor('s10'), ['same tax.js 2']);
  t.deepEqual(await linkFor('s2'), ['same tax.js 1']);
});

test('a linked block keeps its callouts, and escapes what the repo adds', async (t) => {
  const guide = page(listing('tax.js', swap(TAX, '* rate;', '* rate; //<.>').trimEnd()));
  const desk = await LinkedDesk.linked(t, { guide, steps: [['Add tax', { 'tax.js': TAX }]], guideName: NAME });
  desk.amendWith(1, () => desk.change('repo/tax.js', '* rate;\n', '* rate * 2;\n  type Bits = Set<8>\n----\n'));
  await desk.sync();
  t.is(
    desk.guide,
    swap(swap(guide, '----', '-----'), '* rate; //<.>\n', '* rate * 2; //<.>\n  type Bits = Set\\<8>\n----\n'),
  );
  t.deepEqual((await desk.check()).findings, []);
});

test('the preview draws prose, and commands without their markup', async (t) => {
  const desk = new Desk(t, NAME);
  desk.guide = page(`= Tea¦¦. Boil _well_:¦+¦${listing('a.js', 'a();')}¦¦----¦$ *touch cup*¦----`);
  await exportPreview({ ...desk.options(), out: 'site' });
  const data = desk.read('book/site/data/step-1.js');
  t.regex(data, /<li>[^]*<em>well<\/em>[^]*data-file[^]*<\/li>[^]*touch/);
  t.notRegex(data, /\*touch|\+\+\+\+/);
});
