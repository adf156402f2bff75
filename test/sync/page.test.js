import test from 'ava';
import { Desk } from '../support/desk.js';

const fence = (info, code) => `\`\`\`${info}\n${code}\n\`\`\`\n\n`;
const NOTES = fence(
  'js title="src/notes.js"',
  'function addNote(text) {\n  const total = save(text);\n  return total;\n}',
);
const AMEND = 'git add -A; git commit -q --amend --no-edit';
const named = ({ stale }) => stale.map(({ place, word }) => `${place.line} ${word}`);

async function built(t, guide, isLinked = false) {
  const desk = new Desk(t);
  desk.guide = guide;
  await desk.build();
  if (isLinked) {
    desk.bash('rm ../book/*.lock');
    await desk.link();
  }
  return desk;
}

for (const isLinked of [false, true]) {
  const kind = isLinked ? 'linked' : 'complete';

  test(`${kind}: prose that mentions a removed name, path or commit is named`, async (t) => {
    const desk = await built(t, `## One\n\n${NOTES}`, isLinked);
    const id = desk.log()[0].id.slice(0, 7);
    desk.guide += `Call addNote.\nIn total, \`save\` stays.\nSee \`total\`.\nOpen src/notes.js, or \`notes.js\`.\nAt ${id}.\n`;
    desk.bash(`sed -i 's/addNote/create/; s/total/sum/' src/notes.js; ${AMEND}`);
    t.deepEqual(named(await desk.sync()), ['10 addNote', '12 total', `14 ${id}`]);
    desk.bash(`git mv src lib; ${AMEND}`);
    t.deepEqual(named(await desk.sync()), ['13 src/notes.js']);
  });

  test(`${kind}: the other tab of a changed block is named, and another file's is not`, async (t) => {
    const tabs = [
      fence('ts [app.ts]', 'export const limit: number = 10;\nexport type Id = string;'),
      fence('js [app.js]', 'module.exports = { most: 10 };'),
      fence('css [site.css]', 'a { color: red }'),
    ];
    const desk = await built(t, `## One\n\n::: code-group\n\n${tabs.join('')}:::\n`, isLinked);
    desk.bash(`sed -i s/10/20/ app.ts; ${AMEND}`);
    t.deepEqual(named(await desk.sync()), ['10 app.js']);
  });
}

test('linked: a name in code that no block shows is named too', async (t) => {
  const desk = await built(t, `## One\n\nIt calls \`helper\`.\n\n${NOTES}`, true);
  desk.bash(`echo 'helper();' > hidden.js; ${AMEND}`);
  t.deepEqual(named(await desk.sync()), []);
  desk.bash(`echo 'aid();' > hidden.js; ${AMEND}`);
  t.deepEqual(named(await desk.sync()), ['3 helper']);
  t.deepEqual(named(await desk.sync()), []);
});

test('a rename in a new step outdates only the prose after it', async (t) => {
  const marker = 'GIT: `git add -A && git commit -m One`';
  const desk = await built(t, `## One\n\nWrite \`addNote\`.\n\n${NOTES}${marker}\n\n## Recap\n\nCall \`addNote\`.\n`);
  desk.bash('sed -i s/addNote/create/ src/notes.js; git commit -qam "Rename addNote"');
  const result = await desk.sync();
  t.deepEqual(named(result), [`${desk.guide.split('\n').indexOf('Call `addNote`.') + 1} addNote`]);
});

test('a guide without markers gets hidden ones, and no block borrows js-vue', async (t) => {
  const desk = await built(t, `## One\n\n${fence('js-vue [a.js]', 'a();')}`);
  desk.bash('echo "b();" > b.js; git add -A; git commit -q --amend -m Other');
  await desk.sync();
  t.regex(desk.guide, /^<!-- GIT: .*"Other" -->$/m);
  t.regex(desk.guide, /^```js \[b\.js\]$/m);
  await desk.assertAgree(t);
});

for (const [name, ending] of Object.entries({
  headings: '',
  markers: 'GIT: `git add -A && git commit -m One`\n',
  'shell blocks': fence('console', '$ git add -A\n$ git commit -m One'),
}))
  test(`template braces in a message stay text in a guide with ${name}`, async (t) => {
    const desk = await built(t, `## One\n\n${NOTES}${ending}`);
    desk.bash(`git commit -q --amend -m 'Use {% if %}'; echo b > b.js; git add -A
      git commit -q -m 'Show {{{ a.b }}} in \`{{ c }}\`' -m 'And {% raw %}' -m '    {{ quoted }}'`);
    await desk.sync();
    t.notRegex(desk.guide, /\{\\?[{%]/);
    await desk.assertAgree(t);
  });
