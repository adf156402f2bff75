import fs from 'node:fs';
import test from 'ava';
import { link } from '../../dist/lib/workflows/link.js';
import { pageTest, sees } from '../support/browser.js';
import { fence, lineOf } from '../support/markdown.js';
import { amendStep, deskWith, exported, previewed, replaceIn, serve, textOf } from '../support/preview.js';

const CART = 'function cartTotal(items) {\n  return items.reduce(addPrice, 0);\n}\n';
const TAX = 'function withTax(amount, country) {\n  const rate = rates[country] ?? 20;\n  return amount * rate;\n}\n';
const MAIL = 'function sendReceipt(order, address) {\n  mailer.deliver(address, order.summary);\n}\n';
const GUIDE =
  `# Shop\n\nOpening.\n\n${fence('js', CART)}After the cart.\n\n` +
  `## Tax\n\n${fence('js', TAX)}Lead to mail.\n\n${fence('js', MAIL)}## Close\n`;

/** Four commits, of which the guide shows all but the second. */
async function linked(t, guide = GUIDE, pages = {}) {
  const desk = deskWith(t, guide);
  const files = {
    'cart.js': `import './setup.js';\n\n${CART}`,
    'notes.txt': 'Notes\n',
    'tax.js': TAX,
    'mail.js': MAIL,
  };
  for (const [path, text] of Object.entries(files)) {
    desk.write(`repo/${path}`, text);
    desk.bash(`git init -q -b main && git add -A && git commit -qm "Add ${path}"`);
  }
  for (const [name, text] of Object.entries(pages)) desk.write(`book/${name}`, text);
  await link(desk.options({ guide: '*.md' }));
  return desk;
}

const site = (desk) => previewed(desk, { guide: '*.md' });
const allOf = (html, pattern) => [...html.matchAll(pattern)].map(([, found]) => textOf(found));
const labelsOf = ({ steps }) => steps.flatMap(({ prose }) => allOf(prose, /<span class="status \w+">(.*?)</g));
const badgesOf = ({ steps }) => steps.map(({ status }) => status);
const wordsOf = ({ prose }) => textOf(prose.replace(/<figure[^]*?<\/figure>/g, ' [block] '));

test("the repo's steps each get the parts of the guide whose blocks show them", async (t) => {
  const pages = { 'more.md': 'No code here.\n', 'recap.md': `Once more.\n\n${fence('js', CART)}` };
  const shown = await site(await linked(t, GUIDE, pages));
  t.deepEqual(shown.steps.map(wordsOf), [
    'guide.md Shop Opening. [block] After the cart. recap.md Once more. [block]',
    '',
    'guide.md Tax [block]',
    'guide.md Lead to mail. [block] Close more.md No code here.',
  ]);
  t.deepEqual(badgesOf(shown), ['synced', 'unshown', 'synced', 'synced']);
  t.regex(textOf(shown.steps[0].prose), /cart\.js lines 3–5 3 function cartTotal/);
  t.deepEqual(shown.steps[1].changed, [['notes.txt', 'added']]);
});

test('a block says how it differs, or why it is unlinked', async (t) => {
  const more = fence('sh', 'npm test\n') + fence('js skip', CART) + fence('js', 'nothing.like(that);\n');
  const shown = await site(await linked(t, GUIDE.replace('?? 20', '?? 19') + more));
  t.deepEqual(labelsOf(shown), ['Same', 'Differs', 'Same', 'Unlinked', 'Unlinked', 'Unlinked']);
  t.deepEqual(badgesOf(shown), ['synced', 'unshown', 'inexact', 'synced']);
  t.regex(shown.steps[2].prose, /<del>\[-19-\]<\/del><ins>\{\+20\+\}<\/ins>/);
  t.deepEqual(allOf(shown.steps[3].prose, /<span class="note">(.*?)</g), [
    'shell commands are not linked',
    'it is marked skip',
    'no file in the repo has this code',
  ]);
});

test('blocks and steps say which side has changed, and whose code is gone', async (t) => {
  const desk = await linked(t);
  replaceIn(desk, 'book/guide.md', 'addPrice', 'addCost');
  amendStep(desk, 3, "perl -pi -e 's/20/21/' tax.js");
  amendStep(desk, 4, 'git rm -q mail.js && echo other > other.txt');
  const shown = await site(desk);
  t.deepEqual(labelsOf(shown), ['Changed in the guide', 'Changed in the repo', 'Code gone']);
  t.deepEqual(badgesOf(shown), ['guide', 'unshown', 'repo', 'gone']);
  t.true(textOf(shown.steps[0].prose).includes('[-addCost-]{+addPrice+}'));
  t.true(textOf(shown.steps[2].prose).includes('[-20-]{+21+}'));
  t.regex(textOf(shown.steps[3].differences), /^guide\.md:\d+the code .* is gone from mail\.js$/);
});

