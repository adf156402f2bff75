// An edit that cannot be made correctly is not made, and is named.
import test from 'ava';
import { modeOf, readCode } from '../../dist/lib/code/tokens.js';
import { Comparison } from '../../dist/lib/code/compare.js';
import { changedGroups } from '../../dist/lib/code/line-groups.js';
import { proveEdit } from '../../dist/lib/linked/prove/edit.js';
import { js, LinkedDesk, linkedFiles, linksOf, messagesOf, page, swap, TAX, TOTAL } from '../support/linked.js';
import { fence } from '../support/markdown.js';

for (const [name, path, from, to, onto, result, expected] of [
  ['a right result', 'a.js', 'f(a)', 'f(a, b)', 'f(a);', 'f(a, b);', undefined],
  ['a lost token', 'a.py', 'x = n', 'x = n // 2', 'x = n', 'x = n', /would be lost/],
  ['a token that stays', 'a.js', 'f(a).b()', 'f(a)', 'f(a).b()', 'f(a).', /stray/],
  ['a lost comma', 'a.js', 'f(a)', 'f(a, b)', 'f(a)', 'f(a b)', /same code/],
  ['a change to another line', 'a.js', "f('a')\ng()", "f('a')\nh()", "f('a')\ng()", 'f("a")\nh()', /also change/],
  ['two statements on one line', 'a.py', 'f(a)', 'f(c)\ng(b)', 'f(a)', 'f(c) g(b)', /start a line/],
  [
    'a line in another suite',
    'a.py',
    'if a:\n  f(a)',
    'if a:\n  f(a)\ng(b)',
    'if a:\n  f(a)',
    'if a:\n  f(a)\n  g(b)',
    /inside other code/,
  ],
  [
    ...['a line in another function', 'a.js', 'one(() => {\n  a(1)\n})', 'one(() => {\n  a(1)\n  fresh(2)\n})'],
    ...[
      'one(() => {\n  a(1)\n})\ntwo(() => {\n})',
      'one(() => {\n  a(1)\n})\ntwo(() => {\n  fresh(2)\n})',
      /inside other code/,
    ],
  ],
]) {
  test(`the proof judges ${name}`, (t) => {
    const [a, b, c, d] = [from, to, onto, result].map((text) => readCode(text.split('\n'), modeOf(path)));
    const skipped = { removed: [], added: [] };
    const fault = proveEdit({
      comparison: new Comparison(a, c),
      to: b,
      changes: changedGroups(a, b),
      skipped,
      result: d,
    });
    if (expected) t.regex(fault, expected);
    else t.is(fault, undefined);
  });
}

const SHELF = `impl Shelf {
    pub fn first_label(&self) -> Cursor {
        let started = self.clock.now();
        Cursor { label: self.front.as_ref().map(|jar| &**jar), started }
    }
}
`;

for (const [from, to] of [
  ['&**jar', '&*jar'],
  ['.as_ref()', ''],
]) {
  test(`an earlier form of an expression, with "${to}" for "${from}", takes no half of its replacement`, async (t) => {
    const desk = await linkedFiles(t, { 'a.rs': SHELF }, [['rust', swap(SHELF, from, to)]]);
    const { guide } = desk;
    desk.amend(1, 'a.rs', 'as_ref().map(|jar| &**jar)', 'as_deref()');
    const { ok, warnings } = await desk.sync();
    t.is(desk.guide, guide);
    t.true(ok);
    t.like(warnings[0], { place: { line: 5 } });
    t.regex(warnings[0].detail, /\+.*as_deref/);
    await desk.assertStill(t);
  });
}

test('a part of a qualified name is not replaced where the block qualifies it otherwise', async (t) => {
  const file =
    'type CLI struct {\n\tstore PlayerStore\n\tin *bufio.Reader\n\tout io.Reader\n\talerter BlindAlerter\n}\n';
  const desk = await linkedFiles(t, { 'a.go': file }, [['go', swap(file, 'bufio.', 'io.')]]);
  desk.amend(1, 'a.go', 'bufio.Reader', 'bufio.Scanner');
  t.regex(messagesOf((await desk.sync()).warnings), /keeps its own/);
  t.notRegex(desk.guide, /Scanner/);
});

const STATE =
  'fn start(config: Config) -> State {\n    State {\n        surface: config.surface,\n        device: config.device,\n        queue: config.queue,\n    }\n}\n';
const HEAD = 'fn start(config: Config) -> State {\n    State {\n        surface: config.surface,\n        // ...\n';

async function withHalfShownBrackets(t) {
  const desk = await linkedFiles(t, { 'a.rs': STATE, 'b.js': TAX }, [
    ['rust', HEAD],
    ['js', TAX],
  ]);
  desk.amendWith(1, () =>
    desk.put({
      'a.rs': swap(swap(STATE, '    State {', '    Ok(State {'), '    }\n', '    })\n'),
      'b.js': swap(TAX, '0.25', '0.3'),
    }),
  );
  return desk;
}

