import test from 'ava';
import { Desk } from '../support/desk.js';
import { setHistory } from '../support/history.js';

const step = (name, body) =>
  `## ${name}\n\n\`\`\`js title="shop.js"\n${body}\`\`\`\n\nGIT: git add . && git commit -m ${name}\n\n`;
const fn = (name, value) => `function ${name}(item) {\n  return ${value};\n}\n`;
const [TAX, FEE] = ["import { tax } from './tax.js';\n", "import { fee } from './fee.js';\n"];
const [PRICE, LABEL, TAXED, STOCK] = [
  fn('price', 'item.cost'),
  fn('label', 'item.name'),
  fn('price', 'fee(item.cost)'),
  fn('stock', 'item.count'),
];
const file = (...parts) => parts.join('\n');
const GUIDE = step('Start', file(TAX, PRICE, LABEL)) + step('Fee', file(FEE, TAXED)) + step('Stock', STOCK);
const TEXTS = [file(TAX, PRICE, LABEL), file(TAX + FEE, TAXED, LABEL), file(TAX + FEE, TAXED, LABEL, STOCK)];

async function synced(t, texts, guide = GUIDE, fragments = 'merge') {
  const desk = new Desk(t);
  desk.config = { fragments };
  desk.guide = guide;
  t.deepEqual((await desk.build()).warnings, []);
  setHistory(
    desk,
    texts.map((text, i) => ({ message: ['Start', 'Fee', 'Stock', 'More'][i], files: { 'shop.js': text } })),
  );
  await desk.sync();
  t.deepEqual((await desk.build()).warnings, []);
  await desk.assertAgree(t);
  return desk.guide;
}

for (const [from, to] of [
  ['fee(item.cost)', 'fee(item.net)'],
  ['item.count', 'item.left'],
  ['item.name', 'item.title'],
  ['./fee.js', './fees.js'],
  ['function stock', 'function left'],
]) {
  test(`an amend of "${from}" changes one line of a guide of fragments`, async (t) => {
    t.is(
      await synced(
        t,
        TEXTS.map((text) => text.replace(from, to)),
      ),
      GUIDE.replace(from, to),
    );
  });
}

test('a change to a function that a fragment does not show adds that function to it', async (t) => {
  const label = fn('label', 'item.title');
  const guide = await synced(t, TEXTS.with(2, TEXTS[2].replace(LABEL, label)));
  t.is(guide, GUIDE.replace(STOCK, file(label, STOCK)));
});

test('a step that removes a function is not undone by merging', async (t) => {
  t.regex(await synced(t, [...TEXTS, file(TAX + FEE, TAXED, STOCK)]), /## More\n\n```js.* whole/);
  t.regex(await synced(t, TEXTS.with(2, file(TAX + FEE, TAXED, STOCK))), /## Stock\n\n```js.* whole/);
});

test('a listing that comes to drop what an earlier step gained is marked whole', async (t) => {
  const guide = step('Start', file(TAX, PRICE)) + step('Fee', file(TAX, TAXED));
  const after = await synced(t, [file(TAX, PRICE, LABEL), file(TAX, TAXED)], guide, 'replace');
  t.regex(after, /## Fee\n\n```js.* whole/);
});

test('a listing may throw away the code of the starting commit', async (t) => {
  const desk = new Desk(t);
  setHistory(desk, [
    { message: 'Scaffold', files: { 'shop.js': `/*\n  Made for you.\n  Edit it.\n*/\n${file(TAX, PRICE, LABEL)}` } },
  ]);
  desk.guide = step('Start', file(TAX, PRICE));
  t.deepEqual((await desk.build({ from: 'main', branch: 'rebuilt' })).warnings, []);
});
