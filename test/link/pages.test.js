import test from 'ava';
import { Problem } from '../../dist/lib/index.js';
import {
  CART,
  crlf,
  GUIDE,
  js,
  LinkedDesk,
  linksOf,
  page,
  prefixed,
  RECEIPT,
  restyled,
  SHOP,
  SHOP_LINKS,
  swap,
  TAX,
  TOTAL,
} from '../support/linked.js';
import { fence, lineOf } from '../support/markdown.js';

const tight = (body) => `\`\`\`js\n${body}\`\`\`\n`;

test('link reports the place, file and step of each block, and writes only the lock', async (t) => {
  const sketch = js('launchRocket(countdown, destination);\n');
  const desk = new LinkedDesk(t, {
    guide: page(js(TOTAL), js(swap(TAX, '0.25', '0.21')), sketch, js(restyled(RECEIPT))),
  });
  const before = desk.snapshot();
  t.like(await desk.link({ dryRun: true }), { dryRun: true, steps: 3 });
  t.deepEqual(desk.snapshot(), before);
  const result = await desk.link();
  t.deepEqual(linksOf(result), ['same src/cart.js 1', 'differs src/tax.js 2', 'unlinked', 'same src/cart.js 3']);
  t.like(result.blocks[0], { place: { file: 'guide.md', line: 5 }, ranges: [{ firstLine: 3, lastLine: 10 }] });
  t.like(result.blocks[1].differences, [{ place: { line: lineOf(desk.guide, '0.21') } }]);
  t.deepEqual(result.written, ['guide.md.lock']);
  t.deepEqual(
    desk.snapshot().filter(([path]) => !path.endsWith('guide.md.lock')),
    before,
  );
  const { status, stdout } = desk.cli(['link', 'guide.md', '--repo', '../repo']);
  t.is(status, 0);
  t.regex(stdout, /2 +1 +0 +1 +0 +guide\.md/);
  t.regex(
    stdout,
    new RegExp(
      `guide\\.md:${lineOf(desk.guide, '0.21')}: differs from src/tax\\.js:2 .*\n.* - .*0.21.*\n.* \\+ .*0.25`,
    ),
  );
});

const SPELLINGS = {
  'a title with an unclosed quote': (code) => page(js(code, 'title="src/tax.js')),
  'an unknown notation': (code) => page(js(code, '{% raw %} [[wide]] @@')),
  'a tilde fence': (code) => page(fence('js', code, '~~~')),
  "Hugo's shortcode": (code) => page(`{{< highlight js >}}\n${code}{{< /highlight >}}\n\n`),
  "Jekyll's tag": (code) => page(`{% highlight js %}\n${code}{% endhighlight %}\n\n`),
  'a fence in a list': (code) => page(`1. Write:\n\n${prefixed('   ', tight(code))}\n2. Save.\n\n`),
  'a fence in a nested list': (code) => page(`- Shop\n  - Tax\n${prefixed('    ', tight(code))}\n`),
  'a fence whose lines leave its list': (code) => page(`1. Write:\n\n   \`\`\`js\n${code}\`\`\`\n\n`),
  'a fence in a quote': (code) => page(`> Note:\n>\n${prefixed('> ', tight(code))}\n`),
  'a fence in a component': (code) => page(`<Tabs>\n<TabItem value="js">\n\n${js(code)}</TabItem>\n</Tabs>\n\n`),
  'a fence right inside a component': (code) => page(`<Callout>\n${tight(code)}</Callout>\n\n`),
  'an indented fence in a component': (code) =>
    page(`<Steps>\n  <Step>\n${prefixed('    ', tight(code))}  </Step>\n</Steps>\n\n`),
  'a fence in an admonition': (code) => page(`!!! note\n\n${prefixed('    ', tight(code))}\n`),
  'a block indented by spaces': (code) => page(`${prefixed('    ', code)}\n`),
  'a block indented by a tab': (code) => page(`${prefixed('\t', code)}\n`),
  'a page with CRLF': (code) => crlf(page(js(code))),
  'a page with a BOM and no last line end': (code) => `\uFEFF${tight(code).trimEnd()}`,
  'a Textile tag': (code) => `h1. A shop\n\n<javascript>\n${code}</javascript>\n\nThat is all.\n`,
  'a named Textile tag': (code) => `h1. A shop\n\n<javascript filename="tax.js">\n${code}</javascript>\n`,
};

