// Names that are easy to miss: each is read or reported, and sync keeps its spelling.
import test from 'ava';
import { Desk } from '../support/desk.js';
import { fence, listing, marker } from '../support/markdown.js';
import { blocksIn, lines, read } from '../support/reading.js';

const block = (info, body = 'x') => fence(info, lines(body));
const said = (notices) => notices.map(({ message, hint }) => `${message} ${hint}`).join('\n');

async function built(t, guide, config = {}) {
  const desk = new Desk(t);
  desk.guide = guide;
  desk.config = config;
  return { desk, warnings: said((await desk.build()).warnings) };
}

async function amend(t, desk, script) {
  desk.bash(`${script} && git add -A && git commit -q --amend --no-edit`);
  await desk.sync();
  t.deepEqual((await desk.check()).findings, []);
}

const SPELLINGS = {
  Gatsby: (path, body) => block(`js:title=${path}`, body),
  'Gatsby with highlights': (path, body) => block(`js:title=${path}{1}`, body),
  'Gatsby with highlights first': (path, body) => block(`js{1}:title=${path}`, body),
  'path in parentheses': (path, body) => block(`js(path="${path}")`, body),
  'a bare path in parentheses': (path, body) => block(`js (path=${path})`, body),
  'an unclosed quote': (path, body) => block(`js title="${path} {1}`, body),
  'a comment with "in"': (path, body) => block('js', `// in ${path}||${body}`),
  'a sentence': (path, body) => `That was easy. Now create\n\`${path}\` with this:\n\n${block('js', body)}`,
  Hugo: (path, body) => lines(`\`${path}\`:||{{< highlight js >}}|${body}|{{</ highlight >}}|`),
  Jekyll: (path, body) => lines(`**${path}**|{% highlight js %}|${body}|{% endhighlight %}|`),
};

for (const [name, spell] of Object.entries(SPELLINGS)) {
  test(`${name}: the block is read, and follows an edit and a rename`, async (t) => {
    const body = 'one();|two();|three();|four();';
    const { desk } = await built(t, spell('src/a.js', body) + marker('One'));
    t.is(desk.read('repo/src/a.js'), lines(body));
    await amend(t, desk, 'echo "five();" >> src/a.js && git mv src/a.js src/b.js');
    // A sentence is prose, so it stays, and the block names the new path.
    const expected =
      name === 'a sentence'
        ? spell('src/a.js', `${body}|five();`).replace('```js', '$& file="src/b.js" weak-names')
        : spell('src/b.js', `${body}|five();`);
    t.is(desk.guide, expected + marker('One'));
  });

  test(`${name}: sync adds files, and text that needs an attribute`, async (t) => {
    const { desk } = await built(
      t,
      spell('src/a.js', 'one();') + marker('One') + spell('src/b.js', 'b();') + marker('Two'),
    );
    await amend(t, desk, 'echo "new();" | tee a.js src/a2.js src/c.js && printf "b();\\n// ..." > src/b.js');
    t.true(desk.guide.startsWith(spell('src/a.js', 'one();')));
  });
}

test('a new block is named as the others are', async (t) => {
  for (const name of ['Gatsby', 'path in parentheses', 'a comment with "in"']) {
    const { desk } = await built(t, SPELLINGS[name]('a.js', 'one();') + marker('One'));
    await amend(t, desk, 'echo "two();" > b.js');
    t.true(desk.guide.includes(SPELLINGS[name]('b.js', 'two();')), desk.guide);
  }
});

test('a shortcode in a comment or a fence is not read', (t) => {
  const shortcode = '`a.js`:||{{< highlight js >}}|x|{{< /highlight >}}';
  t.deepEqual(blocksIn(lines(`<!--|${shortcode}|-->|`) + block('md', shortcode)), []);
});

for (const [sentence, language] of [
  ['For example, you could add this to `a.js`:', 'js'],
  ['Append the following to `a.js`:', 'js'],
  ['Add this to `a.js` or `b.js`:', 'js'],
  ['Add a call of the function from `a.js`:', 'js'],
  ['Create `a.js`. Other projects do this:', 'js'],
  ['Save `a.js`, and you see:', 'text'],
  ['Update `a.js` and its styles:', 'css'],
  ['Add `a.js`:\n\n## Next', 'js'],
]) {
  test(`no file is named by: ${sentence}`, (t) => t.deepEqual(blocksIn(`${sentence}\n\n${block(language)}`), []));
}

test('beside captions, a sentence counts only with weakNames', (t) => {
  const guide = `**a.js**\n\n${block('js')}Add to \`b.js\`:\n\n${block('js')}`;
  t.deepEqual(blocksIn(guide), ['a.js: x']);
  t.deepEqual(blocksIn(guide, 'guide.md', { weakNames: true }), ['a.js: x', 'b.js: x']);
});

test('a base name in a sentence means the one file that has it', async (t) => {
  const change = `Change \`a.js\`:\n\n${block('js', 'two();')}${marker('Two')}`;
  const first = listing('src/a.js', 'one();\n') + marker('One');
  const { desk } = await built(t, first + change, { weakNames: true });
  t.is(desk.bash('git grep two'), 'src/a.js:two();\n');
  await amend(t, desk, 'echo "three();" > src/a.js');
  t.is(desk.guide, first + change.replace('two', 'three'));
  await t.throwsAsync(built(t, listing('lib/a.js', 'x\n') + first + change, { weakNames: true }), {
    message: /may be lib\/a.js or src\/a.js/,
  });
});

