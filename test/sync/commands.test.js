// Shell blocks under sync.
import test from 'ava';
import { becomes } from '../support/becomes.js';
import { Desk } from '../support/desk.js';
import { setHistory } from '../support/history.js';
import { fence, listing, marker, session } from '../support/markdown.js';

const folder = (name) =>
  session(`mkdir -p ${name}/lib`, `cd ${name}`, 'echo one > lib/a.txt', 'echo two > b.txt') + marker('One');
test(
  'mkdir and cd follow a renamed folder',
  becomes,
  [{ message: 'One', files: { 'app/lib/a.txt': 'one\n', 'app/b.txt': 'two\n' } }],
  folder('app'),
  ['updated'],
  folder('src'),
);

const printing = (format) => session(`printf '${format}' > a`) + marker('One');
test(
  'printf follows its file',
  becomes,
  [{ message: 'One', files: { a: '1\n100%\n' } }],
  printing('1\\n100%%\\n'),
  ['updated'],
  printing('1\\n'),
);

const appending = (info, more) =>
  listing('a', 'one\ntwo\n') + fence(`text file="a" append${info}`, `three\n${more}`) + marker('One');
test(
  'a line at the end goes to the block that appends',
  becomes,
  [{ message: 'One', files: { a: 'one\ntwo\nthree\nfour' } }],
  appending(' no-final-newline', 'four\n'),
  ['updated'],
  appending('', ''),
);

async function generated(t) {
  const desk = new Desk(t);
  desk.write('book/gen', '#!/bin/sh\nfor name; do printf "one\\ntwo\\n" > "$name"; done\n', 0o755);
  desk.config = { commands: { gen: { as: './gen' } } };
  desk.guide = session('gen a') + marker('Generate') + listing('notes', 'old\n') + marker('Note');
  await desk.build();
  return desk;
}

for (const [name, commands] of Object.entries({ edited: ['gen a b'], added: ['gen a', 'gen b'] })) {
  test(`a generator that is ${name} is still run by the build after a sync`, async (t) => {
    const desk = await generated(t);
    desk.guide = desk.guide.replace(session('gen a'), session(...commands));
    desk.bash('echo new > notes && git commit -qa --amend --no-edit');
    t.regex((await desk.sync()).next, /build/);
    t.false((await desk.check()).ok);
    await desk.build();
    t.deepEqual(desk.files(), { a: 'one\ntwo\n', b: 'one\ntwo\n', notes: 'new\n' });
  });
}

test("a generated file's amendment is taken in, though a force push has lost the original", async (t) => {
  const desk = await generated(t);
  setHistory(
    desk,
    [
      { message: 'Generate', files: { a: 'other\n' } },
      { message: 'Note', files: { a: 'other\n', notes: 'old\n' } },
    ],
    'fresh',
  );
  await desk.sync({ repo: '../fresh' });
  t.true((await desk.check({ repo: '../fresh' })).ok);
  t.regex(desk.guide, /\$ gen a\n[^]*file="a" whole\nother\n/);
});

test("a file name with a line end is not written into the guide's own spelling", async (t) => {
  const desk = await generated(t);
  desk.bash("echo x > $'new\\nline' && git add . && git commit -qm Odd");
  await desk.sync();
  await desk.assertAgree(t);
});
