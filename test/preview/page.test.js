import fs from 'node:fs';
import { pageTest, sees } from '../support/browser.js';
import { fence, lineOf, listing, marker } from '../support/markdown.js';
import { amendStep, deskWith, exported, replaceIn, section, serve, THREE_STEPS } from '../support/preview.js';

const seesStep = (page, subject) => sees(page, '#step > header h1', subject);
const textsOf = (page, selector) => page.locator(selector).allTextContents();

pageTest('from disk, links, arrow keys and the back button move between steps and files', async (t, page) => {
  const { url } = await exported(deskWith(t, THREE_STEPS), { repo: undefined });
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url);
  await seesStep(page, 'Start');
  t.deepEqual(await textsOf(page, '#steps .subject'), ['Start', 'Add b', 'Add c']);
  t.deepEqual(await textsOf(page, '#tree a span:first-child'), ['a.js']);

  await page.keyboard.press('ArrowRight');
  await seesStep(page, 'Add b');
  t.is(page.url(), `${url}#add-b`);
  t.deepEqual(await textsOf(page, '#prose > p:first-child'), ['About src/b.js.']);
  t.deepEqual(await textsOf(page, '#changes tr.added .hljs-keyword'), ['const']);

  await page.click('#tree a:has-text("a.js")');
  await sees(page, '#file', 'const z = 1;');
  await page.click('#steps a:has-text("Add c")');
  await seesStep(page, 'Add c');
  await page.goBack();
  await sees(page, '#file', 'const z = 1;');
  await page.goto(`${url}#2/src/b.js`);
  await page.reload();
  await sees(page, '#file', 'const b = 1;');
  await page.keyboard.press('ArrowLeft');
  await sees(page, '#file', 'There is no such file at this step.');
  t.deepEqual(
    requests.filter((address) => !address.startsWith('file:')),
    [],
  );
});

