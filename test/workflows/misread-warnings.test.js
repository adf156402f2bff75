import test from 'ava';
import { Desk } from '../support/desk.js';
import { listing, marker, session } from '../support/markdown.js';
import { applied, lines, read } from '../support/reading.js';

const fence = (info, ...body) => `\`\`\`${info}\n${body.join('\n')}\n\`\`\`\n\n`;
const told = ({ warnings }) => warnings.map(({ place, message }) => `${place.line}: ${message}`);
const cli = (desk, ...more) => desk.cli(['build', 'guide.md', '--repo', '../repo', ...more]);

function built(t, guide, options) {
  const desk = new Desk(t);
  desk.guide = guide + marker('One');
  return desk.build(options);
}

test('a comment that names a second file in a block is warned of', (t) => {
  const body = ['// in src/lib.rs', 'mod gdt;', '', '// in src/gdt.rs', 'fn init() {}'];
  t.deepEqual(told(read(fence('rust', ...body))), [
    '5: this comment names src/gdt.rs, but the whole block goes into src/lib.rs',
  ]);
  t.deepEqual(told(read(fence('rust whole', ...body))), []);
  t.deepEqual(told(read(fence('rust', ...body).replace('gdt.rs', 'lib.rs'))), []);
});

test("a diff's signs in a listing are warned of, and lists and operators are not", (t) => {
  const warning = (path, old, body) => applied(path, lines(old), lines(body)).warning?.message;
  t.regex(warning('a.c', 'f() {|  b();|}', 'f() {|- b();|+ c();|}'), /"- b\(\);" is written to a.c with its sign/);
  t.regex(warning('a.c', 'f() {|  b();|}', 'f() {|  b();|+ c();|}'), /"\+ c\(\);"/);
  t.regex(warning('a.txt', 'a|b', 'a|-b|+c'), /"-b"/);
  t.is(warning('a.md', 'a|b', 'a|b|- b'), undefined);
  t.is(warning('a.yml', 'a:', 'a:|- b'), undefined);
  t.is(warning('a.c', 'x = a', 'x = a|  + b;|++x;'), undefined);
});

test('a new source file that starts indented is warned of', (t) => {
  t.regex(applied('index.html', undefined, '  <meta/>\n').warning.message, /starts indented/);
  t.is(applied('index.html', undefined, '  <meta/>\n', 'html whole').warning, undefined);
  t.is(applied('LICENSE', undefined, '    Terms\n').warning, undefined);
});

test('a path that narrowly misses a file is warned of', async (t) => {
  const paths = ['title="src/Form.js"', 'title="src/Form"', 'title="src/Form.jss"', 'file=src/Form.js:1-2'];
  t.deepEqual(told(await built(t, paths.map((path) => fence(`js ${path}`, 'a();')).join(''))), [
    '5: there is no src/Form yet, but there is src/Form.js',
    '9: there is no src/Form.jss yet, but there is src/Form.js',
    '13: the line numbers are read as part of the name, so this block makes a file called src/Form.js:1-2',
  ]);
  t.deepEqual(told(await built(t, fence('rust', '// in src/a.rs', 'a();') + fence('rust', '// in/src/a.rs', 'b();'))), [
    '6: there is no in/src/a.rs yet, but there is src/a.rs',
  ]);
  t.notRegex(read(fence('js title="a.js:10-12"', 'a();')).warnings[0].hint, /Did you mean/);
});

test('"*" warns of skipping commands that edit, unpack or download files', async (t) => {
  const writing = ['sed -i s/a/b/ a', 'perl -pi -e s/a/b/ a', 'tar xzf a.tgz', 'curl -sLo b example.invalid'];
  const guide = session(...writing, 'sed -n 1p a', 'tar tf a.tgz', 'curl -i example.invalid') + listing('a', 'a\n');
  const { warnings } = await built(t, guide, { skip: ['*'] });
  t.deepEqual(
    warnings.map(({ place }) => place.line),
    [2, 3, 4, 5],
  );
});

test('a block under a sentence that names a plain file is warned of', (t) => {
  const guide = read(
    `Create \`.gitignore\`:\n${fence('', 'dist')}Create \`.env\` with:\n${fence('bash', 'PORT=1')}` +
      `Create \`.env\`:\n${fence('bash', 'touch .env')}Add the class \`.wide\`:\n${fence('', 'wide')}`,
  );
  t.deepEqual(told(guide), [
    '2: the sentence above names .gitignore, but this block is not written to it',
    '7: the sentence above names .env, but this block is not written to it',
  ]);
  t.like(guide.readings[0], { reading: 'unread', path: '.gitignore' });
});

test('steps that an extended Textile block takes in are warned of', (t) => {
  const step = '<js filename="a.js">\na();\n</js>\n\n';
  for (const end of ['', 'h2. Next\n'])
    t.deepEqual(told(read(`bc.. x\n\n${step}${end}`, 'g.textile')), [
      '3: this line is inside the bc.. block of line 1, so it is not read',
    ]);
  t.deepEqual(told(read(`bc.. x\n\n${step}p. Text\n`, 'g.textile')), []);
  t.deepEqual(told(read(`bc.. x\n\np. Text\n\n${step}`, 'g.textile')), []);
});

test('a failed build accounts for its blocks, and a guide without names is told of link', (t) => {
  const desk = new Desk(t);
  desk.guide = fence('c', 'a();') + fence('c', 'b();');
  const { stdout, stderr } = cli(desk, '--json');
  t.regex(stderr, /no steps: .*2 code blocks name no file\n.*repo-builder link/);
  t.regex(stderr, /\nBlocks: 0 files, 0 command blocks, 2 illustrations, 0 that looked named but were not read\.\n$/);
  t.like(JSON.parse(stdout).error.blocks, [{ reading: 'illustration' }, { reading: 'illustration' }]);
});

test("putting the guide's author back is warned of, and following an edit of the guide is not", async (t) => {
  const desk = new Desk(t);
  desk.guide = listing('a', 'a\n') + session('git add -A', 'git commit --author="Bo <bo@example.com>" -m One');
  await desk.build();
  desk.guide = desk.guide.replace('Bo <', 'Di <');
  t.deepEqual(told(await desk.build()), []);
  desk.bash('git commit -q --amend --no-edit --author="Cy <cy@example.com>"');
  t.regex(told(await desk.build()).join(), /^\d+: the commit "One" has the author Cy <cy@example.com> in the repo/);
  t.deepEqual(told(await desk.build()), []);
});

test('sync writes such files so that they get no warning', async (t) => {
  const desk = new Desk(t);
  desk.guide = fence('js', '// src/a.js', 'a();') + marker('One') + fence('js', '// src/b.js', 'b();') + marker('Two');
  await desk.build();
  desk.bash(String.raw`
    printf 'b();\n\n// src/z.js\nz();\n' > src/b.js && git commit -qa --amend --no-edit
    printf 'a();\n+ b;\n' > src/a.js; printf '  c();\n' > src/c.js; printf 'd();\n\n// src/e.js\ne();\n' > src/d.js
    echo x > src/a; echo x > src/a.js:1; git add -A; git commit -qm Three`);
  await desk.sync();
  t.deepEqual(told(await desk.build()), []);
});
