import test from 'ava';
import { Problem, Refusal } from '../../dist/lib/index.js';
import { formatLinkLock, parseLinkLock } from '../../dist/lib/io/lock/link-lock.js';
import { Desk } from '../support/desk.js';
import {
  GUIDE,
  js,
  LinkedDesk,
  linksOf,
  LOCK,
  page,
  RECEIPT,
  restyled,
  SHOP_LINKS,
  swap,
  TAX,
  TOTAL,
} from '../support/linked.js';
import { fence, marker } from '../support/markdown.js';

test('the lock has version 2, and neither an edit of prose nor the place of the folders changes it', async (t) => {
  const [desk, other] = [await LinkedDesk.linked(t), new LinkedDesk(t)];
  const lock = desk.read(LOCK);
  t.is(JSON.parse(lock).version, 2);
  desk.guide = `---\ntitle: Shop\n---\n\nA preface.\n\n${swap(GUIDE, 'goes like this:', 'is next.\n\n## Look')}`;
  await desk.assertStill(t);
  t.deepEqual((await desk.link()).written, []);
  other.guide = GUIDE;
  await other.link({ repo: desk.path('repo') });
  t.is(other.read(LOCK), lock);
});

test("one block's edit leaves the lock's lines for the other blocks alone", async (t) => {
  const desk = await LinkedDesk.linked(t, { layout: 'folders' });
  desk.write('before', desk.read(LOCK));
  desk.edit('north', 'south');
  await desk.build();
  const diff = desk.bash(`git diff --no-index -U0 before ${LOCK} | grep '^[-+] '`, '.');
  t.regex(diff, /south/);
  t.notRegex(diff, /cart\.js|retail|withTax/);
});

for (const layout of ['commits', 'tags', 'branches', 'folders']) {
  test(`a lock is read and written back unchanged: ${layout}`, async (t) => {
    const fragment = js('for (const item of items) {\n  sum += prices[item.name] * item.quantity;\n}\n');
    const diff = fence('diff', `   return Math.round(sum);\n }\n+\n${RECEIPT.replace(/^(?=.)/gm, '+')}`);
    const desk = new LinkedDesk(t, {
      layout,
      guide: page(js(restyled(TOTAL)), fragment, js(TAX, 'step=2'), js('sketch();\n'), diff),
    });
    t.deepEqual(linksOf(await desk.link()), [SHOP_LINKS[0], SHOP_LINKS[0], SHOP_LINKS[1], 'unlinked', SHOP_LINKS[2]]);
    const text = desk.read(LOCK);
    const lock = parseLinkLock(JSON.parse(text), 'lock');
    t.is(formatLinkLock(lock), text);
    for (const { step, path, line, lines } of lock.blocks.flatMap(({ pieces = [] }) => pieces)) {
      const file = desk.versions(path)[step].split('\n');
      t.deepEqual(lines, file.slice(line, line + lines.length));
    }
  });
}

const altered = (change) => (text) => {
  const lock = JSON.parse(text);
  change(lock);
  return JSON.stringify(lock);
};

for (const [name, damage] of Object.entries({
  'is cut short': (text) => text.slice(0, text.length / 2),
  'has conflict markers': (text) => `<<<<<<< HEAD\n${text}=======\n${text}>>>>>>> other\n`,
  'has no blocks': altered((lock) => delete lock.blocks),
  'has an unknown layout': altered((lock) => (lock.layout = 'stashes')),
  'names a step that it lacks': altered((lock) => (lock.blocks[0].shows[0].step = 9)),
  'has a path outside the repo': altered((lock) => (lock.blocks[0].shows[0].path = '../cart.js')),
  'has a range beyond its block': altered((lock) => (lock.blocks[0].shows[0].block = [1, 99])),
})) {
  test(`a lock that ${name} stops every command, and link --force replaces it`, async (t) => {
    const desk = await LinkedDesk.linked(t);
    const lock = desk.read(LOCK);
    desk.write(LOCK, damage(lock));
    for (const command of ['check', 'sync', 'build', 'link']) {
      const error = await desk.assertRefuses(t, () => desk[command](), { instanceOf: Problem });
      t.is(error.place.file, 'guide.md.lock');
      t.truthy(error.hint);
    }
    await desk.link({ force: true });
    t.is(desk.read(LOCK), lock);
  });
}

test('link again accepts both sides as they are', async (t) => {
  const desk = await LinkedDesk.linked(t);
  desk.edit('retail', 'demo');
  desk.amend(2, 'src/tax.js', 'north', 'west');
  t.deepEqual(linksOf(await desk.link()), ['differs src/cart.js 1', 'differs src/tax.js 2', SHOP_LINKS[2]]);
  await desk.assertStill(t);
});

test('a config that names another layout than the lock asks for link', async (t) => {
  const desk = await LinkedDesk.linked(t, { layout: 'tags' });
  desk.config = {};
  t.regex((await desk.assertRefuses(t, () => desk.sync(), { instanceOf: Problem })).hint, /repo-builder link/);
});

test('a complete guide keeps its version 1 lock, unless link is forced', async (t) => {
  const desk = new Desk(t);
  desk.guide = js(TOTAL, 'file=cart.js') + marker('Add the cart') + js(TAX, 'file=tax.js') + marker('Add tax');
  await desk.build();
  const before = desk.snapshot();
  t.is(JSON.parse(desk.read(LOCK)).version, 1);
  await desk.assertAgree(t);
  t.regex((await t.throwsAsync(desk.link(), { instanceOf: Refusal })).hint, /--force/);
  t.deepEqual(
    desk.snapshot().filter(([path]) => !path.startsWith('copy')),
    before,
  );
  t.deepEqual(linksOf(await desk.link({ force: true })), ['same cart.js 1', 'same tax.js 2']);
  t.is(JSON.parse(desk.read(LOCK)).version, 2);
  t.true((await desk.check()).ok);
});
