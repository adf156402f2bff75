// Edits that are sound in their block, and wrong for the code around it or beside another edit.
import test from 'ava';
import { LinkedDesk, linkedFiles, messagesOf, page, swap } from '../support/linked.js';
import { fence } from '../support/markdown.js';

const PYTHON =
  'def total(items):\n    s = 0\n    for i in items:\n        s += i.price\n        s += i.tax\n    return s\n';
const RUBY = 'def total(items)\n  s = 0\n  items.each do |i|\n    s += i.price\n    s += i.tax\n  end\n  s\nend\n';
const SCRIPT =
  'function total(items) {\n  let s = 0;\n  for (const i of items) {\n    s += i.price;\n    s += i.tax;\n  }\n  return s;\n}\n';
const withoutTax = (code) => code.replace(/.*i\.tax.*\n/, '');
const endingOf = (path) => path.split('.').at(-1);

// The file as the lines above the block, the block and the lines below. Then the block after the edit.
for (const [name, path, [above, shown, below], edited] of [
  [
    'a decorator',
    'a.py',
    ['@login_required\n', 'def admin():\n    return render("admin")\n', ''],
    (code) => `def helper():\n    return 1\n\n${code}`,
  ],
  [
    'an attribute',
    'a.rs',
    ['#[derive(Debug)]\n', 'struct Point {\n    x: i32,\n}\n', ''],
    (code) => `struct Id(u32);\n${code}`,
  ],
  [
    'a branch with no brackets',
    'a.c',
    ['int f(int k) {\n  if (k > 5)\n', '    reset(k);\n  finish(k);\n  return k;\n', '}\n'],
    (code) => `    log(k);\n${code}`,
  ],
  [
    "a loop's last line",
    'a.py',
    ['', 'def total(items):\n    for i in items:\n        s += i.price\n', '        s += i.tax\n'],
    (code) => `${code}    if s > 9:\n        s = 9\n`,
  ],
  [
    "an item's keys",
    'a.yml',
    ['', 'steps:\n  - uses: checkout\n  - uses: setup-node\n', '    with:\n      version: 20\n'],
    (code) => `${code}  - uses: cache\n`,
  ],
  [
    "a table's keys",
    'a.toml',
    ['', '[package]\nname = "demo"\nversion = "0.1.0"\n', 'edition = "2021"\n'],
    (code) => `${code}\n[features]\nfast = []\n`,
  ],
  [
    "a case's break",
    'a.c',
    ['void f(int k) {\n', '  switch (k) {\n  case 1:\n    reset(k);\n', '    break;\n  }\n}\n'],
    (code) => `${code}  case 2:\n    finish(k);\n`,
  ],
  [
    'a closing keyword',
    'a.sh',
    ['', 'build() {\n  if [ -d out ]; then\n    rm -r out\n', '    mkdir out\n  fi\n}\n'],
    (code) => code.replace(/.*then\n/, ''),
  ],
])
  test(`an edit at a block's edge does not take over ${name}`, async (t) => {
    const desk = await linkedFiles(t, { [path]: above + shown + below }, [
      [`${endingOf(path)} title="${path}"`, shown],
    ]);
    desk.edit(shown, edited(shown));
    const { ok, unresolved } = await desk.build();
    t.false(ok);
    t.regex(messagesOf(unresolved), /would belong to other code|would lack its partner/);
    t.deepEqual(desk.versions(path), [above + shown + below]);
  });

test('a new decorator joins those that the block does not show', async (t) => {
  const shown = 'def admin():\n    return render("admin")\n';
  const desk = await linkedFiles(t, { 'a.py': `@login_required\n${shown}` }, [['python', shown]]);
  desk.edit(shown, `@cached\n${shown}`);
  t.true((await desk.build()).ok);
  t.deepEqual(desk.versions('a.py'), [`@login_required\n@cached\n${shown}`]);
});

const JSON_TEXT = '{\n  "name": "demo",\n  "scripts": {\n    "start": "node a.js"\n  }\n}\n';
// The code, its edit in the repo, and its edit in the guide.
for (const [name, path, code, inRepo, inGuide] of [
  [
    'break the indentation',
    'a.py',
    PYTHON,
    (code) => code.replace(/ {8}s/g, '    $&').replace('items:\n', '$&        if i.ok:\n'),
    ['price\n', 'price\n        log(i)\n'],
  ],
  [
    'give one key twice',
    'a.json',
    JSON_TEXT,
    (code) => swap(code, '"demo",', '"demo",\n  "type": "module",'),
    ['  }\n', '  },\n  "type": "commonjs"\n'],
  ],
  [
    'leave a line without its loop',
    'a.rb',
    RUBY,
    (code) => code.replace(/items\.each[^]*? end/, 's = items.sum(&:gross)'),
    ['price\n', 'price\n    log(i)\n'],
  ],
  [
    'keep a moved line beside its edit',
    'a.js',
    SCRIPT,
    (code) => code.replace(/(.*price;\n)(.*\n)/, '$2$1'),
    ['i.price', 'i.price * i.n'],
  ],
])
  test(`edits of both sides conflict where together they would ${name}`, async (t) => {
    const desk = await linkedFiles(t, { [path]: code }, [[endingOf(path), code]]);
    desk.amend(1, path, code, inRepo(code));
    desk.edit(...inGuide);
    const edited = desk.guide;
    t.is((await desk.sync({ dryRun: true })).conflicts.length, 1);
    await desk.sync({ prefer: 'guide' });
    t.is(desk.guide, edited);
  });

