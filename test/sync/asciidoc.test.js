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

/** A guide, a change in the repo, and the guide after sync. */
const EDITS = {
  'callouts stay on their lines': [
    `${listing('a.js', 'one(); // <1>¦two(); //<2>')}¦<1> A.¦<2> B.¦¦${ONE}`,
    withFile('a.js', page('zero();¦one();¦two(2);¦x <3>')),
    `${listing('a.js', 'zero();¦one(); // <1>¦two(2); //<2>¦x \\<3>')}¦<1> A.¦<2> B.¦¦${ONE}`,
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
