// A sync changes no more of a block than the edit asks.
import test from 'ava';
import { format } from 'prettier';
import { readHistory, setHistory } from '../support/history.js';
import { fence } from '../support/markdown.js';
import { built } from '../support/shop.js';

const guideOf = (steps) =>
  steps
    .map((blocks, i) => `## S${i}\n\n${[blocks].flat().join('\nThen:\n\n')}\nGIT: git add -A && git commit -m S${i}\n`)
    .join('\n');

/** The guide after `change` was made to each file of each commit, from the step `from` on. */
async function synced(t, steps, change, { from = 0, rename = (path) => path } = {}) {
  const desk = await built(t, guideOf(steps));
  const history = readHistory(desk);
  for (const step of history.slice(from)) {
    const files = Object.entries(step.files).map(async ([path, text]) => [rename(path), await change(text)]);
    step.files = Object.fromEntries(await Promise.all(files));
  }
  setHistory(desk, history);
  await desk.sync();
  await desk.assertAgree(t);
  return desk.guide;
}

const becomes = test.macro(async (t, steps, change, expected, options) => {
  t.is(await synced(t, steps, change, options), expected ? guideOf(expected) : change(guideOf(steps)));
});
const swap = (old, now) => (text) => text.replaceAll(old, now);

const POT = fence(
  'py file=a.py',
  "class Pot:\n    def fill(self):\n        self.level = 1\n        say('full')\n        return self\n\n    def pour(self):\n        self.level = 0\n",
);
const fill = (body, flag = 'excerpt') =>
  fence(`py file=a.py ${flag}`, `def fill(self):\n${body}    say('full')\n    return self\n`);

test('an excerpt stays flush left', becomes, [POT, fill('    self.level = 5\n')], swap('= 5', '= 6'));
test('a show block stays flush left', becomes, [[POT, fill('    self.level = 1\n', 'show')]], swap('= 1', '= 2'));
test(
  'an excerpt that gains a line stays flush left',
  becomes,
  [POT, fill('    self.level = 5\n')],
  swap('= 5\n', '= 5\n        wait()\n'),
  [POT, fill('    self.level = 5\n    wait()\n')],
);

const loose = (added) => fence('diff file=a.py', ` self.level = 1\n${added} say("full")\n`);
test(
  'a loose diff keeps its margin and quotes',
  becomes,
  [POT, loose('+boil()\n')],
  swap('boil()\n', 'boil()\n        wait()\n'),
  [POT, loose('+boil()\n+wait()\n')],
);
test('a loose line keeps its quotes where its word changes', becomes, [POT, loose('+boil()\n')], swap('full', 'brim'));

const SERVE = 'function serve() {\n  open();\n  if (ready) {\n    one();\n    two();\n  }\n  close();\n}\n';
const wider = (text) => text.replace(/^ +/gm, '$&$&');
test(
  'elisions follow the indentation',
  becomes,
  [
    fence('js file=a.js', SERVE),
    fence('js file=a.js', 'function serve() {\n  // ...\n  if (ready) {\n    // ...\n  }\n  log();\n  close();\n}\n'),
  ],
  wider,
);
test(
  'a show block follows the indentation',
  becomes,
  [[fence('js file=a.js', SERVE), fence('js file=a.js show', 'if (ready) {\n  one();\n  // ...\n}\n')]],
  wider,
);
test(
  'only the changed one of two equal lines changes',
  becomes,
  [
    fence('js file=a.js', SERVE),
    fence('js file=a.js excerpt', '  open();\n  tick();\n  if (ready) {\n    // ...\n  }\n  tick();\n  close();\n'),
  ],
  swap('tick();\n  close', 'tock();\n  close'),
);

const twice = (word) => [
  fence('js file=a.js', SERVE),
  [
    fence('diff file=a.js', ' function serve() {\n+  log();\n   open();\n'),
    fence('diff file=a.js', `   }\n+  flush();\n${word}`),
  ],
];
test(
  'an edit goes to the block that shows its line',
  becomes,
  twice('   close();\n'),
  swap('close', 'shut'),
  twice('-  close();\n+  shut();\n').map((step, i) =>
    i ? [step[0], step[1].replace('+  flush();\n-  close();\n', '-  close();\n+  flush();\n')] : step,
  ),
  { from: 1 },
);
test(
  'a line that only stands between two blocks follows a rename',
  becomes,
  [
    fence('js file=a.js', SERVE),
    [
      fence('diff file=a.js', '   open();\n+  debug(ready);\n'),
      fence('diff file=a.js', '-  debug(ready);\n+  log(1);\n'),
    ],
  ],
  swap('ready', 'isUp'),
);

