import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ROOT } from '../support/desk.js';
import { IMPORT, js, LinkedDesk, linkedFiles, page, RECEIPT, swap, TAX, TOTAL } from '../support/linked.js';
import { fence } from '../support/markdown.js';

const kindsOf = ({ blocks }) => blocks.map(({ status, kind, reason }) => kind ?? reason ?? status);

async function kinds(t, files, blocks, setup) {
  const desk = await linkedFiles(t, files, blocks, setup);
  return kindsOf(await desk.link());
}

/** A guide of two pages with one block of each kind. */
function mixedDesk(t) {
  const desk = new LinkedDesk(t, { layout: 'folders' });
  desk.config = { guide: ['cart.md', 'receipt.md'], repo: '../repo', steps: { folders: 'step-*' } };
  const early = swap(TOTAL, ' * item.quantity', '');
  desk.write('book/cart.md', page(fence('sh', 'npm test\n'), js(early), js(TOTAL), js(swap(TAX, '0.25', '0.2'))));
  const sketch = 'export function receipt(order) {\n  const rows = order.entries.map(shorten);\n  print(rows);\n}\n';
  desk.write('book/receipt.md', page(js(sketch), js(RECEIPT), fence('text', 'Thank you / 2 apples\n')));
  return desk;
}

test('the manual opens with the report that link prints', (t) => {
  const { stdout, status } = mixedDesk(t).cli(['link']);
  t.is(status, 0);
  t.is(/```text\n([^]*?)```/.exec(fs.readFileSync(join(ROOT, 'docs/link.md'), 'utf8'))[1], stdout);
});

test('--all also lists the stages and every unlinked block', (t) => {
  const { stdout } = mixedDesk(t).cli(['link', '--all']);
  t.regex(stdout, /^Stages.*\ncart\.md:\d+: differs from src\/cart\.js:7 at step 1 \(step-1\)\n.*- sum.*\n +7 \+ sum/m);
  t.regex(stdout, /^receipt\.md:\d+: no file has this code$/m);
});

test('--strict mends drift and leaves a stage alone', async (t) => {
  const early = swap(TOTAL, ' * item.quantity', '');
  const desk = await LinkedDesk.linked(t, { guide: page(js(early), js(TOTAL), js(swap(TAX, '0.25', '0.2'))) });
  t.is((await desk.check({ strict: true })).findings.length, 1);
  await desk.sync({ strict: true });
  t.is(desk.guide, page(js(early), js(TOTAL), js(TAX)));
  await desk.assertStill(t, { strict: true });
});

test('the likeliest mistake comes first', (t) => {
  const guide = page(js(swap(TOTAL, "loadPrices('retail')", 'loadPrices()')), js(swap(TAX, '0.25', '0.2')));
  const { stdout } = new LinkedDesk(t, { guide }).cli(['link', 'guide.md', '--repo', '../repo']);
  t.deepEqual(stdout.match(/(?<=differs from )[\w/.]+/g), ['src/tax.js', 'src/cart.js']);
});

for (const [name, block, kind] of [
  ['another name', swap(TOTAL, 'Math.round', 'Math.floor'), 'drift'],
  ['a lacking argument', swap(TOTAL, "loadPrices('retail')", 'loadPrices()'), 'drift'],
  ['a statement that readers are left with', swap(TOTAL, '  return', '  audit(sum, items);\n  return'), 'drift'],
  ['a statement that is left out', swap(TOTAL, '  let sum = 0;\n', ''), 'stage'],
  ['a placeholder', swap(TOTAL, "'retail'", 'YOUR_LIST'), 'stage'],
])
  test(`${name} makes a block ${kind}`, async (t) => {
    t.deepEqual(await kinds(t, { 'cart.js': TOTAL }, [['js', block]]), [kind]);
  });

test('prose that announces a variation makes it a stage', async (t) => {
  const desk = new LinkedDesk(t, { guide: `# Tax\n\nFor now, we use a flat rate:\n\n${js(swap(TAX, '0.25', '0.1'))}` });
  t.deepEqual(kindsOf(await desk.link()), ['stage']);
});

