import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import test from 'ava';
import { unzipSync } from 'fflate';
import { link } from '../../dist/lib/workflows/link.js';
import { pageTest, sees } from '../support/browser.js';
import { fence, marker, session } from '../support/markdown.js';
import { deskWith, exported, replaceIn, section, serve, textOf, THREE_STEPS } from '../support/preview.js';

const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] };
const seesStep = (page, subject) => sees(page, '#step > header h1', subject);
const allData = (desk) =>
  fs
    .readdirSync(desk.path('site/data'))
    .map((name) => desk.read(`site/data/${name}`))
    .join('');

/** A plain file server, with the site below a path. */
async function host(t, desk) {
  const types = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.svg': 'image/svg+xml' };
  const server = createServer(({ url }, response) => {
    const path = url.replace(/^\/books\/shop\//, 'site/').replace(/\/$/, '/index.html');
    if (!path.startsWith('site/') || !desk.exists(path)) return response.writeHead(404).end();
    return response.writeHead(200, { 'Content-Type': types[extname(path)] }).end(fs.readFileSync(desk.path(path)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/books/shop/`;
}

async function copied(page, button) {
  await button.click();
  await button.filter({ hasText: /^Copied$/ }).waitFor();
  return page.evaluate('navigator.clipboard.readText()');
}

test('the site has nothing of the drift, the warnings or the paths, and the author is told of the drift', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  await desk.build();
  replaceIn(desk, 'book/guide.md', 'b = 1', 'b = 2');
  desk.bash('echo unpublished > d.txt && git add -A && git commit -qm "Unpublished"');
  const { steps, result } = await exported(desk);
  t.deepEqual(
    steps.map(({ subject, commit }) => [subject, commit !== undefined]),
    [
      ['Start', true],
      ['Add b', false],
      ['Add c', false],
    ],
  );
  t.notRegex(allData(desk), /"(status|place|repo|mend)"|unpublished|guide\.md|repo-builder/i);
  t.regex(result.warnings.at(-1).message, /out of sync at 2 steps/);
  t.regex(desk.read('site/index.html'), /<title>Shop<\/title>/);
});

/** In each, a step ends inside the comment. Bars are line ends. */
const HIDING = {
  'guide.md':
    'Before.||<!-- repo-builder|```sh|touch a # secret|git add a|git commit -m A|```||A secret note.||```sh|touch b # secret|```|-->||After.||GIT: git add b && git commit -m B|',
  'guide.textile':
    'Before.||<!-- repo-builder|<shell>|$ touch a # secret|$ git add a|$ git commit -m A|</shell>||A secret note.||<shell>|$ touch b # secret|</shell>|-->||After.||GIT: git add b && git commit -m B|',
  'guide.rst':
    'Before.||.. repo-builder: hidden||   .. code:: sh||      touch a # secret|      git add a|      git commit -m A||   A secret note.||   .. code:: sh||      touch b # secret||After.||GIT: git add b && git commit -m B|',
  'guide.adoc':
    'Before.||////|repo-builder||[source,sh]|----|touch a # secret|git add a|git commit -m A|----||A secret note.||[source,sh]|----|touch b # secret|----|////||After.||GIT: git add b && git commit -m B|',
};

for (const [name, guide] of Object.entries(HIDING)) {
  test(`the hidden blocks of ${name} are nowhere in the site`, async (t) => {
    const desk = deskWith(t, guide.replaceAll('|', '\n'), name);
    const { steps } = await exported(desk);
    t.deepEqual(
      steps.map(({ prose }) => textOf(prose)),
      ['Before.', 'After. Git git add b && git commit -m B'],
    );
    t.notRegex(allData(desk), /secret/);
  });
}

test('a linked guide stays in its order, with no statuses, and each block leads to its file', async (t) => {
  const code = (name) => `function ${name}Total(${name}s) {\n  return ${name}s.reduce(add${name}, 0);\n}\n`;
  const blocks = ['cart', 'tax', 'mail', 'cart'].map((name, i) => `## Part ${i + 1}\n\n${fence('js', code(name))}`);
  const desk = deskWith(t, `---\ntitle: "A shop"\n---\n\n${blocks.join('')}${fence('js', 'nothing.like(that);\n')}`);
  for (const name of ['setup', 'cart', 'tax', 'mail']) {
    desk.write(`repo/${name}.js`, code(name));
    desk.bash(`git init -q -b main && git add -A && git commit -qm "Add ${name}"`);
  }
  await link(desk.options());
  const { steps, overview } = await exported(desk);
  t.like(overview, { title: 'A shop', opensAt: 1 });
  t.deepEqual(
    steps.map(({ prose }) => textOf(prose).match(/Part \d/g)),
    [null, ['Part 1'], ['Part 2'], ['Part 3', 'Part 4']],
  );
  t.regex(steps[3].prose, /data-file="cart.js" data-step="2"/);
  t.notRegex(allData(desk), /status|Unlinked|no file in the repo|guide\.md/);
});

test('an image on another host becomes a link to it', async (t) => {
  const { steps } = await exported(
    deskWith(t, section('A', 'a.js', 'a\n', '![A <chart>](https://example.com/a.png) Next.')),
  );
  t.regex(steps[0].prose, /<a href="https:\/\/example.com\/a.png"[^>]*>Image not shown: A &lt;chart&gt;<\/a> Next\./);
});

pageTest('links between pages and to headings lead to their steps', async (t, page) => {
  const links = '[On](./ch2.html#far-down) [Top](ch2.md) [Lost](other.md) [Nowhere](#nothing)';
  const desk = deskWith(t, section('One', 'a.js', 'a\n', links), 'ch1.md');
  desk.write(
    'book/ch2.md',
    section('Two', 'b.js', 'b\n') + section('Three', 'c.js', 'c\n', `${'Filler.\n\n'.repeat(60)}### Far, down!`),
  );
  await page.goto((await exported(desk, { guide: 'ch*.md' })).url);
  await seesStep(page, 'One');
  t.deepEqual(await page.locator('#prose p a').evaluateAll((all) => all.map(({ hash }) => hash)), [
    '#three',
    '#two',
    '',
    '',
  ]);
  await page.click('#prose a:text("On")');
  await sees(page, 'h3:focus', 'Far, down!');
});

const EDIT = `## Edit\n\nThe café opens.\n\n${fence('diff file=c.js', '-const c = 1;\n+const c = "é\u202E";\n')}${fence('console', '$ cat c.js\noutput\n')}${marker('Edit')}`;
const PLACES = {
  'from disk': async (t, desk) => (await exported(desk)).url,
  'below a path of a plain server': async (t, desk) => (await exported(desk)) && host(t, desk),
  'in the live preview': serve,
};

for (const [place, open] of Object.entries(PLACES)) {
  pageTest(
    `${place}, a reader searches, copies and downloads, and no other host is asked`,
    async (t, page) => {
      const url = await open(t, deskWith(t, THREE_STEPS + EDIT));
      const strays = [];
      page.on(
        'request',
        (request) => request.url().startsWith(url.replace('index.html', '')) || strays.push(request.url()),
      );
      page.on('console', (message) => strays.push(message.text()));
      await page.goto(url);
      await seesStep(page, 'Start');
      await page.keyboard.press('/');
      await page.keyboard.type('OPENS cafe');
      await page.keyboard.press('Enter');
      await sees(page, '.found:focus', 'The café opens.');

      const buttons = page.locator('#step .copy');
      t.is(await copied(page, buttons.nth(0)), 'const c = "é\u202E";');
      t.is(await copied(page, buttons.nth(1)), 'cat c.js');
      t.regex(await copied(page, buttons.nth(2)), /^git add/);
      t.is(await copied(page, page.getByRole('button', { name: 'Copy file c.js' })), 'const c = "é\u202E";\n');
      t.is(await page.textContent('#news'), 'Copied');

      const started = page.waitForEvent('download');
      await page.getByRole('button', { name: 'Download' }).press('Enter');
      const download = await started;
      t.is(download.suggestedFilename(), 'shop-step-4.zip');
      const files = unzipSync(fs.readFileSync(await download.path()));
      t.deepEqual(
        Object.keys(files).sort(),
        ['', 'a.js', 'c.js', 'src/b.js'].map((path) => `shop-step-4/${path}`),
      );
      t.is(Buffer.from(files['shop-step-4/c.js']).toString(), 'const c = "é\u202E";\n');
      t.deepEqual(strays, []);
    },
    CLIPBOARD,
  );
}

pageTest(
  'copying works without the clipboard API, as on a site without HTTPS',
  async (t, page) => {
    await page.goto(`${(await exported(deskWith(t, THREE_STEPS))).url}#2`);
    await page.evaluate('delete navigator.clipboard.__proto__.write');
    t.is(await copied(page, page.locator('.copy').first()), 'const b = 1;');
    t.is(await copied(page, page.locator('.copy').last()), 'const b = 1;\n');
  },
  CLIPBOARD,
);

pageTest('a download keeps bytes, modes and links, and fails where a file is missing', async (t, page) => {
  const commands = ['chmod +x c.js', 'ln -s c.js link', 'touch empty', String.raw`printf 'a\0\377\r\n' > blob.bin`];
  const desk = deskWith(t, THREE_STEPS + session(...commands) + marker('Odd'));
  const { url, steps, part } = await exported(desk);
  await page.goto(`${url}#odd`);
  const started = page.waitForEvent('download');
  await page.click('.download button');
  const zip = fs.readFileSync(await (await started).path());
  const files = unzipSync(zip);
  const bytesOf = (name) => Buffer.from(files[`shop-step-4/${name}`]).toString('latin1');
  t.deepEqual(['blob.bin', 'link', 'empty'].map(bytesOf), ['a\0\xff\r\n', 'c.js', '']);
  // In the zip's directory, the mode stands six bytes before the name.
  const modeOf = (name) => zip.readUInt16LE(zip.lastIndexOf(`shop-step-4/${name}`) - 6).toString(8);
  t.deepEqual(['a.js', 'c.js', 'link'].map(modeOf), ['100644', '100755', '120777']);

  fs.rmSync(desk.path(`site/data/${part(steps[3].tree).find(({ name }) => name === 'a.js').bytes}.js`));
  await page.reload();
  await page.click('.download button');
  await sees(page, '.download [role=alert]', 'The download failed. a.js:');
});

pageTest(
  'on a phone, search finds titles and code that only a file has, and keeps markup as text',
  async (t, page) => {
    const hidden = `<!-- repo-builder\n${fence('html file=deep/x.html', '<p>\n<img src=x id="needle">\n')}-->\n\n`;
    await page.goto((await exported(deskWith(t, THREE_STEPS + hidden + marker('Last')))).url);
    await seesStep(page, 'Start');
    await page.getByRole('button', { name: 'Search' }).tap();
    await page.getByRole('searchbox').fill('add b');
    await sees(page, '#results li:first-child', 'Step 2 Add b');
    await page.keyboard.press('ArrowRight');
    await page.getByRole('searchbox').fill('(.*');
    await sees(page, '#count', 'No results');
    await page.keyboard.press('Escape');
    t.is(await page.evaluate('document.activeElement.id + location.hash'), 'find');

    await page.keyboard.press('Enter');
    await page.getByRole('searchbox').fill('needle');
    await sees(page, '#results', '<img src=x id="needle">');
    t.is(await page.locator('#results img').count(), 0);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await sees(page, '#file .found:focus', 'needle');
    t.is(await page.evaluate('document.documentElement.scrollWidth'), 360);
    await page.tap('#pager [rel=prev]');
    await sees(page, '#news', 'Step 3: Add c');
  },
  { viewport: { width: 360, height: 700 }, hasTouch: true },
);
