// What counts as a comment, a style or a meaning depends on the file's language.
import test from 'ava';
import { linkedFiles, linksOf, messagesOf, restyled, swap } from '../support/linked.js';

const PAGES = 'def pages(items, size):\n    count = len(items)\n    print("pages needed", count)\n    return count\n';
const JOB = 'jobs:\n  test:\n    steps:\n      - run: npm ci\n      - run: npm run build\n';
const QUERY =
  'function users(db) {\n  const rows = db.query(`\n    SELECT id, name\n    LIMIT 10\n  `);\n  log("found", rows);\n}\n';
const FIND =
  "def find(cursor, name):\n    cursor.execute('select id from users', (name))\n    return cursor.fetchone()\n";
const SUM = 'func Sum(all []int) int {\n\tboth := append(base, all)\n\treturn total(both)\n}\n';
const RULES = 'rule first_pass\n  match every line\n  keep the header\nend\n';

for (const [name, path, file, block, from, to] of [
  [
    "Python's //",
    'a.py',
    PAGES,
    swap(PAGES, '(items)', '(items)  # new'),
    '    print',
    '    half = count // 2\n    print',
  ],
  [
    '-- in YAML',
    'a.yaml',
    JOB,
    swap(JOB, 'ci', 'ci  # new'),
    '      - run: npm run',
    '      - run: npm test -- --all\n      - run: npm run',
  ],
  [
    'a body that is a docstring',
    'a.py',
    PAGES,
    swap(PAGES, '(items)', '(items)  # new'),
    '    print',
    '    class Odd:\n        """Is odd."""\n    print',
  ],
  [
    'a line in a template literal',
    'a.js',
    QUERY,
    QUERY.replaceAll(';', '').replaceAll('"', "'"),
    '    LIMIT',
    "    WHERE state = 'on'\n    LIMIT",
  ],
  ['dots that are code in Go', 'a.go', SUM, SUM, 'base, all)', 'base, all...)'],
  ['dots that are code in Python', 'a.py', PAGES, PAGES, 'len(items)', 'len(items[..., 0])'],
  ["a tuple's comma", 'a.py', FIND, FIND.replaceAll("'", '"'), '(name))', '(name,))'],
  ['what looks like a comment in an unknown language', 'a.rules', RULES, RULES, '  keep', '  # skip // this\n  keep'],
]) {
  test(`build carries ${name} whole`, async (t) => {
    const desk = await linkedFiles(t, { [path]: file }, [[path.slice(2), block]]);
    desk.edit(from, to);
    t.deepEqual((await desk.build()).warnings, []);
    t.is(desk.files()[path], swap(file, from, to));
  });
}

const LOOP =
  'def count_low(shelves):\n    low = 0\n    for shelf in shelves:\n        low += shelf.is_low\n    return low\n';
const SERVICE = 'service:\n  name: pantry\n  limits:\n    memory: 256\n    workers: 4\n  restart: always\n';

for (const [path, file, from, to] of [
  ['a.py', LOOP, '    return', '        return'],
  ['a.yaml', SERVICE, '    workers', '  workers'],
]) {
  test(`a line that is nested otherwise differs from ${path}, and --strict corrects it`, async (t) => {
    const desk = await linkedFiles(t, { [path]: file }, [[path.slice(2), swap(file, from, to)]]);
    t.deepEqual(linksOf(await desk.link()), [`differs ${path} 1`]);
    t.true((await desk.sync({ strict: true })).ok);
    t.true(desk.guide.includes(file));
  });

  test(`a wider indentation is no difference from ${path}`, async (t) => {
    const desk = await linkedFiles(t, { [path]: file }, [[path.slice(2), restyled(file)]]);
    t.deepEqual(linksOf(await desk.link()), [`same ${path} 1`]);
  });
}

test('a flush-left block moves right when the repo takes a line out of its loop', async (t) => {
  const body = ['total = row.price * row.count', 'print("row total", total)', 'flush_output(rows, force=True)'];
  const file = `def report(rows):\n    for row in rows:\n${body.map((line) => `        ${line}\n`).join('')}    return rows\n`;
  const desk = await linkedFiles(t, { 'a.py': file }, [['python', `${body.join('\n')}\n`]]);
  desk.amend(1, 'a.py', '        flush', '    flush');
  t.false((await desk.check()).ok);
  await desk.sync();
  t.true(desk.guide.includes(`\n    ${body[0]}\n    ${body[1]}\n${body[2]}\n`));
});

test('a rename leaves the quotes of its line as they were', async (t) => {
  const file = `function greet(user) {\n  say('hello', user);\n  say('again', user);\n  note("done", user);\n}\n`;
  const desk = await linkedFiles(t, { 'a.js': file }, [['js', file.replaceAll("'", '"')]]);
  desk.edit('note(', 'record(');
  await desk.build();
  t.is(desk.files()['a.js'], swap(file, 'note(', 'record('));
});

test('a comment that is not carried is named, where the block has comments of its own', async (t) => {
  const desk = await linkedFiles(t, { 'a.py': PAGES }, [['python', swap(PAGES, '(items)', '(items)  # new')]]);
  desk.edit('    return', '    # Readers, look here.\n    return');
  t.regex(messagesOf((await desk.build()).warnings), /^5: a comment stays in this block/);
  t.is(desk.files()['a.py'], PAGES);
});

for (const [line, expected] of [
  ['[1, 2].forEach(visit);', ';[1, 2].forEach(visit)'],
  ['while (seen.pop());', 'while (seen.pop());'],
  ['for (let i = 0; i < 3; i++) visit(i);', 'for (let i = 0; i < 3; i++) visit(i)'],
]) {
  test(`a block with no semicolons gets ${line} with the same meaning`, async (t) => {
    const file = 'function go(items) {\n  const seen = items.slice();\n  report(seen);\n  return seen;\n}\n';
    const desk = await linkedFiles(t, { 'a.js': file }, [['js', file.replaceAll(';', '')]]);
    desk.amend(1, 'a.js', '  report', `  ${line}\n  report`);
    await desk.sync();
    t.true(desk.guide.includes(`slice()\n  ${expected}\n  report`));
  });
}
