// Edits that reshape blocks or steps, where carrying each changed line by itself would lose or garble code.
import test from 'ava';
import { js, LinkedDesk, page, prefixed, swap } from '../support/linked.js';

const fn = (name) =>
  `function ${name}(path) {\n  const ${name}Handle = ${name}File(path, 'first');\n  ${name}Check(${name}Handle);\n}\n`;
const [OPEN, READ, CLOSE] = ['open', 'read', 'close'].map(fn);
const ALL = `${OPEN}\n${READ}\n${CLOSE}`;
const diff = (body) => `\`\`\`diff\n${body}\`\`\`\n`;
const edited = (text) => swap(text, "readFile(path, 'first')", "readFile(path, 'second')");
const doubled = (text) => text.replaceAll("'", '"');

for (const [name, before, after, file] of [
  ['a function cut out into its own block', [js(ALL)], [js(`${OPEN}\n${CLOSE}`), js(READ)], ALL],
  [
    'an edit in the smaller half of a split block',
    [js(ALL)],
    [js(OPEN + `\n${READ}`), js(swap(CLOSE, 'first', 'last'))],
    swap(ALL, "closeFile(path, 'first", "closeFile(path, 'last"),
  ],
  ['an edit in two joined blocks', [js(OPEN), js(READ)], [js(edited(`${OPEN}\n${READ}`))], edited(ALL)],
  ['an edit with a new file attribute', [js(READ)], [js(edited(READ), 'file=db.js')], edited(ALL)],
  [
    'a first function moved below the second',
    [js(ALL)],
    [js(`${READ}\n${OPEN}\n${CLOSE}`)],
    `${READ}\n${OPEN}\n${CLOSE}`,
  ],
  [
    'a line that is commented out',
    [js(READ)],
    [js(swap(READ, 'readCheck', '// readCheck'))],
    swap(ALL, 'readCheck', '// readCheck'),
  ],
  [
    "a string that gains the repo's quote",
    [js(doubled(READ))],
    [js(swap(doubled(READ), 'first', "it's"))],
    swap(ALL, "readFile(path, 'first')", 'readFile(path, "it\'s")'),
  ],
]) {
  test(`build: ${name}`, async (t) => {
    const desk = await LinkedDesk.linked(t, { steps: [['All', { 'db.js': ALL }]], guide: page(...before) });
    desk.guide = page(...after);
    await desk.build();
    t.is(desk.files()['db.js'], file);
    await desk.sync();
    t.is(desk.guide, page(...after));
  });
}

const LATER = edited(READ);
const [HEAD, OLD, CHECK, END] = READ.split(/(?<=\n)/);
const CHANGE = ` ${HEAD}-${OLD}+${edited(OLD)}${prefixed(' ', CHECK + END)}`;
const twoSteps = (t) =>
  LinkedDesk.linked(t, {
    steps: [
      ['One', { 'db.js': READ }],
      ['Two', { 'db.js': LATER }],
    ],
    guide: page(js(READ), diff(CHANGE)),
  });

test('a context line that becomes an added line leaves only the step before', async (t) => {
  const desk = await twoSteps(t);
  desk.edit(` ${CHECK}`, `+${CHECK}`);
  await desk.build();
  t.deepEqual(desk.versions('db.js'), [HEAD + OLD + END, LATER]);
});

test('a folded rename also reaches a line that a later step rewrote', async (t) => {
  const desk = await twoSteps(t);
  const { guide } = desk;
  desk.commit('Rename', { 'db.js': LATER.replaceAll('readHandle', 'reader') });
  await desk.sync({ fold: true });
  t.is(desk.guide, guide.replaceAll('readHandle', 'reader'));
});

test('a diff whose commit is squashed keeps its removed line', async (t) => {
  const desk = await twoSteps(t);
  desk.bash('git reset -q --soft HEAD~ && git commit -q --amend --no-edit');
  await desk.sync();
  t.is(desk.guide, page(js(LATER), diff(CHANGE)));
});

test('two swapped lines at the end of a fragment both stay in it', async (t) => {
  const desk = await LinkedDesk.linked(t, { steps: [['One', { 'db.js': READ }]], guide: page(js(HEAD + OLD + CHECK)) });
  desk.amend(1, 'db.js', OLD + CHECK, CHECK + OLD);
  await desk.sync();
  t.is(desk.guide, page(js(HEAD + CHECK + OLD)));
});

test('one rename in every block that shows a line is no disagreement', async (t) => {
  const desk = await twoSteps(t);
  desk.guide = desk.guide.replaceAll('readHandle', 'reader');
  await desk.build();
  t.deepEqual(
    desk.versions('db.js'),
    [READ, LATER].map((text) => text.replaceAll('readHandle', 'reader')),
  );
});

test('a new block that differs from the repo is linked with a warning', async (t) => {
  const desk = await LinkedDesk.linked(t, { steps: [['All', { 'db.js': ALL }]], guide: page(js(READ)) });
  desk.guide = page(js(READ), js(edited(READ)));
  t.regex((await desk.sync()).warnings[0].detail, /\[-second-\]\{\+first\+\}/);
});

async function twoFolders(t) {
  const desk = new LinkedDesk(t, {
    steps: [['All', { 's/1/db.js': OPEN, 's/2/db.js': OPEN + READ }]],
    guide: page(js(OPEN), js(READ)),
  });
  desk.config = { steps: { folders: 's/*' } };
  await desk.link();
  return desk;
}

test('a folder that is put in between two others is no fix to carry', async (t) => {
  const desk = await twoFolders(t);
  desk.bash('mv s/2 s/3 && cp -r s/1 s/2 && echo 2 > s/2/version');
  t.deepEqual((await desk.sync()).warnings, []);
  await desk.build({ carry: true });
  t.is(desk.read('repo/s/3/db.js'), OPEN + READ);
});

test('carry renames a file in the later folders, which keep their own content', async (t) => {
  const desk = await twoFolders(t);
  desk.bash('mv s/1/db.js s/1/store.js');
  await desk.build({ carry: true });
  t.is(desk.bash('ls s/2'), 'store.js\n');
  t.is(desk.read('repo/s/2/store.js'), OPEN + READ);
});