const wrap = swap('  open();\n', '  open(\n    door,\n  );\n');
const marked = (lines, info = '') => [
  fence('js file=a.js', SERVE),
  fence(`js file=a.js ${info}`.trim(), `function serve() {\n  log();\n${lines}  // ...\n}\n`),
];
const wrapped = (expected) => [wrap(expected[0]), expected[1]];
test(
  'a highlight comment covers a wrapped line',
  becomes,
  marked('  // highlight-next-line\n  open();\n'),
  wrap,
  wrapped(
    marked(
      ['  open(', '    door,', '  );'].map((line) => `${/^ */.exec(line)}// highlight-next-line\n${line}\n`).join(''),
    ),
  ),
);
test(
  'a highlighted range keeps both ends in an excerpt',
  becomes,
  marked('  // highlight-start\n  open();\n  // highlight-end\n', 'excerpt'),
  wrap,
  wrapped(marked('  // highlight-start\n  open(\n    door,\n  );\n  // highlight-end\n', 'excerpt')),
);
test(
  'a counted highlight is counted again',
  becomes,
  marked('  open(); // [!code focus:1]\n'),
  wrap,
  wrapped(marked('  open( // [!code focus:3]\n    door,\n  );\n')),
);
test(
  'ins on an excerpt follows its line',
  becomes,
  marked('  open();\n', 'excerpt ins={3}'),
  wrap,
  wrapped(marked('  open(\n    door,\n  );\n', 'excerpt ins={3-5}')),
);
test(
  'a highlight follows a moved line',
  becomes,
  [fence('js file=a.js {1}', 'use(c);\nuse(a);\nuse(b);\n')],
  () => 'use(a);\nuse(b);\nuse(c);\n',
  [fence('js file=a.js {3}', 'use(a);\nuse(b);\nuse(c);\n')],
);

test('a guide with only highlight comments gets no others', async (t) => {
  const guide = await synced(t, marked('  // highlight-next-line\n  open();\n'), swap('two()', 'three()'), { from: 1 });
  t.notRegex(guide, /\[!code/);
  t.regex(guide, /highlight-next-line\n {2}open/);
});

const shell = (command) => [fence('sh', `KIND=green\n${command}\n`)];
for (const [name, command] of Object.entries({
  heredoc: 'cat > t.txt <<END\nkind: $KIND\nprice: \\$3\ncups: one\nEND',
  'heredoc line': 'cat > t.txt <<END\none ${KIND}ish cup of $KIND\nEND',
  'heredoc with tabs': 'cat > t.txt <<-END\n\t$KIND\n\tone cup\n\tEND',
  'appending heredoc': 'echo tea > t.txt\ncat >> t.txt <<END\n$KIND one\nEND',
  echo: 'echo "one cup of $KIND" > t.txt',
  printf: 'printf \'%s\\n\' "$KIND" one > t.txt',
}))
  test(`${name}: variables stay`, becomes, shell(command), swap('one', 'two'));

const folders = (name) => [
  [fence('sh', `mkdir -p ./${name}/{a,b}\ncd ${name}/\ncd ..\n`), fence('text file=README', 'hi\n')],
  fence('text file=README', 'ho\n'),
  [fence('sh', `cd ${name}/a\necho 'b();' > b.js\ncd ../..\n`), fence(`js file=${name}/a.js`, 'a();\n')],
];
test(
  'mkdir and cd follow a folder that only a later step fills',
  becomes,
  folders('src'),
  (text) => text,
  folders('lib'),
  { rename: swap('src/', 'lib/') },
);

test('after a formatter, blocks show only lines that a commit has', async (t) => {
  const js = (info, text) => fence(`js file=a.js ${info}`.trim(), text);
  const steps = [
    js(
      '{7}',
      "import a from 'a'\n\nclass Shop {\n    open() {\n        start('now')\n        const id = uid()\n        const note = { id, text: 'a rather long text', author: 'somebody else' }\n        save(note)\n    }\n\n    close() {\n        stop()\n    }\n}\n",
    ),
    [
      js('ins={2}', "import a from 'a'\nimport log from 'log'\n"),
      js('excerpt', "close() {\n    log('closing the shop for the night', new Date(), this.owner)\n    stop()\n}\n"),
    ],
    [
      fence('diff file=a.js', "         save(note)\n+        notify('saved')\n     }\n"),
      js(
        '',
        "// ...\nclass Shop {\n    // ...\n    close() {\n        // ...\n        stop()\n        lock('door') // [!code ++]\n    }\n}\n",
      ),
      js('show', 'const id = uid()\n// ...\nsave(note)\n'),
    ],
    [
      js('append', '\nexport default Shop\n'),
      fence('diff file=a.js', "-start('now')\n+start('soon')\n const id = uid()\n"),
    ],
  ];
  const formatted = [];
  const guide = await synced(t, steps, async (text) => {
    formatted.push(await format(text, { parser: 'babel', printWidth: 50 }));
    return formatted.at(-1);
  });
  const known = new Set(formatted.flatMap((text) => text.split('\n').map((line) => line.trim())));
  const shown = [...guide.matchAll(/^```.+\n([^]*?)^```$/gm)].map(([, body]) => body);
  const lines = shown.flatMap((body) => body.split('\n').map((line) => line.replace(/^[-+]|\/\/ .*/g, '').trim()));
  t.deepEqual(
    lines.filter((line) => !known.has(line)),
    [],
  );
  t.is(shown.length, steps.flat().length);
  t.regex(guide, /file=a\.js \{7-11\}/);
  t.is(shown[1], 'import a from "a";\nimport log from "log";\n');
  t.regex(shown[2], /^close\(\) \{\n {2}log\(\n/);
  t.regex(shown[4], /^class Shop \{\n {2}\/\/ \.\.\.\n {2}close\(\) \{\n {4}\/\/ \.\.\.\n/m);
  t.is(shown[5], 'const id = uid();\n// ...\nsave(note);\n');
});
