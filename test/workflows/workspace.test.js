import fs from 'node:fs';
import test from 'ava';
import { openWorkspace } from '../../dist/lib/index.js';
import { Desk } from '../support/desk.js';
import { js, LinkedDesk, page, swap, TAX, TOTAL } from '../support/linked.js';

const step = (name) =>
  `## Add ${name}\n\n${js(`export const ${name} = 1;\n`, `title="${name}.js"`)}GIT: git add -A && git commit -m "Add ${name}"\n`;

async function built(t) {
  const desk = new Desk(t, 'page*.md');
  for (const name of ['a', 'b']) desk.write(`book/page-${name}.md`, step(name));
  await desk.build();
  return desk;
}

test('unsaved text is checked in place of the saved one, and nothing is written', async (t) => {
  const desk = await built(t);
  const [workspace, before] = [openWorkspace(desk.options()), desk.snapshot()];
  workspace.setText('page-b.md', swap(step('b'), '= 1', '= 2'));
  const [{ code, severity, place, range, fix }, ...others] = await workspace.diagnostics();
  t.deepEqual([code, severity, place.file, others], ['file-differs', 'error', 'page-b.md', []]);
  t.is(range.start.line, place.line);
  t.regex(fix.command, /^repo-builder build/);
  workspace.setText('page-b.md');
  t.true((await workspace.check()).ok);
  t.deepEqual(desk.snapshot(), before);
});

test('only a page that has changed is parsed again', async (t) => {
  const workspace = openWorkspace((await built(t)).options());
  const { files } = await workspace.project();
  workspace.setText('page-b.md', `${step('b')}\nMore prose.\n`);
  const again = await workspace.project();
  t.deepEqual(
    again.files.map((file, at) => file === files[at]),
    [true, false],
  );
});

test('a change of the repo is seen', async (t) => {
  const desk = await LinkedDesk.linked(t, { guide: page(js(TOTAL), js(TAX)) });
  const workspace = openWorkspace(desk.options());
  t.true((await workspace.check()).ok);
  desk.amend(2, 'src/tax.js', '0.25', '0.3');
  t.like((await workspace.check()).findings, [{ side: 'repo', path: 'src/tax.js' }]);
});

test('pages come from the injected source', async (t) => {
  const desk = await built(t);
  const read = (path) =>
    path.endsWith('page-a.md')
      ? Buffer.from('```js title="a.js"\n')
      : fs.existsSync(path)
        ? fs.readFileSync(path)
        : undefined;
  const workspace = openWorkspace({
    ...desk.options(),
    source: { read, list: (folder) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []) },
  });
  t.like(await workspace.diagnostics(), [
    { severity: 'error', message: 'this block is never closed', place: { file: 'page-a.md', line: 1 } },
  ]);
});

test('a signal ends the work, and the workspace still answers afterwards', async (t) => {
  const workspace = openWorkspace((await built(t)).options());
  const controller = new AbortController();
  const answer = workspace.check({ signal: controller.signal });
  controller.abort(new Error('a newer edit'));
  await t.throwsAsync(answer, { message: 'a newer edit' });
  t.true((await workspace.check()).ok);
});
