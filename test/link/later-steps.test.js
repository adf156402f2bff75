// An edit goes through the steps after its own, and leaves each of them well-formed.
import test from 'ava';
import { js, LinkedDesk, linkedFiles, messagesOf, page, prefixed, swap, TAX } from '../support/linked.js';

const CHECKOUT =
  'def checkout(cart, user):\n    if user.is_member:\n        cart.discount(10)\n    cart.charge(user.card)\n';
const PACKAGE = '{\n  "name": "shop-demo",\n  "dependencies": {\n    "express": "4.18"\n  }\n}\n';
const [HOST, LISTEN] = ["  const host = readHost(env, 'localhost');\n", '  app.listen(port, host, name);\n'];
const SETUP = `function setup(app) {\n  const port = readPort(env, 3000);\n${HOST}  const name = readName(env, 'demo');\n${LISTEN}}\n`;
const CARGO = '[package]\nname = "demo"\n\n[dependencies]\nserde = "1.0"\n';
const TABLE = 'CREATE TABLE post (\n  id INTEGER PRIMARY KEY,\n  title TEXT NOT NULL,\n  body TEXT\n);\n';
const moved = (text, line) => swap(swap(text, line, ''), LISTEN, line + LISTEN);
const guarded = (text) => text.replace(/(?<=\n)[^]*/, (body) => `    with lock:\n${prefixed('    ', body)}`);

for (const [name, path, first, later, edit, expected] of [
  [
    ...['a new line after a suite comes after what a later step adds to it', 'a.py', CHECKOUT],
    (text) => swap(text, '(10)\n', '(10)\n        cart.add_points(5)\n'),
    (text) => swap(text, '    cart.charge', '    cart.check_stock()\n    cart.charge'),
  ],
  [
    ...['a new line is indented with its neighbours', 'a.py', CHECKOUT, guarded],
    (text) => text.replace(/^( +)cart.charge/m, '$1cart.check_stock()\n$&'),
  ],
  [
    ...['a new last member gets a comma where a later step adds one too', 'a.json', PACKAGE],
    (text) => swap(text, '"4.18"', '"4.18",\n    "pug": "3.0"'),
    (text) => swap(text, '"4.18"', '"4.18",\n    "morgan": "1.10"'),
  ],
  [
    ...['a moved line arrives as a later step has it', 'a.js', SETUP],
    (text) => swap(text, 'localhost', '0.0.0.0'),
    (text) => moved(text, HOST),
    swap(moved(SETUP, HOST), 'localhost', '0.0.0.0'),
  ],
  [
    ...["a later step's line moves in with its suite", 'a.py', CHECKOUT],
    ...[(text) => swap(text, '(10)\n', '(10)\n        cart.add_points(5)\n'), guarded],
  ],
  [
    ...["a new table comes after a later step's key", 'a.toml', CARGO],
    ...[
      (text) => swap(text, '"1.0"\n', '"1.0"\nrand = "0.8"\n'),
      (text) => `${text}\n[dev-dependencies]\ninsta = "1.3"\n`,
    ],
  ],
  [
    ...['a column that becomes the last keeps its comma where a later step adds one', 'a.sql', TABLE],
    ...[(text) => swap(text, 'body TEXT', 'body TEXT,\n  author INTEGER'), (text) => swap(text, ',\n  body TEXT', '')],
  ],
]) {
  test(name, async (t) => {
    const desk = await linkedFiles(t, { [path]: first }, [[path.slice(2), first]], {
      steps: [['Later', { [path]: later(first) }]],
    });
    desk.edit(first, edit(first));
    t.deepEqual((await desk.build()).warnings, []);
    t.deepEqual(desk.versions(path), [edit(first), expected ?? edit(later(first))]);
  });
}

