// Makes a program, edits it, and shows the edit as an author might. The result is the edited program, or a refusal.
import test from 'ava';
import fc from 'fast-check';
import { rowsBetween } from '../../../dist/lib/text/line-diff.js';
import { PlacementError } from '../../../dist/lib/forms/placing/placing.js';
import { applied, runs } from '../../support/reading.js';

// prettier-ignore
const LANGUAGES = {
  'a.js': { dots: '// ...', closer: '}', head: (name, n) => `function ${name}(${'abc'.slice(0, n)}) {`, inner: (name) => `if (${name}) {`,
    line: (name, n) => [`const ${name} = ${n};`, `${name}(${n});`, `console.log('${name}', ${n});`][name.length % 3] },
  'a.py': { dots: '# ...', head: (name, n) => `def ${name}(${'abc'.slice(0, n)}):`, inner: (name) => `for x in ${name}:`,
    line: (name, n) => [`${name} = ${n}`, `${name}(${n})`, `print("${name}", ${n})`][name.length % 3] },
  'a.css': { dots: '/* ... */', closer: '}', head: (name) => `.${name} {`, inner: (name) => `& .${name} {`, line: (name, n) => `${name}: ${n}px;` },
  'a.yml': { dots: '# ...', head: (name) => `${name}:`, inner: (name) => `${name}-set:`, line: (name, n) => `${name}: ${n}` },
  'a.html': { dots: '<!-- ... -->', closer: '</div>', head: (name) => `<div id="${name}">`, inner: () => '<div>', line: (name, n) => `<p>${name} ${n}</p>` },
};
const WORDS = 'load save width total render colour margin parse notify flush id retry'.split(' ');
const NAMES = 'start checkout basket inventory welcome'.split(' ');

const upTo = (max) => fc.nat({ max });
const block = fc.record({ words: fc.shuffledSubarray(WORDS, { minLength: 2, maxLength: 6 }), nests: fc.boolean() });
const scenario = fc.record({
  path: fc.constantFrom(...Object.keys(LANGUAGES)),
  blocks: fc.array(block, { minLength: 1, maxLength: 4 }),
  edit: fc.constantFrom('change', 'insert', 'remove', 'wrap', 'signature', 'rename', 'add'),
  which: upTo(3),
  where: upTo(5),
  above: upTo(3),
  below: upTo(3),
  showsHead: fc.boolean(),
  dedents: fc.boolean(),
});

function programOf(language, blocks) {
  const indented = (body) => body.map((line) => `  ${line}`);
  const closer = language.closer ? [language.closer] : [];
  const render = (node) =>
    node.body ? [node.head, ...indented(node.body.flatMap(render)), ...closer] : [language.line(node.word, node.n)];
  return blocks.flatMap((node, i) => [...(i ? [''] : []), ...render(node)]);
}

/** The program before and after, and how much context makes the edit knowable at all. */
function stage({ path, blocks, edit, which, where, above, below, dedents }) {
  const language = LANGUAGES[path];
  const tree = blocks.map(({ words, nests }, i) => {
    const body = words.map((word) => ({ word, n: 1 }));
    if (nests) body.push({ head: language.inner('ready'), body: body.splice(-1) });
    return { head: language.head(NAMES[i], 1), body };
  });
  const before = programOf(language, tree);
  const index = which % tree.length;
  const { body } = tree[index];
  const at = where % body.length;
  if (edit === 'change') (body[at].body?.[0] ?? body[at]).n = 2;
  if (edit === 'insert') body.splice(at, 0, { word: 'extra', n: 7 });
  if (edit === 'remove') body.splice(at, 1);
  if (edit === 'wrap') body[at] = { head: language.inner('guarded'), body: [body[at]] };
  if (edit === 'signature') tree[index].head = language.head(NAMES[index], 2);
  if (edit === 'rename') tree[index].head = language.head('renamed', 1);
  if (edit === 'add') tree.push({ head: language.head(NAMES[4], 1), body: [body[at], { word: 'extra', n: 7 }] });
  // Nothing tells where a line goes, or that one goes, unless its neighbours are shown.
  if (edit === 'remove' || edit === 'insert') [above, below] = [above || 1, below || 1];
  if (edit === 'wrap' && (dedents || body[at].body[0].body)) [above, below] = [above + 1, below + 2];
  if (edit === 'rename') below = 20;
  return { language, before, after: programOf(language, tree), above, below };
}