test('a block that agreed and cannot take a change stays, with exit 1, and the others follow', async (t) => {
  const desk = await withHalfShownBrackets(t);
  const { ok, unresolved } = await desk.sync();
  t.false(ok);
  t.regex(messagesOf(unresolved), /^5: .*"\(" would lack its partner$/);
  t.regex(unresolved[0].detail, /\+ +Ok\(State/);
  t.true(desk.guide.includes(HEAD) && desk.guide.includes('0.3'));
  t.false((await desk.check()).ok);
  t.false((await desk.sync()).ok);
});

test('making that change by hand settles it', async (t) => {
  const desk = await withHalfShownBrackets(t);
  await desk.sync();
  desk.edit('    State {', '    Ok(State {');
  t.true((await desk.sync()).ok);
  await desk.assertStill(t);
});

const ORDERS =
  'def sync_orders(client):\n    token = client.login("admin")\n    orders = client.fetch(token)\n    orders.sort(key=by_date)\n    client.logout(token)\n';

for (const [name, path, file, block, from, to, reason] of [
  [
    ...['lines put under an if, around an elision', 'a.py', ORDERS, swap(ORDERS, 'orders.sort(key=by_date)', '# ...')],
    ...[
      '    orders = client.fetch(token)\n    # ...\n    ',
      '    if token:\n        orders = client.fetch(token)\n        # ...\n        ',
      /elision/,
    ],
  ],
  [
    'an opening bracket with no close',
    'a.js',
    TOTAL,
    TOTAL,
    '  let sum',
    '  if (prices) {\n  let sum',
    /lack its partner/,
  ],
]) {
  test(`build refuses ${name}, carries the other blocks, and does not forget it`, async (t) => {
    const desk = await linkedFiles(t, { [path]: file, 'b.js': TAX }, [
      [path.slice(2), block],
      ['js', TAX],
    ]);
    desk.edit(from, to);
    desk.edit('0.25', '0.3');
    const { ok, unresolved } = await desk.build();
    t.false(ok);
    t.regex(messagesOf(unresolved), reason);
    t.deepEqual(desk.files(), { [path]: file, 'b.js': swap(TAX, '0.25', '0.3') });
    t.like((await desk.check()).findings, [{ place: { line: 5 }, side: 'guide' }]);
    t.false((await desk.build()).ok);
  });
}

test('a syntax error that the author gives a block reaches its file', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.edit('amount * rate', 'amount * * rate');
  t.true((await desk.build()).ok);
  t.is(desk.files()['src/tax.js'], swap(TAX, 'amount * rate', 'amount * * rate'));
});

test('--strict keeps a line that the file has in another place', async (t) => {
  const body =
    '\ndef send(server, report):\n    body = json.dumps(report, indent=2)\n    smtplib.SMTP(server).sendmail(body)\n';
  const desk = await linkedFiles(t, { 'a.py': `import json\nimport smtplib\n${body}` }, [
    ['python', `import smtplib\nimport json\n${body}`],
  ]);
  await desk.sync({ strict: true });
  t.deepEqual(desk.guide.match(/import \w+/g).sort(), ['import json', 'import smtplib']);
});

test("a new hidden line among rustdoc's scaffolding stays out of the file", async (t) => {
  const file = 'fn load_menu() -> usize {\n    let menu = read("menu.txt");\n    menu.lines().count()\n}\n';
  const desk = await linkedFiles(t, { 'a.rs': `use std::fs;\n\n${file}` }, [
    ['rust', `use std::fs;\n\n# fn wrapper() {\n${file}# }\n`],
  ]);
  desk.edit('# fn wrapper() {\n', '# fn wrapper() {\n# let quiet = 0;\n');
  t.regex(messagesOf((await desk.build()).warnings), /hidden lines/);
  t.notRegex(desk.files()['a.rs'], /quiet/);
});

const route = (name) =>
  `app.get('/${name}', async (req, res) => {\n  const rows = await db.all('${name}', req.query);\n  res.status(200).json(rows);\n});\n`;
const routes = (...names) => names.map(route).join('\n');
const listing = (...names) => names.map((name) => `List the ${name}:\n\n${js(route(name))}`).join('');
const withRoutes = (t, guide) =>
  LinkedDesk.linked(t, { guide, steps: [['Routes', { 'a.js': routes('users', 'orders', 'items') }]] });

test('similar functions that change their order keep their blocks', async (t) => {
  const guide = listing('users', 'orders', 'items');
  const desk = await withRoutes(t, guide);
  desk.amendWith(1, () => desk.put({ 'a.js': routes('items', 'users', 'orders') }));
  t.true((await desk.sync()).ok);
  t.is(desk.guide, guide);
});

test('a new block that the file has already is no edit of a similar one that was deleted', async (t) => {
  const desk = await withRoutes(t, listing('users', 'orders'));
  desk.guide = listing('orders', 'items');
  t.regex(messagesOf((await desk.build()).warnings), /taken for a new block/);
  t.is(desk.files()['a.js'], routes('users', 'orders', 'items'));
  await desk.sync();
  t.deepEqual(linksOf(await desk.link()), ['same a.js 1', 'same a.js 1']);
});

test('an edited block keeps its link when its old text is pasted elsewhere', async (t) => {
  const desk = await LinkedDesk.linked(t, { guide: page(js(TAX)) });
  desk.guide = `${page(js(swap(TAX, '0.25', '0.3')))}\nIt used to be:\n\n${fence('js', TAX)}`;
  await desk.build();
  t.is(desk.files()['src/tax.js'], swap(TAX, '0.25', '0.3'));
});

test('--strict keeps names that the file imports on other lines', async (t) => {
  const body = '\nblog = Blueprint("blog", __name__)\nblog.add_url_rule("/", view_func=index)\n';
  const file =
    ['Blueprint', 'flash', 'redirect', 'url_for'].map((name) => `from flask import ${name}\n`).join('') + body;
  const desk = await linkedFiles(t, { 'a.py': file }, [
    ['python', `from flask import Blueprint, flash, redirect, url_for\n${body}`],
  ]);
  await desk.sync({ strict: true });
  for (const name of ['Blueprint', 'flash', 'redirect']) t.regex(desk.guide, new RegExp(`import .*${name}`));
});