const wrapped = (code, head, tail) =>
  code.replace(/( +)s \+= i\.price.*\n(.*tax.*\n)?/, (lines, indent) => {
    const inner = lines.replace(/.+/g, `${indent.slice(indent.length / 2)}$&`);
    return `${indent}${head}\n${inner}${tail.map((line) => `${indent}${line}\n`).join('')}`;
  });

for (const [name, path, code, fixed] of [
  ['a new branch', 'a.py', PYTHON, wrapped(PYTHON, 'if i.ok:', [])],
  ['a try', 'a.py', PYTHON, wrapped(PYTHON, 'try:', ['except Error:', '    pass'])],
  [
    'a new key',
    'a.yaml',
    'web:\n  image: nginx\n  port: 80\ndb:\n  image: pg\n',
    'web:\n  image: nginx\n  listen:\n    port: 80\ndb:\n  image: pg\n',
  ],
])
  test(`--fold puts lines under ${name} as the repo has them`, async (t) => {
    const desk = await linkedFiles(t, { [path]: code }, [[endingOf(path), code]]);
    desk.commit('Fix', { [path]: fixed });
    await desk.sync({ fold: true });
    t.is(desk.guide, page(fence(endingOf(path), fixed)));
  });

for (const [name, path, code, fixed] of [
  ['a wrap', 'a.rb', RUBY, wrapped(RUBY, 'if i.ok', ['end'])],
  ['a swap', 'a.js', SCRIPT, SCRIPT.replace(/(.*price;\n)(.*\n)/, '$2$1')],
])
  test(`--fold of ${name} of two steps' lines leaves the earlier step whole, and says so`, async (t) => {
    const blocks = (...texts) => texts.map((text) => [endingOf(path), text]);
    const steps = [['Add tax', { [path]: code }]];
    const desk = await linkedFiles(t, { [path]: withoutTax(code) }, blocks(withoutTax(code), code), { steps });
    desk.commit('Fix', { [path]: fixed });
    const { warnings } = await desk.sync({ fold: true });
    t.is(desk.guide, page(...blocks(withoutTax(code), fixed).map((block) => fence(...block))));
    t.regex(messagesOf(warnings), /^5: "Fix" changes lines that this block shows, and the block stays/m);
    await desk.build({ carry: true });
    t.deepEqual(desk.versions(path), [withoutTax(code), fixed, fixed]);
  });

const BRANCH = 'def go(x)\n  if x.ready?\n    run(x)\n  end\n  log(x)\nend\n';
for (const [name, path, code, later, edit] of [
  [
    'adds a branch to the removed if',
    'a.rb',
    BRANCH,
    swap(BRANCH, '  end', '  else\n    wait(x)\n  end'),
    ['if x.ready?\n    run(x)\n  end', 'run(x) if x.ready?'],
  ],
  [
    'goes on with the same statement',
    'a.sql',
    'SELECT id, name\nFROM users;\n',
    'SELECT id, name\nFROM users\nORDER BY name;\n',
    ['users;', 'users\nLIMIT 3;'],
  ],
])
  test(`an edit ends whole before a step that ${name}`, async (t) => {
    const desk = await linkedFiles(t, { [path]: code }, [[endingOf(path), code]], {
      steps: [['More', { [path]: later }]],
    });
    desk.edit(...edit);
    t.regex(messagesOf((await desk.build()).warnings), /their edit ends before it/);
    t.deepEqual(desk.versions(path), [swap(code, ...edit), later]);
  });

const twoSteps = (t, setup) =>
  linkedFiles(t, { 'a.py': withoutTax(PYTHON) }, [['python', withoutTax(PYTHON)]], {
    steps: [['Add tax', { 'a.py': PYTHON }]],
    ...setup,
  });

test('with tags, an appended edit can be taken back', async (t) => {
  const desk = await twoSteps(t, { layout: 'tags' });
  for (const edit of [
    ['s = 0', 's = 1'],
    ['s = 1', 's = 0'],
  ]) {
    desk.edit(...edit);
    await desk.build({ append: true });
  }
  t.is(desk.files()['a.py'], PYTHON);
});

test('a later step that keeps a renamed name of one letter is named', async (t) => {
  const desk = await twoSteps(t);
  desk.edit('i in items:\n        s += i.', 'it in items:\n        s += it.');
  t.regex(messagesOf((await desk.build()).warnings), /renames i to it, but line 5 of a\.py at step 2/);
});

test('a highlight of the next line goes with that line', async (t) => {
  const marked = swap(SCRIPT, '    s += i.tax', '    // highlight-next-line\n    s += i.tax');
  const desk = await linkedFiles(t, { 'a.js': SCRIPT }, [['js', marked]]);
  desk.amend(1, 'a.js', SCRIPT, withoutTax(SCRIPT));
  await desk.sync();
  t.is(desk.guide, page(fence('js', withoutTax(SCRIPT))));
});

test('--strict never gives a block a line twice that the shown code has once', async (t) => {
  const lines = [
    'word := "test"',
    'meaning := "just a test"',
    'book := Book{word: meaning}',
    'other := "new meaning"',
    'err := book.Update(word, other)',
    'assertError(t, err, nil)',
  ];
  const body = (name, order) => `func ${name}(t *testing.T) {\n${order.map((at) => `\t${lines[at]}\n`).join('')}}\n`;
  const file = `package main\n\n${body('TestAdd', [0, 1, 2])}\n${body('TestUpdate', [0, 1, 3, 2, 4, 5])}`;
  const guide = page(fence('go', `${lines.join('\n')}\n`));
  const desk = await LinkedDesk.linked(t, { guide, steps: [['Start', { 'a_test.go': file }]] });
  await desk.sync({ strict: true });
  t.is(desk.guide.split(lines[2]).length, 2);
});
