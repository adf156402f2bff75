import ava from 'ava';
import fc from 'fast-check';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { fence, lineOf, listing, marker } from '../support/markdown.js';
import { VerifyDesk } from '../support/verifying.js';

const test = ava.serial;
const END = listing('end', 'x\n') + marker('End');
const shell = (text) => fence('console', `${text}\n`);

function deskWith(t, guide, name) {
  return Object.assign(new VerifyDesk(t, name), { guide, config: { commands: { sh: 'run' } } });
}

test('only stale lines change, and the places are those in the new text', async (t) => {
  const guide = (first, second) =>
    '\uFEFF' +
    (
      listing('a.sh', 'echo 42; echo; echo more; echo took $$ s\n') +
      `1. Run it:  \n\n   \`\`\`console\n   $ sh a.sh\n${first}   took ... s  \n\n   # Quiet:\n   $ sh a.sh\n   \`\`\`\n\n` +
      `${END}> \`\`\`sh\n> $ printf 'a\\n\\nb'\n${second}> \`\`\``
    ).replaceAll('\n', '\r\n');
  const desk = deskWith(t, guide('   41\n', '> x\n'));
  const { text, refreshed, records } = await desk.refresh();
  t.is(text, guide('   42\n\n   more\n', '> a\n>\n> b\n'));
  t.deepEqual(
    refreshed,
    ['$ sh', '$ printf'].map((piece) => ({ file: 'guide.md', line: lineOf(text, piece) })),
  );
  t.is(records.length, 2);
  desk.guide = text;
  t.like(await desk.refresh(), { text, refreshed: { length: 0 } });
});

test('output goes where the command prints none, and a remark stays', async (t) => {
  const desk = deskWith(t, shell("$ true\nold\n$ echo '# pass 2'\n# pass 1\n\n# Next:\n$ true") + END);
  t.is((await desk.refresh()).text, shell("$ true\n$ echo '# pass 2'\n# pass 2\n\n# Next:\n$ true") + END);
});

test('a command that fails refreshes nothing', async (t) => {
  const desk = deskWith(t, shell("$ echo 1\n2\n$ sh -c 'echo broken; exit 1'\nfine") + END);
  t.like(await t.throwsAsync(desk.refresh()), { exitCode: 1, place: { line: 4 }, detail: 'broken' });
});

const HOSTILE = [
  ...['$ rm end', '$', '$ # remark', '% ls', 'me@host:~$ ls', '(venv) $ ls', 'PS C:\\> dir', '❯ ls', '> more', '# x'],
  ...['```', '````', '  ```', '\t```', '```js file=x', '~~~', '</shell>', 'a </SHELL> b', '<shell>', '-->', '*/}'],
  ...['GIT: git commit -m x', '<!-- GIT: git commit -m x -->', '<!-- repo-builder: verify=x -->', '# filename=a.js'],
  ...['<<<<<<< guide', '=======', '>>>>>>> repo 1234567', 'a\0b\x07', 'a\u2028$ b', '', '...', 'plain'],
];
const COMMAND = `$ sh -c 'cat "$DESK/printed"'`;
const indented = (text, prefix) => text.replace(/^(?=.)/gm, prefix);
const FRAMES = {
  'a fence': [shell(`${COMMAND}\nold`) + END],
  'a list': [`- Run:\n\n${indented(shell(`${COMMAND}\nold\n$ true`), '  ')}${END}`],
  'a quote': [indented(fence('sh', `${COMMAND}\nold\n`, '~~~'), '> ') + END],
  'a hidden block': [`<!-- repo-builder\n${shell(`${COMMAND}\nold`)}-->\n\n${END}`],
  Textile: [`<shell>\n${COMMAND}\nold\n$ touch end\n</shell>\n\nGIT: git add . & git commit -m End\n`, 'guide.textile'],
};

/** The block structure, as a parser that knows nothing of guides sees it. */
const shapeOf = (node) => (node.children ? [node.type, ...node.children.map(shapeOf)] : node.type);

for (const [title, [guide, name]] of Object.entries(FRAMES))
  test(`whatever is printed stays output in ${title}`, async (t) => {
    const desk = deskWith(t, guide, name);
    const staysOutput = async (lines) => {
      desk.write('printed', lines.join('\n'));
      desk.guide = guide;
      const { text } = await desk.refresh();
      desk.guide = text;
      t.like(await desk.verify({ run: 'test -f end' }), { ok: true, steps: [{ message: 'End' }], stoppedEarly: false });
      if (name) t.is(text.match(/<\/?shell>/gi).length, 2);
      else if (title === 'a hidden block') t.is(text.split('-->').length, 2);
      else t.deepEqual(shapeOf(fromMarkdown(text)), shapeOf(fromMarkdown(guide)));
    };
    await staysOutput(HOSTILE);
    const property = fc.asyncProperty(fc.array(fc.constantFrom(...HOSTILE), { maxLength: 4 }), staysOutput);
    await fc.assert(property, { seed: 6, numRuns: Number(process.env.RUNS ?? 8) });
  });

test('a line that looks like a command keeps its text behind a wildcard', async (t) => {
  const guide = (shown) => shell(`$ printf '$ tsc\\n --> a.rs\\n'\n${shown}`) + END;
  t.is((await deskWith(t, guide('old')).refresh()).text, guide('...$ tsc\n --> a.rs'));
});

test("sync --outputs shows what the repo's new code prints, and plain sync runs nothing", async (t) => {
  const guide = (code, shown) =>
    listing('a.sh', `echo ran >> "$DESK/log"\necho ${code}\n`) + shell(`$ sh a.sh\n${shown}`) + marker('One');
  const desk = deskWith(t, guide(1, 1));
  await desk.build();
  const amend = (from, to) => {
    desk.write('repo/a.sh', desk.read('repo/a.sh').replace(`echo ${from}`, `echo ${to}`));
    desk.bash('git commit -qa --amend --no-edit');
  };
  amend(1, 2);
  await desk.sync();
  t.deepEqual([desk.guide, desk.logged], [guide(2, 1), ['ran']]);
  amend(2, 3);
  const { status, stdout } = desk.cli(['sync', 'guide.md', '--repo', '../repo', '--outputs']);
  t.deepEqual([status, desk.guide], [0, guide(3, 3)]);
  t.true(stdout.includes(`guide.md:${lineOf(desk.guide, '$ sh')}`));
  const before = desk.snapshot('book');
  await desk.sync({ outputs: true });
  t.deepEqual(desk.snapshot('book'), before);
  await desk.assertAgree(t);
});