for (const [name, spell] of Object.entries(SPELLINGS)) {
  test(`${name} is linked, and edits travel both ways`, async (t) => {
    const desk = new LinkedDesk(t, {
      guide: spell(TAX),
      guideName: name.includes('Textile') ? 'guide.textile' : undefined,
    });
    t.deepEqual(linksOf(await desk.link()), ['same src/tax.js 2']);
    const synced = swap(TAX, '  return', '  audit(extra);\n  return');
    desk.amend(2, 'src/tax.js', TAX, synced);
    await desk.sync();
    t.is(desk.guide, spell(synced));
    const built = swap(synced, '0.25', '0.3');
    desk.guide = spell(built);
    await desk.build();
    t.deepEqual(desk.versions('src/tax.js'), [undefined, built, built]);
    await desk.assertStill(t);
  });
}

const OBSTACLES = {
  'an include whose file is missing': fence('js', '{{#include ../nowhere/gone.js:5:9}}\n'),
  'an empty fence whose file is missing': fence('js file=../nowhere/gone.js', ''),
  'a placeholder in a command': fence('console', '$ git clone <your fork> && cd "unclosed\n'),
  'a faulty directive': `<!-- repo-builder: file="unclosed -->\n\n${js('launchRocket(countdown);\n')}`,
  'an empty block': js(''),
};

for (const [name, obstacle] of Object.entries(OBSTACLES)) {
  test(`${name} is reported, and link goes on`, async (t) => {
    const desk = new LinkedDesk(t, { guide: page(js(TOTAL), obstacle, js(TAX)) });
    t.deepEqual(linksOf(await desk.link()), ['same src/cart.js 1', 'unlinked', 'same src/tax.js 2']);
    await desk.assertStill(t);
  });
}

test('an unclosed fence is reported with its line, and the other blocks and pages are linked', async (t) => {
  const desk = new LinkedDesk(t, { guide: `${js(TOTAL)}\`\`\`js\nlaunchRocket(countdown);\n` });
  desk.write('book/more.md', page(js(TAX)));
  const result = await desk.link({ guide: ['guide.md', 'more.md'] });
  t.deepEqual(
    linksOf(result).filter((link) => link !== 'unlinked'),
    SHOP_LINKS.slice(0, 2),
  );
  t.like(result.warnings, [{ place: { file: 'guide.md', line: 12 } }]);
});

test('shell blocks are neither run nor linked to a script with the same lines', async (t) => {
  const script = 'mkdir -p made/here\ntouch made/here/proof.txt\ngit commit -m "Leave a proof"\n';
  const desk = new LinkedDesk(t, {
    steps: [...SHOP, ['Add a script', { 'setup.sh': script }]],
    guide: page(js(TAX), fence('console', prefixed('$ ', script))),
  });
  const refs = desk.refs();
  t.deepEqual(linksOf(await desk.link()), ['same src/tax.js 2', 'unlinked']);
  await desk.assertStill(t, { allowAll: true });
  t.is(desk.refs(), refs);
  t.false(desk.exists('repo/made') || desk.exists('book/made'));
});

test('a shell block that names a script is linked to it', async (t) => {
  const script = 'set -eu\nrsync -av public/ "$TARGET"\necho deployed\n';
  const desk = new LinkedDesk(t, {
    steps: [['Deploy', { 'deploy.sh': script }]],
    guide: page(fence('sh title="deploy.sh"', script)),
  });
  t.deepEqual(linksOf(await desk.link()), ['same deploy.sh 1']);
});