test('a new commit that changes shown lines is marked, with the choice that it needs', async (t) => {
  const desk = await linked(t);
  desk.bash("perl -pi -e 's/20/21/' tax.js && git commit -qam 'Raise the tax'");
  const { status, mend } = (await site(desk)).steps[4];
  t.is(status, 'repo');
  t.regex(mend, /--fold.*--add/);
});

test('a guide with conflict markers still shows, with its lines as they are saved', async (t) => {
  const desk = await linked(t);
  replaceIn(desk, 'book/guide.md', '?? 20', '?? 19');
  amendStep(desk, 3, "perl -pi -e 's/20/21/' tax.js");
  t.deepEqual(labelsOf(await site(desk)), ['Same', 'Changed on both sides', 'Same']);
  await desk.sync({ guide: '*.md' });
  const shown = await site(desk);
  t.deepEqual(labelsOf(shown), ['Same', 'In conflict', 'Same']);
  t.deepEqual(badgesOf(shown), ['synced', 'unshown', 'conflict', 'synced']);
  t.is(shown.overview.gaps[0].place, `guide.md:${lineOf(desk.guide, '<<<<<<< guide')}`);
  t.is(shown.steps[3].place, `guide.md:${lineOf(desk.guide, MAIL.split('\n')[0]) - 1}`);
});

test('shortcodes and indented code are blocks, and a fault hides nothing', async (t) => {
  const guide =
    `One.\n\n{{< highlight js >}}\n${CART}{{< /highlight >}}\n\n${fence('js title="mail.js', MAIL)}` +
    `~~~js\n\nTwo.\n\n${TAX.replace(/^(?=.)/gm, '    ')}\nThree.\n\n    > quoted\n\nEnd.\n`;
  const shown = await site(await linked(t, guide));
  t.deepEqual(shown.steps.map(wordsOf), [
    'guide.md One. [block]',
    '',
    'guide.md ~~~js Two. [block] Three. [block] End.',
    'guide.md [block]',
  ]);
  t.false(shown.steps[2].prose.includes('<blockquote'));
  t.is(shown.overview.warnings.length, 2);
});

test('a config with steps and no lock names link, served or exported', async (t) => {
  const desk = deskWith(t, GUIDE);
  desk.write('repo/cart.js', CART);
  desk.config = { steps: { folders: '.' } };
  for (const start of [() => exported(desk), () => serve(t, desk)]) t.regex((await t.throwsAsync(start)).hint, / link/);
  t.false(fs.existsSync(desk.path('site')));
  await link(desk.options());
  t.deepEqual(labelsOf(await previewed(desk)), ['Same', 'Unlinked', 'Unlinked']);
});

pageTest(
  'a block stands beside its file, follows a save, and keeps markup as text',
  async (t, page) => {
    const payload = '<img src=x onerror=window.ran=1>';
    const desk = await linked(t);
    await page.goto(`${await serve(t, desk, { guide: '*.md' })}#3`);
    await sees(page, '.block .status', 'Same');
    await sees(page, '#summary', 'in sync');
    const boxes = () => Promise.all(['.pair > pre', '.source'].map((part) => page.locator(part).boundingBox()));
    const [left, right] = await boxes();
    t.true(left.y === right.y && left.x + left.width <= right.x);

    replaceIn(desk, 'book/guide.md', '?? 20', `?? '${payload}'`);
    await sees(page, '.block .status', 'Changed in the guide');
    await sees(page, '.words', payload);
    t.is(await page.getAttribute('#steps [aria-current] .mark', 'title'), 'Ahead in the guide');
    t.is(await page.locator('#step img').count(), 0);
    await page.click('.range a');
    await sees(page, '#file', '?? 20');

    await page.setViewportSize({ width: 360, height: 700 });
    const [upper, lower] = await boxes();
    t.true(upper.y + upper.height <= lower.y + 1);
    t.is(await page.evaluate('document.documentElement.scrollWidth'), 360);
  },
  { bypassCSP: true },
);