test('a wrong word is drift although a block of a later step repeats the right one', async (t) => {
  const longer = swap(TOTAL, '  return', '  sum -= discountFor(items);\n  return');
  const blocks = [swap(TOTAL, 'Math.round', 'Math.floor'), longer].map((text) => ['js', text]);
  const steps = [['Add discounts', { 'cart.js': longer }]];
  t.deepEqual(await kinds(t, { 'cart.js': TOTAL }, blocks, { steps }), ['drift', 'same']);
});

test('indentation that changes the meaning is drift', async (t) => {
  const code =
    'def count(shelves):\n    low = 0\n    for shelf in shelves:\n        low += shelf.amount\n    return low\n';
  t.deepEqual(await kinds(t, { 'a.py': code }, [['python', swap(code, '    return', '        return')]]), ['drift']);
});

const STORE = `use std::collections::HashMap;
use std::fmt::{Debug, Display};

impl Store {
    pub fn open(path: &str) -> Store {
        Store { rows: HashMap::new(), path: path.into() }
    }

    pub fn count(&self) -> usize {
        self.rows.values().filter(|row| row.is_live()).count()
    }

    pub fn clear(&mut self, reason: &str) {
        self.rows.retain(|_, row| row.keeps(reason));
    }
}
`;
const [OPEN, COUNT, CLEAR] = STORE.match(/^ {4}pub fn[^]*?^ {4}\}\n/gm);

for (const [name, block] of [
  ['a head that is shown for context', `impl Store {\n${CLEAR}}\n`],
  ['regrouped imports', `use std::{collections::HashMap, fmt::{Display, Debug}};\n\nimpl Store {\n${OPEN}`],
  ['parts in another order', `${CLEAR}    // ...\n${OPEN}`],
  ['hidden rustdoc lines', `# struct Store { rows: Rows }\n# impl Store {\n${COUNT}# }\n# fn main() {}\n`],
  ['an elision of middle dots', `${OPEN}    // ···\n${CLEAR}`],
])
  test(`no word is missing in a block with ${name}`, async (t) => {
    t.deepEqual(await kinds(t, { 'store.rs': STORE }, [['rust', block]]), ['same']);
  });

test('a part after an elision is found although the hidden code begins like it', async (t) => {
  const block = 'impl Store {\n    // ...\n    pub fn clear(&mut self, reason: &str) {\n        // ...\n    }\n}\n';
  t.deepEqual(await kinds(t, { 'store.rs': STORE }, [['rust', block]]), ['same']);
});

test('a transcript is never linked, whatever its fence says', async (t) => {
  const run = '$ node cart.js --list retail\napples 2 pears 3\ntotal 5 euro\n';
  const blocks = [...['js', 'text', ''].map((language) => [language, run]), ['js', TOTAL]];
  t.deepEqual(await kinds(t, { 'NOTES.txt': run, 'cart.js': IMPORT + TOTAL }, blocks), [
    ...['shell', 'shell', 'shell', 'same'],
  ]);
});

test('long runs of one symbol are linked like any other code', async (t) => {
  const rule = `${'~'.repeat(20_000)}\n`;
  t.deepEqual(await kinds(t, { 'a.js': rule + TOTAL + rule }, [['js', rule + TOTAL]]), ['same']);
});

for (const [path, imports, shown, kind] of [
  ['a.py', 'from os import path\nfrom sys import argv', 'from sys import argv\nfrom os import (\n    path,\n)', 'same'],
  ['a.py', 'from os import path\nfrom sys import argv', 'from os import argv\nfrom sys import path', 'differs'],
  ['a.js', "import React, { useState } from 'react';", "import useState, { React } from 'react';", 'differs'],
  ['a.js', "import { a as b } from 'tools';", "import { b as a } from 'tools';", 'differs'],
  ['a.go', 'import (\n\t"fmt"\n\t"os"\n)', 'import "os"\nimport "fmt"', 'same'],
])
  test(`a block with ${JSON.stringify(shown)} for ${JSON.stringify(imports)}: ${kind}`, async (t) => {
    const rest = '\n\nstart(first, second, third)\nreport(total, count, average)\nfinish(early, late)\n';
    const desk = await linkedFiles(t, { [path]: imports + rest }, [[path.slice(2), shown + rest]]);
    t.is((await desk.link()).blocks[0].status, kind);
  });