for (const [name, ends] of Object.entries({ LF: String, CRLF: crlf })) {
  test(`a file with CRLF keeps it, and a guide with ${name} keeps that`, async (t) => {
    const desk = new LinkedDesk(t, { steps: [['Add tax', { 'tax.js': crlf(TAX) }]], guide: ends(page(js(TAX))) });
    t.deepEqual(linksOf(await desk.link()), ['same tax.js 1']);
    const built = swap(TAX, '  return', '  audit(extra);\n  return');
    desk.guide = ends(page(js(built)));
    await desk.build();
    t.deepEqual(desk.versions('tax.js'), [crlf(built)]);
    desk.amend(1, 'tax.js', 'audit(extra);', 'audit(extra);\r\n  notify(region);');
    await desk.sync();
    t.is(desk.guide, ends(page(js(swap(built, '  return', '  notify(region);\n  return')))));
  });
}

const diffOfNew = (path, code) =>
  `--- /dev/null\n+++ b/${path}\n@@ -0,0 +1,${code.split('\n').length - 1} @@\n${prefixed('+', code)}`;
for (const [name, block] of Object.entries({
  'path comments': js(`// src/tax.js\n${TAX}\n// src/receipt.js\n${RECEIPT}`),
  'diff headers': fence('diff', diffOfNew('src/tax.js', TAX) + diffOfNew('src/receipt.js', RECEIPT)),
})) {
  test(`one block shows two files, with ${name}`, async (t) => {
    const desk = new LinkedDesk(t, {
      steps: [SHOP[0], ['Add both', { 'src/tax.js': TAX, 'src/receipt.js': RECEIPT }]],
      guide: page(block),
    });
    t.like((await desk.link()).blocks, [
      { status: 'same', ranges: [{ path: 'src/tax.js' }, { path: 'src/receipt.js' }] },
    ]);
    desk.amend(2, 'src/receipt.js', 'Thank you', 'Come again');
    await desk.sync();
    t.is(desk.guide, page(swap(block, 'Thank you', 'Come again')));
    desk.edit('0.25', '0.3');
    await desk.build();
    t.like(desk.files(), {
      'src/tax.js': swap(TAX, '0.25', '0.3'),
      'src/receipt.js': swap(RECEIPT, 'Thank you', 'Come again'),
    });
  });
}

const TWINS = [SHOP[0], ['Add tax twice', { 'web/tax.js': TAX, 'till/tax.js': TAX }]];

test('a tie is no link, and says how to settle it', async (t) => {
  const desk = new LinkedDesk(t, { steps: TWINS, guide: page(js(TOTAL), js(TAX)) });
  const { blocks } = await desk.link();
  t.is(blocks[1].status, 'unlinked');
  for (const path of ['web/tax.js', 'till/tax.js']) t.true(blocks[1].message.includes(path));
  t.regex(blocks[1].hint, /file=/);
});

for (const [name, block, expected] of [
  ['file=', js(TAX, 'file=till/tax.js'), 'same till/tax.js 2'],
  ['file= in a comment', `<!-- repo-builder: file=web/tax.js -->\n\n${js(TAX)}`, 'same web/tax.js 2'],
  ['a title', js(TAX, 'title="web/tax.js"'), 'same web/tax.js 2'],
  ['a path comment', js(`// till/tax.js\n${TAX}`), 'same till/tax.js 2'],
  ['a path in the prose', `Open \`web/tax.js\` and add a function.\n\n${js(TAX)}`, 'same web/tax.js 2'],
  ['a title that fits both', js(TAX, 'title="tax.js"'), 'unlinked'],
  ['file= that names other code', js(TAX, 'file=src/cart.js'), 'unlinked'],
  ['skip', js(TAX, 'title="web/tax.js" skip'), 'unlinked'],
]) {
  test(`a tie with ${name}: ${expected}`, async (t) => {
    const desk = new LinkedDesk(t, { steps: TWINS, guide: page(js(TOTAL), block) });
    t.deepEqual(linksOf(await desk.link()), ['same src/cart.js 1', expected]);
  });
}