test('an edit that would break a later step is made in no step', async (t) => {
  const [discount, points] = ['        cart.discount(10)\n', '        cart.add_points(5)\n'];
  const first = swap(CHECKOUT, discount, discount + points);
  const desk = await linkedFiles(t, { 'a.py': first }, [['python', first]], {
    steps: [['Later', { 'a.py': CHECKOUT }]],
  });
  desk.edit(discount, '');
  t.regex(messagesOf((await desk.build()).unresolved), /a\.py at step 2 .*syntax error/);
  t.deepEqual(desk.versions('a.py'), [first, CHECKOUT]);
});

const LOOP = 'function total(items) {\n  for (const item of items) {\n    add(item.price);\n  }\n  return sum;\n}\n';

for (const [name, path, first, later, edited] of [
  [
    ...['take its line out of a loop', 'a.js', LOOP, swap(LOOP, 'price);\n', 'price);\n    add(item.tax);\n')],
    swap(LOOP, '{\n    add(item.price);\n  }', 'add(item.price);'),
  ],
  ['give it a key twice', 'a.toml', CARGO, `${CARGO}rand = "0.8"\n`, `${CARGO}rand = "0.9"\n`],
]) {
  test(`an edit is refused where a later step is concerned, and it would ${name}`, async (t) => {
    const desk = await linkedFiles(t, { [path]: first }, [[path.slice(2), first]], {
      steps: [['Later', { [path]: later }]],
    });
    desk.edit(first, edited);
    t.regex(messagesOf((await desk.build()).unresolved), /at step 2/);
    t.deepEqual(desk.versions(path), [first, later]);
  });
}

test('a rename that a later step lacks is named', async (t) => {
  const later = swap(CHECKOUT, '(10)\n', '(10)\n        cart.add_points(5)\n');
  const desk = await linkedFiles(t, { 'a.py': CHECKOUT }, [['python', CHECKOUT]], {
    steps: [['Later', { 'a.py': later }]],
  });
  desk.edit('cart', 'basket');
  t.regex(messagesOf((await desk.build()).warnings), /line 4 of a\.py at step 2 still has cart$/);
});

for (const shown of [1, 3]) {
  test(`an edit of step ${shown} passes a folder that has only prose`, async (t) => {
    const files = (text) => ({ 'tax.js': text, 'README.md': 'Words.\n' });
    const steps = [
      ['A', files(TAX)],
      ['B', { 'tax.js': null }],
      ['C', files(`${TAX}// More.\n`)],
    ];
    const desk = await LinkedDesk.linked(t, { steps, layout: 'folders', guide: page(js(TAX, `step=${shown}`)) });
    desk.edit('0.25', '0.3');
    t.deepEqual((await desk.build()).warnings, []);
    t.deepEqual(
      desk.versions('tax.js').map((text) => text?.includes('0.3')),
      [true, undefined, true],
    );
  });
}

test('with tags, a second appended edit of the same words follows the first', async (t) => {
  const desk = await LinkedDesk.linked(t, { layout: 'tags' });
  for (const [from, to] of [
    ['0.25', '0.3'],
    ['0.3', '0.35'],
  ]) {
    desk.edit(from, to);
    t.deepEqual((await desk.build({ append: true })).warnings, []);
    t.is(desk.files()['src/tax.js'], swap(TAX, '0.25', to));
  }
  t.is(desk.files('step-3')['src/tax.js'], TAX);
  await desk.assertStill(t, { strict: true });
});

for (const start of ['step-2', 'step-3']) {
  test(`with tags, build moves their branch, and not a side branch from ${start} that is checked out`, async (t) => {
    const desk = await LinkedDesk.linked(t, { layout: 'tags' });
    desk.bash(`git switch -qc side ${start}`);
    desk.commit('Try something', { 'try.js': 'attempt();\n' });
    const side = desk.bash('git rev-parse side');
    desk.edit('0.25', '0.3');
    await desk.build();
    t.is(desk.bash('git rev-parse side'), side);
    t.is(desk.bash('git rev-parse main'), desk.bash('git rev-parse step-3'));
    t.is(desk.files('main')['src/tax.js'], swap(TAX, '0.25', '0.3'));
  });
}
