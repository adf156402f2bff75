// The layouts of published books, each found by init with no config written by hand.
import test from 'ava';
import { build, check, init, link, sync } from '../../dist/lib/index.js';
import { CART, js, LinkedDesk, linksOf, page, RECEIPT, swap, TAX, TOTAL } from '../support/linked.js';

/** A repo that holds its own guide. Runs init and link in it. */
async function adopted(t, guide, files) {
  const desk = new LinkedDesk(t, { steps: [['Start', files]] });
  const here = { cwd: desk.path('repo') };
  const { layouts, reason } = await init({ ...here, guide, repo: '.' });
  return { desk, here, steps: layouts[0].steps, reason, result: await link(here) };
}

const NUMBERED = {
  'docs/1-cart.md': page(js(TOTAL)),
  'docs/2-tax.md': page(js(TAX)),
  'docs/3-receipt.md': page(js(RECEIPT)),
  'code/01_cart.js': CART,
  'code/02_tax.js': `${CART}\n${TAX}`,
  'code/10_receipt.js': `${CART}\n${TAX}\n${RECEIPT}`,
};

test('numbered files are versions of one program, so their shared code is no tie', async (t) => {
  const { steps, reason, result } = await adopted(t, 'docs/*.md', NUMBERED);
  t.deepEqual(steps, { files: 'code/[0-9]*.js' });
  t.truthy(reason);
  t.deepEqual(linksOf(result), ['same code/01_cart.js 1', 'same code/02_tax.js 2', 'same code/10_receipt.js 3']);
});

test('an edit of a block reaches its numbered file and the later ones, and comes back from them', async (t) => {
  const { desk, here } = await adopted(t, 'docs/*.md', NUMBERED);
  const names = Object.keys(NUMBERED);
  const texts = () => names.map((name) => desk.read(`repo/${name}`));
  const withRate = (rate) => names.map((name) => NUMBERED[name].replace('0.25', rate));
  desk.change('repo/docs/2-tax.md', '0.25', '0.21');
  await build(here);
  t.deepEqual(texts(), withRate('0.21'));
  desk.bash("sed -i.old 's/0.21/0.19/' code/*.js && rm code/*.old");
  await sync(here);
  t.deepEqual(texts(), withRate('0.19'));
  t.true((await check(here)).ok);
});

test("a page's blocks go to the folder of its own name, although an earlier one has their code", async (t) => {
  const { steps, result } = await adopted(t, 'docs/*/README.md', {
    'docs/basket/README.md': page(js(TOTAL)),
    'docs/checkout/README.md': page(js(TOTAL), js(TAX)),
    'code/basket/cart.js': CART,
    'code/checkout/cart.js': `${CART}\n${TAX}`,
    'code/showcase/cart.js': `${CART}\n${TAX}`,
  });
  t.deepEqual(steps, { folders: ['code/basket', 'code/checkout'] });
  t.deepEqual(linksOf(result), ['same cart.js 1', 'same cart.js 2', 'same cart.js 2']);
});

test('of several examples, the one that the blocks show is chosen', async (t) => {
  const { steps } = await adopted(t, 'docs/*.md', {
    'docs/shop.md': page(js(TOTAL), js(TAX), js(RECEIPT)),
    ...{ 'examples/ember/cart.js': CART, 'examples/ember/tax.js': swap(TAX, 'north', 'east') },
    ...{ 'examples/lit/cart.js': `${CART}\n${RECEIPT}`, 'examples/lit/tax.js': TAX },
  });
  t.deepEqual(steps, { folders: 'examples/lit' });
});

test('a numbered folder of prose alone is no step', async (t) => {
  const { result } = await adopted(t, 'guide.md', {
    'guide.md': page(js(TOTAL), js(TAX)),
    'steps/00-intro/README.md': '# Welcome\n',
    'steps/01-cart/cart.js': CART,
    'steps/02-tax/cart.js': `${CART}\n${TAX}`,
  });
  t.deepEqual(linksOf(result), ['same cart.js 1', 'same cart.js 2']);
});

test('the tags that build made for readers are not taken for steps', async (t) => {
  const desk = new LinkedDesk(t);
  desk.config = { stepTags: 'step-{number}' };
  await desk.link();
  await desk.build();
  t.is(desk.bash('git tag'), 'step-1\nstep-2\nstep-3\n');
  desk.bash('rm book/.repo-builderrc', '.');
  const { layouts } = await init(desk.options());
  t.deepEqual(
    layouts.filter(({ steps }) => steps?.tags),
    [],
  );
});