test('code that one file has twice is a tie', async (t) => {
  const body = 'const socket = openSocket(address);\nsocket.send(payload);\n';
  const twice = ['ping', 'pong'].map((name) => `function ${name}() {\n${prefixed('  ', body)}}\n`).join('\n');
  const desk = new LinkedDesk(t, { steps: [SHOP[0], ['Talk', { 'net.js': twice }]], guide: page(js(TOTAL), js(body)) });
  const { blocks } = await desk.link();
  t.is(blocks[1].status, 'unlinked');
  t.truthy(blocks[1].hint);
});

const RETURNS = [SHOP[0], SHOP[1], ['Drop tax', { 'src/tax.js': null }], ['Bring tax back', { 'src/tax.js': TAX }]];
for (const [step, expected] of [
  [2, 'same src/tax.js 2'],
  [4, 'same src/tax.js 4'],
  [3, 'unlinked'],
  [99, 'unlinked'],
]) {
  test(`step=${step} on code that leaves and returns: ${expected}`, async (t) => {
    const desk = new LinkedDesk(t, { steps: RETURNS, guide: page(js(TOTAL), js(TAX, `step=${step}`)) });
    const result = await desk.link();
    t.is(linksOf(result)[1], expected);
    t.is(result.blocks[1].message !== undefined, expected === 'unlinked');
  });
}

test('order tells two equal blocks apart', async (t) => {
  const steps = [['Web', { 'web/tax.js': TAX }], SHOP[0], ['Till', { 'till/tax.js': TAX }]];
  const desk = new LinkedDesk(t, { steps, guide: page(js(TAX), js(TOTAL), js(TAX)) });
  t.deepEqual(linksOf(await desk.link()), ['same web/tax.js 1', 'same src/cart.js 2', 'same till/tax.js 3']);
});

test('skip that is added later ends a link', async (t) => {
  const desk = await LinkedDesk.linked(t);
  const guide = (desk.guide = page(js(TOTAL), js(TAX, 'skip'), js(RECEIPT)));
  desk.amend(2, 'src/tax.js', '0.25', '0.3');
  t.true((await desk.check()).ok);
  await desk.sync();
  t.is(desk.guide, guide);
});

test('a page in the repo is never the file of a block in another language', async (t) => {
  const desk = new LinkedDesk(t, {
    steps: [['Start', { 'cart.js': CART, 'README.md': page(js(TAX)) }]],
    guide: page(js(TOTAL), js(TAX)),
  });
  t.deepEqual(linksOf(await desk.link()), ['same cart.js 1', 'unlinked']);
});

test('a guide that shows nothing of the repo gets no lock', async (t) => {
  const desk = new LinkedDesk(t, { guide: page(js('launchRocket(countdown, destination);\n')) });
  await desk.assertRefuses(t, () => desk.link(), { instanceOf: Problem, message: /no block/ });
});

test('a translation keeps its comments, and gets the edits of the original through the repo', async (t) => {
  const commented = (comment) => swap(TAX, '  const extra', `  // ${comment}\n  const extra`);
  const english = commented('The share of the state');
  const german = `# Ein Laden\n\nSo geht die Steuer:\n\n${js(commented('Der Anteil des Staates'))}`;
  const desk = await LinkedDesk.linked(t, {
    steps: [SHOP[0], ['Add tax', { 'src/tax.js': english }]],
    guide: swap(GUIDE, TAX, english),
  });
  desk.write('book/de.md', german);
  t.deepEqual(linksOf(await desk.link({ guide: 'de.md' })), ['same src/tax.js 2']);
  desk.edit('amount * rate', 'amount * rate * season');
  await desk.build();
  t.false((await desk.check({ guide: 'de.md' })).ok);
  await desk.sync({ guide: 'de.md' });
  t.is(desk.read('book/de.md'), swap(german, 'amount * rate', 'amount * rate * season'));

  const refs = desk.refs();
  desk.change('book/de.md', 'Der Anteil', 'Der Teil');
  await desk.build({ guide: 'de.md' });
  t.is(desk.refs(), refs);
  desk.amend(2, 'src/tax.js', 'The share', 'The part');
  t.true((await desk.sync({ guide: 'de.md' })).ok);
  t.true(desk.read('book/de.md').includes('  // Der Teil des Staates\n'));
});