/** The rows that the author shows, with an elision for each run that is left out. */
function shownRows(given) {
  const { language, before, after, above, below } = stage(given);
  const rows = rowsBetween(before, after);
  const changed = [...rows.keys()].filter((at) => rows[at].sign !== ' ');
  // A line that goes needs a line shown after it.
  fc.pre(changed.length > 0 && (given.edit !== 'remove' || rows[changed.at(-1) + 1]?.text.length > 0));
  const [start, end] = [Math.max(changed[0] - above, 0), changed.at(-1) + 1 + below];
  const indentOf = (text) => /^ */.exec(text)[0];
  const dots = (at) => ({ sign: ' ', text: indentOf(rows[at].text) + language.dots });
  const head = rows.findLastIndex(({ sign, text }, at) => at < start && sign === ' ' && /^[a-z.]|^<div/.test(text));
  const opening = given.showsHead && head >= 0 && /^ /.test(rows[start].text) ? [rows[head]] : [];
  const isCut = start > (opening.length > 0 ? head + 1 : 0);
  let shown = [
    ...opening,
    ...(isCut ? [dots(start)] : []),
    ...rows.slice(start, end),
    ...(end < rows.length ? [dots(end)] : []),
  ];
  const code = shown.filter(({ text }) => text && !text.includes(language.dots));
  const margin = given.dedents ? Math.min(...code.map(({ text }) => indentOf(text).length)) : 0;
  shown = shown.map((row) => ({ ...row, text: row.text.replace(new RegExp(`^ {0,${margin}}`), '') }));
  // Where the file has a moved line at its new indentation, that place is rightly preferred.
  fc.pre(margin === 0 || shown.every(({ text }) => !/^ +[^ }]/.test(text) || !before.includes(text)));
  return { before, after, shown };
}

const numbers = (rows, wanted) => rows.flatMap(({ sign }, i) => (sign === wanted ? [i + 1] : [])).join();
const textOf = (all) => all.map((line) => `${line}\n`).join('');
const FORMS = {
  excerpt: (rows) => ['text excerpt', rows.filter(({ sign }) => sign !== '-').map(({ text }) => text)],
  diff: (rows) => ['diff', rows.map(({ sign, text }) => sign + text)],
  'marked block': (rows) => [
    `text ins={${numbers(rows, '+')}} del={${numbers(rows, '-')}}`,
    rows.map(({ text }) => text),
  ],
};

for (const [name, spell] of Object.entries(FORMS)) {
  test(`an edit shown as ${name === 'excerpt' ? 'an' : 'a'} ${name} is placed as meant, or refused`, (t) => {
    let [placed, refused] = [0, 0];
    const property = fc.property(scenario, (given) => {
      const { before, after, shown } = shownRows(given);
      const [info, body] = spell(shown);
      // An excerpt that the file already holds word for word can only be taken to quote it.
      const code = body.filter((line) => !line.includes('...'));
      fc.pre(name !== 'excerpt' || !textOf(before).includes(textOf(code)));
      let text;
      try {
        ({ text } = applied(given.path, textOf(before), textOf(body), info));
      } catch (error) {
        if (!(error instanceof PlacementError)) throw error;
        return void refused++;
      }
      placed++;
      if (text !== textOf(after)) throw new Error([textOf(before), info, textOf(body), text].join('=====\n'));
    });
    fc.assert(property, { ...runs(1500), includeErrorInReport: true });
    t.log(`${placed} placed, ${refused} refused`);
    t.true(placed > refused * 2);
  });
}
