import test from 'ava';
import { Desk } from '../support/desk.js';
import { fence, listing, marker, session } from '../support/markdown.js';
import { CART } from '../support/shop.js';

test('a block that does not fit comes with the warning that explains it', async (t) => {
  const desk = new Desk(t);
  desk.guide =
    listing('cart.js', CART) +
    listing('cart.js', '  items.push(item);\n') +
    fence('diff file="cart.js"', '-const items = [];\n+let items = [];\n') +
    marker('One');
  t.regex((await t.throwsAsync(desk.build(), { message: /fits nowhere/ })).related[0].message, /fragment/);
});

test('words in braces are a placeholder', async (t) => {
  const desk = new Desk(t);
  desk.guide = session('cd {wherever you put it}') + marker('One');
  await t.throwsAsync(desk.build(), { message: '{wherever you put it} looks like a placeholder' });
});