const ORDER = ['start', 'middle', 'end'];
const each = (line) => ORDER.map(line).join('\n');
for (const [name, files, head = () => ''] of [
  ['SUMMARY.md', { 'SUMMARY.md': each((one) => `- [The end](docs/${one}.md)`) }],
  ['a toctree', { 'index.rst': `.. toctree::\n   :maxdepth: 1\n\n${each((one) => `   Title <docs/${one}>`)}\n` }],
  ['a toctree in MyST', { 'index.md': `\`\`\`{toctree}\n${each((one) => `docs/${one}`)}\n\`\`\`\n` }],
  ['the nav of MkDocs', { 'mkdocs.yml': `site_name: end\nnav:\n${each((one) => `  - Title: ${one}.md`)}\n` }],
  ['a sidebar', { '.vitepress/sidebar.mjs': `const sidebar = [${each((one) => `{ link: \`/\${part}/${one}\` },`)}]` }],
  [
    'a SUMMARY.md with a comment',
    { 'SUMMARY.md': `<!-- [x](docs/end.md) -->\n${each((one) => `- [x](docs/${one}.md)`)}` },
  ],
  ['front matter in TOML', {}, (at) => `+++\nweight = ${at + 1}\n+++\n`],
  ['front matter', {}, (at) => `---\nsidebar_position: ${at + 1}\n---\n`],
])
  test(`pages take their order from ${name}`, async (t) => {
    const pages = ORDER.map((one, at) => [`docs/${one}.md`, head(at) + page(js([TOTAL, TAX, RECEIPT][at]))]);
    const code = { 'cart.js': `${CART}\n${TAX}\n${RECEIPT}` };
    const { result } = await adopted(t, 'docs/*.md', { ...files, ...code, ...Object.fromEntries(pages) });
    t.deepEqual(
      result.pages,
      pages.map(([path]) => path),
    );
  });

const GUARD = "  if (!order.entries) throw new Error('The order is empty');\n";

test('a tie goes to the file of the blocks around it', async (t) => {
  const files = { 'admin.js': `function audit(order) {\n${GUARD}}\n`, 'shop.js': `${TOTAL}\n${GUARD}\n${TAX}` };
  const desk = new LinkedDesk(t, { steps: [['Start', files]], guide: page(js(TOTAL), js(GUARD), js(TAX)) });
  t.is(linksOf(await desk.link())[1], 'same shop.js 1');
});

test('a tie within one file goes to the function that the prose names', async (t) => {
  const code = ['audit', 'refund'].map((name) => `function ${name}(order) {\n${GUARD}  ${name}Now();\n}\n`).join('\n');
  const guide = `# Refunds\n\nAdd this to \`refund\`:\n\n${js(GUARD)}`;
  const { blocks } = await new LinkedDesk(t, { steps: [['Start', { 'shop.js': code }]], guide }).link();
  t.is(blocks[0].ranges[0].firstLine, 7);
});

test('a new numbered file that is another program is not folded into the earlier ones', async (t) => {
  const { desk, here } = await adopted(t, 'docs/*.md', NUMBERED);
  desk.write('repo/code/11_demo.js', swap(TAX, '0.25', '0.5'));
  await desk.assertRefuses(t, sync.bind(null, { ...here, fold: true }), { message: /11_demo\.js lacks most/ });
  await sync({ ...here, add: true });
  t.regex(desk.read('repo/docs/3-receipt.md'), /Change `code\/11_demo\.js`/);
});

test("a helper that shares a file's number does not stop an edit", async (t) => {
  const { desk, here } = await adopted(t, 'docs/*.md', {
    ...NUMBERED,
    'code/02_helper.js': 'export const unit = 1;\n',
  });
  desk.change('repo/docs/1-cart.md', 'retail', 'trade');
  await build(here);
  t.is(desk.read('repo/code/10_receipt.js'), swap(NUMBERED['code/10_receipt.js'], 'retail', 'trade'));
});

test('where each folder of pages has its own example, its blocks go there', async (t) => {
  const files = ['ember', 'lit'].flatMap((name) => [
    [`docs/${name}/shop.md`, page(js(swap(TOTAL, 'retail', name)), js(TAX))],
    [`examples/${name}-shop/cart.js`, swap(TOTAL, 'retail', name)],
    [`examples/${name}-shop/tax.js`, TAX],
  ]);
  const { result } = await adopted(t, 'docs/*/*.md', Object.fromEntries(files));
  t.deepEqual(
    result.blocks.map(({ path }) => path),
    files.map(([path]) => path).filter((path) => path.endsWith('.js')),
  );
});
