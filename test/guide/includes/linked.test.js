// Includes in a linked guide: their numbers follow the code, and what is gone is reported.
import test from 'ava';
import { verify } from '../../../dist/lib/index.js';
import { Desk } from '../../support/desk.js';
import { previewed } from '../../support/preview.js';

const APP = `import os


def first():
    return os.getcwd()


# ANCHOR: two
# tag::two[]
# region two
# --8<-- [start:two]
class Kettle:
    @property
    def level(self):
        text = """
def not_here(): pass
"""
        return measure(
    text)

    def pour(self, cup):
        cup.fill(self.level)
# --8<-- [end:two]
# endregion two
# end::two[]
# ANCHOR_END: two
`;
const GROWN = APP.replace('import os\n', 'import os\nimport re\n').replace(
  '    return os',
  '    print()\n    return os',
);

const fence = (info, ...lines) => ['```' + info, ...lines, '```', ''].join('\n');
const myst = (...options) => fence('{literalinclude} ../repo/app.py', ...options);
const rst = (...options) => ['.. literalinclude:: ../repo/app.py', ...options.map((one) => `   ${one}`), ''].join('\n');
const adoc = (list) => `:code: ../repo\n\n[source,python]\n----\ninclude::{code}/app.py[${list}]\n----\n`;
const book = (rest) => fence('python', `{{#include ../repo/app.py${rest}}}`);

async function linked(t, guide, name = 'guide.md', app = APP) {
  const desk = new Desk(t, name);
  desk.write('repo/app.py', app);
  desk.config = { steps: { folders: '.' } };
  desk.guide = guide;
  desk.linked = await desk.link();
  return desk;
}

async function assertStill(t, desk) {
  const before = desk.snapshot();
  t.like(await desk.check(), { ok: true, warnings: [] });
  await desk.sync();
  await desk.build();
  t.deepEqual(desk.snapshot(), before);
}

const SLIPS = {
  mdBook: [book(':4:5'), book(':5:7')],
  'mdBook, one line': [book(':5'), book(':7')],
  'mdBook, open ends': [book(':4:') + book('::5'), book(':5:') + book('::7')],
  rustdoc: ['4:5', '5:7'].map((range) => fence('rust', `{{#rustdoc_include ../repo/app.py:${range}}}`)),
  MkDocs: ['1:1,4:5', '1:1,5:7'].map((range) => fence('py', `--8<-- "../repo/app.py:${range}"`)),
  'MkDocs, to the end': ['4', '5'].map((range) => fence('py', '--8<--', `../repo/app.py:${range}`, '--8<--')),
  'MkDocs, with highlights': [
    fence('py hl_lines="2" linenums="4"', "--8<-- '../repo/app.py:4:5'"),
    fence('py hl_lines="3" linenums="5"', "--8<-- '../repo/app.py:5:7'"),
  ],
  'an empty fence': ['L4-L5', 'L5-L7'].map((range) => fence(`py file=../repo/app.py#${range}`)),
  VitePress: ['1,4-5', '1,5-7'].map((marks) => `::: code-group\n<<< @/../repo/app.py{${marks} py} [app]\n:::\n`),
  MyST: [
    myst(':lines: 4-5, 21', ':emphasize-lines: 2', ':lineno-start: 4'),
    myst(':lines: 5-7, 23', ':emphasize-lines: 3', ':lineno-start: 5'),
  ],
  'MyST, options between dashes': ['4-5', '5-7'].map((range) => myst('---', `lines: "${range}"`, '---')),
  'MyST, between colons': ['4-5', '5-7'].map((range) => `:::{literalinclude} ../repo/app.py\n:lines: ${range}\n:::\n`),
  'a Python object': [2, 3].map((line) => myst(':pyobject: first', `:emphasize-lines: ${line}`)),
  'lines of a Python object': [2, 3].map((line) => myst(':pyobject: first', `:lines: ${line}`)),
  Sphinx: [rst(':lines: 4-', ':emphasize-lines: 1-2'), rst(':lines: 5-', ':emphasize-lines: 1-3'), 'guide.rst'],
  AsciiDoc: [adoc('lines=4..5;21..-1,indent=0'), adoc('lines=5..7;23..-1,indent=0'), 'guide.adoc'],
  'two in a block, in a list': ['4:5', '5:7'].map((range) =>
    [
      '- Item',
      '',
      '  ```py',
      '  {{#include ../repo/app.py:1}}',
      '  # ...',
      `  {{#include ../repo/app.py:${range}}}`,
      '  ```',
      '',
    ].join('\n'),
  ),
};

for (const [name, [before, after, page]] of Object.entries(SLIPS)) {
  test(`numbers follow their code: ${name}`, async (t) => {
    const desk = await linked(t, before, page);
    t.like(desk.linked.blocks[0], { status: 'same', path: 'app.py', step: 1 });
    await assertStill(t, desk);
    desk.write('repo/app.py', GROWN);
    t.regex((await desk.check()).findings[0].message, /have moved in/);
    t.true((await desk.sync()).ok);
    t.is(desk.guide, after);
    await assertStill(t, desk);
  });
}

