// Links into the example repo, and refs in git commands.
import test from 'ava';
import { auditOf, found } from '../support/auditing.js';
import { CART, js, LinkedDesk, page, RECEIPT, TAX } from '../support/linked.js';
import { fence } from '../support/markdown.js';

const GUIDE = page(js(CART), js(TAX), js(RECEIPT));
const HOME = 'https://github.com/example/shop';

async function published(t, layout = 'tags') {
  const desk = await LinkedDesk.linked(t, { layout, guide: GUIDE });
  desk.bash('git remote add origin git@github.com:example/shop.git');
  return desk;
}

test('build names a link to a commit that it replaces, and --fix gives it the new one', async (t) => {
  const desk = await published(t, 'commits');
  const linksTo = (ids) => ids.map(({ id }) => `\n[Diff](${HOME}/commit/${id.slice(0, 10)})\n`).join('');
  desk.guide += linksTo(desk.log());
  desk.edit('0.25', '0.21');
  const { warnings } = await desk.build();
  t.is(warnings.filter(({ message }) => message.includes('has replaced')).length, 2);
  t.true((await auditOf(desk, { fix: true })).ok);
  t.is(desk.guide, GUIDE.replace('0.25', '0.21') + linksTo(desk.log()));
});

for (const [link, findings] of [
  [`<${HOME}/blob/step-3/src/cart.js#L3-L5>, ${HOME}/compare/step-1...step-2 and ${HOME}/tree/master.`, []],
  [`${HOME}/tree/step-9`, ['step-9']],
  [`${HOME}/compare/step-1...step-9`, ['step-9']],
  [`${HOME}/commit/0123456789ab`, ['0123456789ab']],
  [`${HOME}/blob/step-3/lib/tax.js`, ['lib/tax.js -> src/tax.js']],
  [`${HOME}/blob/step-3/src/tax.js#L4-L9`, ['#L4-L9']],
  [`[\`receipt\`](${HOME}/blob/step-3/src/cart.js#L3)`, ['#L3 -> #L12']],
  ['https://raw.githubusercontent.com/example/shop/step-3/src/gone.js', ['src/gone.js']],
  ['https://github.com/example/other/tree/step-9', []],
])
  test(`stale-link: ${link}`, async (t) => {
    const desk = await published(t);
    desk.guide += `\n${link}\n`;
    t.deepEqual(
      await found(desk),
      findings.map((one) => `stale-link ${one}`),
    );
  });

for (const [commands, findings] of [
  ['git checkout step-3\ngit diff step-2..step-3 -- step-7\ngit checkout v2.0', []],
  ['git switch --detach step-03', ['step-03 -> step-3']],
  [`git clone -b step-7 ${HOME}`, ['step-7']],
  ['git clone -b step-01 https://github.com/other/lib.git\ngit checkout step-02', []],
  ['git checkout -b step-8\ngit merge step-8\ngit tag step-9', []],
])
  test(`unknown-ref: ${JSON.stringify(commands)}`, async (t) => {
    const desk = await published(t);
    desk.guide += `\n${fence('sh', `${commands}\n`)}`;
    t.deepEqual(
      await found(desk),
      findings.map((one) => `unknown-ref ${one}`),
    );
  });

test('a tag of another step is a finding, where the other tags stand at their own', async (t) => {
  const desk = await published(t);
  const upTo = (code, step) => `${js(code)}Run \`git checkout step-${step}\` to catch up.\n\n`;
  desk.guide = page(upTo(CART, 1), upTo(TAX, 2), upTo(RECEIPT, 3));
  t.deepEqual(await found(desk), []);
  desk.commit('Later', { 'later.txt': 'Later\n' });
  desk.bash('git tag step-4');
  await desk.sync();
  desk.edit('step-1', 'step-4');
  t.deepEqual(await found(desk), ['unknown-ref step-4']);
});