test('a pattern wins over a title, and is looked for in the prose', (t) => {
  const rules = { filePatterns: ['title="@/(\\S+)"', 'title="app/(\\S+)"', 'called (\\S+\\.js)'] };
  const guide = `${block('js title="app/a.js"')}One is called b.js\n\nIt has:\n\n${block('js')}${block('js')}`;
  t.deepEqual(blocksIn(`${guide}It is called c.js\n${block('js file=d.js')}`, 'guide.md', rules), [
    'a.js: x',
    'b.js: x',
    'd.js: x',
  ]);
});

test('pathPrefix is put before titles, and sync leaves it out', async (t) => {
  const guide =
    block('js title="a.js"', 'one();|two();') + block('js title="src/b.js"', 'b();') + listing('c.txt', 'c\n');
  const { desk } = await built(t, guide + block('js title="d.js"', 'd();') + marker('One'), { pathPrefix: './src/' });
  t.is(desk.bash('git ls-files'), lines('c.txt|src/a.js|src/b.js|src/d.js'));
  await amend(t, desk, 'git mv src/a.js src/e.js && git mv src/d.js d.js && echo "f();" > src/f.js');
  for (const name of ['title="e.js"', 'title="src/b.js"', 'file="d.js"', 'title="f.js"'])
    t.true(desk.guide.includes(name), name);
});

test('a path that seems to mean an existing file is reported', async (t) => {
  const after = async (info, config) =>
    (await built(t, listing('src/x/a.js', 'x\n') + listing('b.js', 'x\n') + block(info) + marker('One'), config))
      .warnings;
  t.regex(await after('js title=x/a.js'), /set "pathPrefix" to "src"/);
  t.regex(await after('js title=src/x/A.js'), /differs from src\/x\/a.js only in letter case/);
  t.regex(await after('js title=Src/c.js'), /differs from src only/);
  t.regex(await after('js title=b.js', { pathPrefix: 'src' }), /though b.js exists/);
  t.is(await after('js file=x/a.js'), '');
  t.regex((await t.throwsAsync(after('js title=x/a.js excerpt'))).hint, /pathPrefix/);
});

for (const [info, expected] of [
  ['js titel="a.js"', /Did you mean title=/],
  ['js file-name=a.js', /Did you mean filename=/],
  ['js:name=src/a.js', /"name" names no file/],
  ['js src/a.js', /not written to src\/a.js/],
  ['js title: a.js', /not written to a.js/],
  ['js title="a.js', /never closed/],
  ['sh {"cwd":"web"}', /not in web/],
  ['sh { cwd=web }', /not in web/],
  ['sh {"cwd":"."}', /^$/],
  ['{.js .numberLines}', /^$/],
  ['js link="https://example.com/a.js"', /^$/],
  ['js titel="a.js" skip', /^$/],
]) {
  test(`the warning for ${info}`, (t) => t.regex(said(read(block(info)).warnings), expected));
}

const HISTORIES = {
  'a step is inserted':
    'git reset -q --hard @~2 && echo x > x.js && git add . && git commit -qm X && git cherry-pick ORIG_HEAD~ ORIG_HEAD',
  'steps are swapped': 'git reset -q --hard @~2 && git cherry-pick ORIG_HEAD ORIG_HEAD~',
  'a step is dropped': 'git rebase -q --onto @~2 @~',
  'a file moves to an earlier step':
    'git reset -q @~2 && git add b.js c.js && git commit -qm Two && git add . && git commit -qm Three',
  'a file moves to a later step':
    'git reset -q @~2 && git add e.js && git commit -qm Two && git add . && git commit -qm Three',
  'a file is added': 'echo x | tee 0.js cc.js && git add . && git commit -q --amend --no-edit',
};

for (const [name, script] of Object.entries(HISTORIES)) {
  test(`sentences and callouts stay with their blocks when ${name}`, async (t) => {
    const part = (file) => `Create \`${file}.js\`:\n\n${block('js', `${file}(); // <1>`)}1. About ${file}.\n\n`;
    const step = (title, ...files) => `## ${title}\n\n${files.map(part).join('')}${marker(title)}`;
    const { desk } = await built(t, step('One', 'a') + step('Two', 'b', 'e') + step('Three', 'c', 'd'));
    desk.bash(script);
    await desk.sync();
    t.deepEqual((await desk.check()).findings, []);
    t.true(desk.guide.includes(part('a')));
  });
}

test('a sentence names a literal block only where it ends in the path', (t) => {
  const guide = (sentence, body) => `${sentence}::\n\n   ${body}\n`;
  for (const sentence of [
    'Create ``a.py``',
    'Put this in ``a.py``',
    'Edit ``a.py`` so that it looks like this',
    'In ``a.py``',
  ])
    t.deepEqual(blocksIn(guide(sentence, 'x = 1'), 'guide.rst'), ['a.py: x = 1'], sentence);
  for (const [sentence, body] of [
    ['Save ``a.py`` and reload the page', 'Hello'],
    ['Start the server in ``a.py``', 'flask run'],
    ['Open ``a.py``', 'vim a.py'],
  ]) {
    const { elements, warnings } = read(guide(sentence, body), 'guide.rst');
    t.deepEqual(elements, []);
    t.regex(said(warnings), /names a\.py, but this block is not written to it/);
  }
  t.deepEqual(blocksIn(guide('Open ``a.py``', '>>> import a'), 'guide.rst'), []);
  t.deepEqual(blocksIn(`.. highlight:: none\n\n${guide('Create ``a.py``', 'x')}`, 'guide.rst'), []);
});
