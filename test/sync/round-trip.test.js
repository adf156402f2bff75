import test from 'ava';
import fc from 'fast-check';
import { Desk } from '../support/desk.js';
import { EVERY_FORMAT } from '../support/formats.js';
import { setHistory } from '../support/history.js';

const TRAPS = [
  '```',
  '````js title="x"',
  '~~~',
  '</javascript>',
  '</plain>',
  '</text>',
  '<text>',
  '</diff>',
  '</shell>',
  '<html>',
  '-->',
  '<!-- repo-builder: skip -->',
  'GIT: git commit -m no',
  '`GIT: git commit -m no`',
  'NOTE: *GIT*: git commit -m no',
  '$ rm -r .',
  '# filename=other',
  '// src/other.js',
  '// ...',
  '...',
  'x // [!code --]',
  '// highlight-next-line',
  '<<<<<<< guide',
  '=======',
  '>>>>>>> repo',
  '>>>>>>> repo 1234567',
  '--- a/x',
  '+++ b/x',
  '@@ -1 +1 @@',
  '\\ No newline at end of file',
  '+plus',
  '-minus',
  '',
  '',
  ' ',
  '\tindented',
  '    deep',
  '# Heading',
  'h2. Heading',
  'bc.. block',
  '---',
  '===',
  '> quote',
  '1. item',
  '**a.js**',
  'Filename: a.js',
  `it's "$HOME" \\ \`x\` & <b> @y@ *z*!`,
  '“curly” – é 日本 😀',
  '\uFEFF',
  '\u2028',
  '\u00A0',
  '\x1b[31m',
  '\f',
  'fixup! Step',
  '{/* x */}',
  '<pre>',
  '</pre>',
  '</code></pre>',
  'p. Paragraph',
  '----',
  '....',
  '====',
  '////',
  '== Heading',
  '.Title',
  '[source,js]',
  '[...]',
  'x # <1>',
  'include::other[]',
  '// repo-builder: skip',
  '.. repo-builder: skip',
  '.. code-block:: js',
  ':caption: a.js',
  'so::',
  '{{#include other}}',
  '%41',
];
const NAMES = [
  'a.js',
  'b.txt',
  'src/a.js',
  'src/deep/c.py',
  'src',
  'page.html',
  'run.sh',
  'x.diff',
  'README.md',
  '.gitignore',
  'debug.log',
  'a b',
  '-rf',
  'é/日本',
  `q"uo'te`,
  '$(x)*',
  '[id].js',
  'a\\b',
  'tab\there',
  'new\nline',
  '~',
  ':/x',
  'a--b',
  '<b>',
  '`',
  '%41',
  ' lead',
  'trail ',
  'Terminal',
  '@x@',
  '#',
];

const line = fc.oneof(
  fc.constantFrom(...TRAPS),
  fc.nat(30).map((n) => `line ${n}`),
);
const body = Array.from({ length: 30 }, (_, i) => `stable ${i}`);
const text = fc
  .record({
    lines: fc.array(line, { maxLength: 5 }),
    at: fc.option(fc.nat(30)),
    end: fc.constantFrom('\n', '\n', '\n', '\r\n', '\r'),
    isEnded: fc.constantFrom(true, true, true, false),
  })
  .map(
    ({ lines, at, end, isEnded }) =>
      (at === null ? lines : body.toSpliced(at, 1, ...lines)).join(end) + (isEnded ? end : ''),
  );
const file = fc.oneof(
  { weight: 12, arbitrary: text },
  { weight: 2, arbitrary: text.map((content) => ({ mode: '100755', content })) },
  fc.constantFrom('', '*.log\n', '*\n', 'src/\n', 'a\r\nb\n'),
  fc.uint8Array({ maxLength: 6 }).map((bytes) => ({ mode: '100644', content: bytes })),
  fc.constantFrom('a.js', '../out', '/etc/hosts', '-x', 'src').map((content) => ({ mode: '120000', content })),
  fc.constantFrom('1', '2').map((digit) => ({ mode: '160000', content: digit.repeat(40) })),
);
const name = fc.oneof({ weight: 2, arbitrary: fc.constantFrom(...NAMES.slice(0, 5)) }, fc.constantFrom(...NAMES));
const change = fc.oneof(
  { weight: 4, arbitrary: fc.record({ path: name, file }) },
  fc.record({ path: name }),
  fc.record({ path: name, from: fc.nat() }),
);
const step = fc.record({
  message: fc.array(line, { maxLength: 4 }).map((lines) => lines.join('\n').replace(/\n+$/, '')),
  changes: fc.array(change, { maxLength: 4 }),
  isTagged: fc.boolean(),
});

function historyOf(steps) {
  let files = {};
  return steps.map(({ message, changes, isTagged }, i) => {
    for (const { path, file, from } of changes) {
      const source = Object.keys(files)[from % Object.keys(files).length];
      const content = file ?? files[source];
      const isInTheWay = (other) =>
        other === source || other === path || other.startsWith(`${path}/`) || path.startsWith(`${other}/`);
      files = Object.fromEntries(Object.entries(files).filter(([other]) => !isInTheWay(other)));
      // Git itself refuses a .gitignore that is no file.
      if (content !== undefined && (path !== '.gitignore' || typeof content === 'string')) files[path] = content;
    }
    return { message, files, tags: isTagged ? [`v${i}`] : [] };
  });
}

/** Each trap is a file alone, is put into a file, is context there, and is in a message. Each name is a file. */
const CORPUS = [
  TRAPS.map((trap, i) => ({ path: `traps/${i}.txt`, file: `${trap}\n` })),
  [{ path: 'a.js', file: `${body.join('\n')}\n` }],
  [{ path: 'a.js', file: `${body.toSpliced(15, 0, ...TRAPS).join('\n')}\n` }],
  [{ path: 'a.js', file: `${body.toSpliced(15, 0, ...TRAPS.flatMap((trap, i) => [trap, `line ${i}`])).join('\n')}\n` }],
  NAMES.map((path) => ({ path, file: 'named\n' })),
  NAMES.map((path) => ({ path })),
].map((changes, i) => ({ message: i === 1 ? TRAPS.join('\n') : `Step ${i}`, changes, isTagged: i === 2 }));

async function requireRoundTrip(guideName, steps) {
  const desk = new Desk(undefined, guideName);
  try {
    setHistory(desk, historyOf(steps));
    await desk.sync();
    const [original, rebuilt] = ['repo', await desk.buildAlone()].map((repo) =>
      desk.bash("git log --format='%T %D %B'", repo),
    );
    if (original !== rebuilt) throw new Error(`${original}\n!==\n${rebuilt}\n${desk.guide}`);
    if ((await desk.sync()).written.length > 0) throw new Error('a second sync wrote something');
  } finally {
    desk.remove();
  }
}

// The formats share the runs, and each has its own seed.
const RUNS_IN_ALL = 64;

for (const [i, { guideName }] of EVERY_FORMAT.entries()) {
  test(`the corpus comes back from ${guideName}`, (t) => t.notThrowsAsync(requireRoundTrip(guideName, CORPUS)));

  test(`any history comes back from ${guideName}`, async (t) => {
    const histories = fc.array(step, { minLength: 1, maxLength: 6 });
    await t.notThrowsAsync(
      fc.assert(
        fc.asyncProperty(histories, (steps) => requireRoundTrip(guideName, steps)),
        {
          seed: Number(process.env.SEED ?? 1) + i,
          numRuns: Number(process.env.RUNS ?? Math.ceil(RUNS_IN_ALL / EVERY_FORMAT.length)),
          includeErrorInReport: true,
        },
      ),
    );
  });
}