pageTest('the keyboard alone reaches every step', async (t, page) => {
  await page.goto((await exported(deskWith(t, THREE_STEPS))).url);
  await seesStep(page, 'Start');
  for (let presses = 0; (await page.locator('#steps :focus').count()) === 0; presses++) {
    t.true(presses < 15);
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press('End');
  await seesStep(page, 'Add c');
  await page.keyboard.press('ArrowUp');
  await seesStep(page, 'Add b');
  t.deepEqual(await textsOf(page, '#steps :focus .subject'), ['Add b']);
});

pageTest(
  'a save reloads the page in its place, and a draft shows its error above the last good view',
  async (t, page) => {
    const guide = THREE_STEPS.replace('About src/b.js.', `${'Filler.\n\n'.repeat(60)}Old words.`);
    const desk = deskWith(t, guide);
    await page.goto(`${await serve(t, desk, { repo: undefined })}#add-b/a.js`);
    await sees(page, '#file', 'const z = 1;');
    await page.evaluate('scrollTo(0, 700)');

    const edited = guide
      .replace('Old words', 'New words')
      .replace('## Add b', `${section('Between', 'x.js', 'x\n')}$&`);
    desk.write('book/.guide.md.swp', edited);
    fs.renameSync(desk.path('book/.guide.md.swp'), desk.path('book/guide.md'));
    await sees(page, '#prose', 'New words.');
    t.deepEqual(await textsOf(page, '#step > header .eyebrow, #file .path'), ['Step 3 of 4', 'a.js']);
    t.is(await page.evaluate('scrollY'), 700);

    desk.guide = `${edited}\`\`\`js file="d.js"\nhalf`;
    await sees(page, '#fault', `guide.md:${lineOf(desk.guide, '```js file="d.js"')}`);
    await page.keyboard.press('ArrowRight');
    await seesStep(page, 'Add c');
    fs.rmSync(desk.path('book/guide.md'));
    await sees(page, '#fault', 'there is no such guide');

    desk.guide = edited.replaceAll('Add c', 'Reworded');
    await seesStep(page, 'Reworded');
    t.is(await page.textContent('#fault'), '');
  },
);

pageTest('each step shows how it stands against the repo, with both sides, as the repo moves', async (t, page) => {
  const desk = deskWith(t, THREE_STEPS);
  await desk.build();
  await page.goto(`${await serve(t, desk)}#add-b`);
  await sees(page, '.status', 'In sync');

  replaceIn(desk, 'book/guide.md', 'a = 1', 'a = 2');
  replaceIn(desk, 'book/guide.md', 'b = 1', 'b = "guide"');
  amendStep(desk, 2, `echo 'const b = "repo";' > src/b.js`);
  desk.bash('echo d > d.txt && git add -A && git commit -qm "Add d"');
  await sees(page, '#steps', 'Add d');
  await sees(page, '.status', 'In conflict');
  t.deepEqual(await page.locator('#steps .mark').evaluateAll((marks) => marks.map(({ title }) => title)), [
    'Ahead in the guide',
    'In conflict',
    'In sync',
    'Ahead in the repo',
  ]);
  const [guide, repo] = ['guide', 'repo'].map((side) => page.locator(`#drift .only-${side}:not(.number)`));
  t.deepEqual([await guide.textContent(), await repo.textContent()], ['const b = "guide";', 'const b = "repo";']);
  const [left, right] = [await guide.boundingBox(), await repo.boundingBox()];
  t.true(left.y === right.y && left.x + left.width <= right.x);
});

const PAYLOAD = '<img src=x onerror=window.ran=1>';
const HOSTILE_PROSE = [
  '<script>window.ran = 1</script>',
  PAYLOAD,
  '<svg onload="window.ran = 1"></svg><iframe srcdoc="<script>parent.ran = 1</script>"></iframe>',
  '<a href="javascript:window.ran=1" id="steps" style="position:fixed">raw</a>',
  '[link](javascript:window.ran=1) "link":javascript:window.ran=1',
  '<form action="x"><button>go</button></form><style>body { display: none }</style><base href="x">',
  'The end.',
].join('\n\n');
const COMMIT = `GIT: git add -A && git commit -m '${PAYLOAD}' -m '${PAYLOAD}'\n`;
const HOSTILE_GUIDES = {
  'guide.md': `# \`${PAYLOAD}\`\n\n${HOSTILE_PROSE}\n\n${listing(`${PAYLOAD}/${PAYLOAD}.html`, `</script>${PAYLOAD}\n`)}${COMMIT}`,
  'guide.textile': `h1. Title\n\n${HOSTILE_PROSE}\n\n<ruby filename="${PAYLOAD}/${PAYLOAD}.html">\n</script>${PAYLOAD}\n</ruby>\n\n${COMMIT}`,
};

for (const [name, guide] of Object.entries(HOSTILE_GUIDES)) {
  // With the content policy switched off, so that the sanitising is judged alone.
  pageTest(
    `markup in the prose, code, file names and messages of ${name} stays text`,
    async (t, page) => {
      const desk = deskWith(t, guide, name);
      await desk.build();
      desk.bash(`echo '${PAYLOAD}' > '"${PAYLOAD}' && git add -A && git commit -qm '"${PAYLOAD}' && git tag '<b>'`);
      const isInert = async () => {
        const live = 'body :is(script, iframe, form, style, base, [onerror], [onload], [style], [src=x], [href^=java])';
        t.is(await page.locator(live).count(), 0);
        t.is(await page.evaluate('window.ran'), undefined);
      };
      await page.goto(await serve(t, desk));
      await sees(page, '#prose', 'The end.');
      t.deepEqual(await textsOf(page, '#step > header :is(h1, .message), #tree summary'), [PAYLOAD, PAYLOAD, PAYLOAD]);
      await isInert();
      await page.click('#tree a');
      await sees(page, '#file', `</script>${PAYLOAD}`);
      await isInert();
      await page.keyboard.press('ArrowRight');
      await sees(page, '#step > header h1', `"${PAYLOAD}`);
      await isInert();
      desk.guide = `${guide}\nGIT: git add '${PAYLOAD}.missing' && git commit -m x\n`;
      await sees(page, '#fault', `${PAYLOAD}.missing`);
      await isInert();
    },
    { bypassCSP: true },
  );
}

pageTest('the content policy would stop a script that got past the sanitising', async (t, page) => {
  await page.goto((await exported(deskWith(t, THREE_STEPS))).url);
  await seesStep(page, 'Start');
  const refused = page.waitForEvent('console', (message) => /Content Security Policy/.test(message.text()));
  await page.locator('#prose').evaluate((prose, html) => (prose.innerHTML = html), PAYLOAD);
  await refused;
  t.is(await page.evaluate('window.ran'), undefined);
});

pageTest(
  'at phone width nothing sticks out, the steps are a menu, and the theme can be switched',
  async (t, page) => {
    const desk = deskWith(t, THREE_STEPS + section('Long', `${'long'.repeat(30)}.js`, `${'x'.repeat(300)}\n`));
    await desk.build();
    replaceIn(desk, 'book/guide.md', 'xxx', 'yyy');
    await page.goto(await serve(t, desk));
    await seesStep(page, 'Start');
    t.false(await page.isVisible('#steps'));
    await page.click('#menu');
    await page.click('#steps a:has-text("Long")');
    await sees(page, '#drift', 'yyy');
    t.is(await page.evaluate('document.documentElement.scrollWidth'), 360);

    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    t.is(await background(), 'rgb(19, 21, 27)');
    await page.click('#theme');
    t.is(await background(), 'rgb(255, 255, 255)');
  },
  { viewport: { width: 360, height: 700 }, colorScheme: 'dark' },
);

pageTest(
  'of 300 steps only the chosen one is loaded, and a file or a long diff only when asked for',
  async (t, page) => {
    const steps = Array.from({ length: 299 }, (_, i) => section(`Part ${i + 1}`, `f${i}.js`, `f(${i});\n`));
    const desk = deskWith(t, steps.join('') + fence('text file="big.txt"', 'line\n'.repeat(500)) + marker('Big'));
    const loaded = [];
    page.on('request', (request) => loaded.push(...(/data\/([a-z]+)/.exec(request.url())?.slice(1) ?? [])));
    await page.goto(`${await serve(t, desk, { repo: undefined })}#300`);
    await seesStep(page, 'Big');
    t.deepEqual(loaded, ['overview', 'step', 'folder']);
    await page.click('#changes summary');
    await sees(page, '#changes .number', '500');
    await page.click('#tree a:has-text("f7.js")');
    await sees(page, '#file', 'f(7);');
    t.deepEqual(loaded.slice(3), ['step', 'file']);
  },
);
