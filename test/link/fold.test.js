import test from 'ava';
import { compare, exportSteps } from '../../dist/lib/index.js';
import { js, LinkedDesk, page, restyled, swap, TAX } from '../support/linked.js';

const GREET = "function greet(name) {\n  console.log('Helo there', name);\n  return name.length;\n}\n";
const WRAPPED = swap(GREET, "('Helo there', name)", "(\n    'Helo there',\n    name,\n  )");
const indented = (text) => text.replace(/^ +/gm, '$&$&');
const guideOf = (text) => page(js(text, 'title="a.js"'));
const fixed = (text) => swap(text, 'Helo', 'Hello');

/** The first step has the typo, and `files` are what the second makes of it. */
function deskWith(t, files, { guide = guideOf(GREET), ...more } = {}) {
  const steps = [
    ['Greet', { 'a.js': `${GREET}\n${TAX}` }],
    ['Tidy up', files],
  ];
  return LinkedDesk.linked(t, { guide, steps, ...more });
}

for (const [name, [path, text, others]] of Object.entries({
  'new indentation': ['a.js', indented(`${GREET}\n${TAX}`)],
  'new wrapping': ['a.js', `${WRAPPED}\n${TAX}`],
  'a formatter': ['a.js', restyled(`${GREET}\n${TAX}`)],
  'a move in the file': ['a.js', `${TAX}\n${GREET}`],
  'a move to another file': ['b.js', indented(GREET), { 'a.js': TAX }],
  'a rename': ['b.js', `${GREET}\n${TAX}`, { 'a.js': null }],
  'a rename with new indentation': ['b.js', indented(`${GREET}\n${TAX}`), { 'a.js': null }],
}))
  test(`a fix is folded back through ${name}`, async (t) => {
    const desk = await deskWith(t, { ...others, [path]: text });
    desk.commit('Fix a typo', { [path]: fixed(text) });
    t.like(await desk.check(), { ok: false, findings: [{ kind: 'step' }] });
    t.deepEqual((await desk.sync({ fold: true })).warnings, []);
    t.is(desk.guide, guideOf(fixed(GREET)));
    await desk.assertStill(t);
    await desk.build({ carry: true });
    t.is(desk.versions('a.js')[0], `${fixed(GREET)}\n${TAX}`);
    t.deepEqual(desk.versions(path).slice(1), [fixed(text), fixed(text)]);
    await desk.assertStill(t);
  });

test('a new line is folded back in the indentation of each step', async (t) => {
  const desk = await deskWith(t, { 'a.js': indented(GREET) });
  const longer = swap(GREET, '  return', '  wave(name);\n  return');
  desk.commit('Wave', { 'a.js': indented(longer) });
  await desk.sync({ fold: true });
  t.is(desk.guide, guideOf(longer));
});

test("a block's edit goes back through new indentation", async (t) => {
  const [first, second] = [GREET, `${indented(GREET)}\ngreet(process.argv[2]);\n`];
  const desk = await deskWith(t, { 'a.js': second }, { guide: page(js(first), js(second)) });
  desk.guide = page(js(first), js(fixed(second)));
  t.deepEqual((await desk.build()).warnings, []);
  t.deepEqual(desk.versions('a.js'), [`${fixed(first)}\n${TAX}`, fixed(second)]);
});

test('a fix that cannot be traced to a block with the same line is a warning', async (t) => {
  const desk = await deskWith(t, { 'a.js': TAX });
  desk.commit('Greet again', { 'b.js': GREET });
  await desk.sync({ add: true });
  const { guide } = desk;
  desk.commit('Fix a typo', { 'b.js': fixed(GREET) });
  for (const { warnings } of [await desk.check(), await desk.sync({ fold: true })])
    t.like(warnings, [{ detail: "console.log('Helo there', name);" }]);
  t.is(desk.guide, guide);
});

test('a fix is a warning where a block has its code within a line that a step rewrote', async (t) => {
  const text = swap(WRAPPED, 'console.log', 'report');
  const desk = await deskWith(t, { 'a.js': swap(text, '    name,', '    name.trim(),') });
  desk.commit('Fix a typo', { 'a.js': fixed(desk.read('repo/a.js')) });
  t.like((await desk.check()).warnings, [{ detail: "console.log('Helo there', name);" }]);
});

test('readers get a folded fix, and build --carry gives it to the tags', async (t) => {
  const desk = await deskWith(t, { 'b.js': TAX });
  const [typo, right] = [GREET, fixed(GREET)].map((text) => `${text}\n${TAX}`);
  desk.config = { stepTags: 'step-{number}' };
  desk.commit('Fix a typo', { 'a.js': right });
  await desk.sync({ fold: true });
  t.regex((await desk.build()).warnings[0].hint, /build.* --carry/);
  t.is(desk.files('step-1')['a.js'], typo);

  const exported = () => exportSteps(desk.options({ out: '../out', step: 1 }));
  const { steps, warnings } = await exported();
  t.is(desk.read('out/a.js'), right);
  t.falsy(steps[0].commit);
  t.regex(warnings[0].hint, /build.* --carry/);
  t.true((await compare(desk.options({ folder: '../out', step: 1 }))).ok);

  t.like(await desk.build({ carry: true }), { edits: [{ path: 'a.js', step: 1 }], warnings: [] });
  t.is(desk.files('step-1')['a.js'], right);
  t.deepEqual((await desk.build()).warnings, []);
  t.deepEqual((await exported()).warnings, []);
  await desk.assertStill(t);
});

for (const layout of ['tags', 'branches', 'folders'])
  test(`a folded fix reaches the export and then the repo's ${layout}`, async (t) => {
    const desk = await deskWith(t, { 'a.js': indented(GREET) }, { layout });
    const files = { 'a.js': fixed(indented(GREET)) };
    if (layout === 'folders') desk.put(files, 'repo/step-3');
    else {
      desk.commit('Fix a typo', files);
      desk.bash(`git ${layout === 'tags' ? 'tag' : 'branch'} step-3`);
    }
    await desk.sync({ fold: true });
    await exportSteps(desk.options({ out: '../out', step: 2 }));
    t.is(desk.read('out/a.js'), files['a.js']);
    await desk.build({ carry: true });
    t.deepEqual(desk.versions('a.js'), [`${fixed(GREET)}\n${TAX}`, files['a.js']]);
    await desk.assertStill(t);
  });