const PARTS = {
  'an anchor': [book(':two'), [[9, 25]]],
  'a section': [fence('py', '--8<-- "../repo/app.py:two"'), [[12, 22]]],
  'a region': ['<<< ../repo/app.py#two\n', [[11, 23]]],
  'a tag': [adoc('tag=two'), [[10, 24]], 'guide.adoc'],
  'a method': [myst(':pyobject: Kettle.level'), [[13, 19]]],
  'texts at both ends': [myst(':start-after: start:two', ':end-before: def pour'), [[12, 20]]],
};

for (const [name, [guide, ranges, page]] of Object.entries(PARTS)) {
  test(`${name} picks its lines, and fails check once it is gone`, async (t) => {
    const desk = await linked(t, guide, page);
    t.deepEqual(
      desk.linked.blocks[0].ranges.map(({ firstLine, lastLine }) => [firstLine, lastLine]),
      ranges,
    );
    desk.write('repo/app.py', GROWN);
    t.true((await desk.check()).ok);
    desk.write('repo/app.py', APP.replace(/two|level/g, 'other'));
    t.regex((await desk.check()).findings[0].message, /(two|level)" is not in \.\.\/repo\/app\.py/);
    t.false((await desk.sync()).ok);
    t.is(desk.guide, guide);
    t.false((await desk.check()).ok);
  });
}

test('a missing file fails check at the line of its include', async (t) => {
  const desk = await linked(t, `Text\n\n${book('')}`);
  desk.bash('mv app.py moved.py');
  t.like((await desk.check()).findings, [{ place: { file: 'guide.md', line: 4 } }]);
});

const LOSSES = {
  'deleted code': [APP, ':4:5', APP.replace('def first():\n    return os.getcwd()\n', '')],
  'deleted code that has a copy': [
    'open(door)\nlog(state)\nshut(door)\n\nboil(water)\npour(tea)\nlog(state)\nsip(tea)\nrinse(cup)\n',
    ':2',
    'boil(water)\npour(tea)\nlog(state)\nsip(tea)\nrinse(cup)\n',
  ],
  'deleted code that is like its neighbour': [
    'def a():\n    return 1\n\ndef b():\n    return 2\n',
    ':1:2',
    'def b():\n    return 2\n',
  ],
};

for (const [name, [before, range, after]] of Object.entries(LOSSES)) {
  test(`sync does not guess: ${name}`, async (t) => {
    const desk = await linked(t, book(range), 'guide.md', before);
    desk.write('repo/app.py', after);
    t.regex((await desk.sync()).unresolved[0].message, /is gone from/);
    t.is(desk.guide, book(range));
    t.false((await desk.check()).ok);
  });
}

test('ranges that the author has corrected stay, even where one takes the numbers of another', async (t) => {
  const desk = await linked(t, book(':1') + book(':4'));
  desk.write('repo/app.py', `# one\n# two\n# three\n${APP}`);
  desk.guide = book(':4') + book(':7:8');
  t.true((await desk.check()).ok);
  await desk.sync();
  t.is(desk.guide, book(':4') + book(':7:8'));
  desk.write('repo/app.py', APP);
  await desk.sync();
  t.is(desk.guide, book(':1') + book(':4:5'));
});

test('a lock that knows no includes opens, and sync adds them', async (t) => {
  const desk = await linked(t, book(':4:5'));
  desk.write(
    'book/guide.md.lock',
    JSON.stringify({ ...JSON.parse(desk.read('book/guide.md.lock')), includes: undefined }),
  );
  const { ok, warnings } = await desk.check();
  t.true(ok);
  t.regex(warnings[0].message, /not in the lock yet/);
  await desk.sync();
  await assertStill(t, desk);
});

test('check --staged reads the staged version of an included file', async (t) => {
  const desk = await linked(t, book(':4:5'));
  desk.bash('git init -q && git add -A', '.');
  desk.write('repo/app.py', GROWN);
  t.true((await desk.check({ staged: true })).ok);
  desk.bash('git add -A', '.');
  desk.write('repo/app.py', APP);
  t.false((await desk.check({ staged: true })).ok);
});

test('the preview shows the included lines', async (t) => {
  const desk = await linked(t, myst(':lines: 4-5'));
  t.regex(JSON.stringify((await previewed(desk)).steps), /From app\.py.*getcwd/);
});

test("with no lock, a guide that includes the repo's own files is led to link", async (t) => {
  const desk = new Desk(t);
  desk.write('repo/app.py', APP);
  desk.write('repo/other.py', 'other()\n');
  desk.bash('git init -q && git add -A && git commit -qm All');
  desk.guide = `## First\n\n${book(':4:5')}`;
  t.regex((await t.throwsAsync(desk.sync())).hint, /repo-builder link/);
});

test('verify places each step at the block that includes its file, and follows a mark on that block', async (t) => {
  const desk = new Desk(t, 'guide.md');
  desk.write('repo/one/app.py', 'print(1)\n');
  desk.write('repo/two/app.py', 'print(2)\n');
  desk.config = { steps: { folders: ['one', 'two'] } };
  const shown = (folder) => fence('python', `{{#include ../repo/${folder}/app.py}}`);
  desk.guide = ['# Book\n', shown('one'), '<!-- repo-builder: verify=fails -->', shown('two')].join('\n');
  await desk.link();
  const { steps, warnings } = await verify(desk.options({ run: 'grep -q 1 app.py' }));
  t.deepEqual(warnings, []);
  t.deepEqual(
    steps.map(({ place, outcome }) => [place.line, outcome]),
    [
      [3, 'passed'],
      [8, 'failed as expected'],
    ],
  );
});
