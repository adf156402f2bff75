// What sync makes of a page after a change to the repo. Where docutils is there, it must find no fault in the result.
import test from 'ava';
import { Refusal } from '../../../dist/lib/index.js';
import { applyEdits } from '../../../dist/lib/editing/apply-edits.js';
import { Desk } from '../../support/desk.js';
import { docutilsViews, usesDocutils } from '../../support/docutils.js';
import { setHistory } from '../../support/history.js';
import { LinkedDesk, SHOP, TAX, TOTAL } from '../../support/linked.js';
import { read } from '../../support/reading.js';
import { VerifyDesk } from '../../support/verifying.js';

const page = (...parts) => `${parts.join('\n\n')}\n`;
const indent = (text) => text.replace(/^(?=.)/gm, '   ');
const code = (path, body, options = '') => `.. code-block:: text\n${indent(`:caption: ${path}${options}\n\n${body}`)}`;
const shell = (...commands) => `.. code-block:: console\n\n${indent(commands.map((text) => `$ ${text}`).join('\n'))}`;
const commit = (message) => `.. GIT: git add -A && git commit -m "${message}"`;
const plain = (path, body, flags = '') =>
  `**${path}**\n\n.. repo-builder: file="${path}"${flags}\n\n.. code-block:: ${path.endsWith('.py') ? 'python' : 'text'}\n\n${indent(body)}`;
const one = (files) => [{ message: 'One', files }];
const END = '.. repo-builder: end';

function assertSound(t, ...pages) {
  if (usesDocutils)
    t.deepEqual(
      docutilsViews(pages).flatMap(({ problems }) => problems),
      [],
    );
}

async function built(t, guide) {
  const desk = new Desk(t, 'guide.rst');
  desk.guide = guide;
  await desk.build();
  return desk;
}

// A row has the page, the new history, and the page after a sync.
// prettier-ignore
const CHANGES = {
  'blank lines at the edges get an end comment': [
    page(code('a.txt', 'a'), commit('One')), one({ 'a.txt': '\na\n\n' }), page(code('a.txt', '\na\n'), END, commit('One'))],
  'an end comment stays once it is not needed': [
    page(code('a.txt', 'a\n'), END, commit('One')), one({ 'a.txt': 'a\n' }), page(code('a.txt', 'a'), END, commit('One'))],
  'new flags share one comment': [
    page(`#. ${indent(code('a.txt', 'a\nb')).trim()}`, commit('One')), one({ 'a.txt': 'a\r\nb' }),
    page('#. .. repo-builder: crlf no-final-newline', indent(code('a.txt', 'a\nb')), commit('One'))],
  'a comment goes with its last flag': [
    page('.. repo-builder: no-final-newline', code('a.txt', 'a'), commit('One')), one({ 'a.txt': 'a\n' }), page(code('a.txt', 'a'), commit('One'))],
  'code that is all indented gets an option to measure from': [
    page('.. repo-builder: file=a.txt', '.. code:: text', '   a', commit('One')), one({ 'a.txt': '  a\n' }),
    page('.. repo-builder: file=a.txt', '.. code:: text\n   :class: indented', '     a', commit('One'))],
  'emphasis follows its line': [
    page(code('a.txt', 'a\nb', '\n:emphasize-lines: 2'), commit('One')), one({ 'a.txt': 'new\na\nb\n' }),
    page(code('a.txt', 'new\na\nb', '\n:emphasize-lines: 3'), commit('One'))],
  'emphasis goes with its line': [
    page(code('a.txt', 'a\nb', '\n:emphasize-lines: 2\n:linenos:'), commit('One')), one({ 'a.txt': 'a\n' }),
    page(code('a.txt', 'a', '\n:linenos:'), commit('One'))],
  'a rename keeps the backticks': [
    page(code('``a.txt``', 'a'), commit('One')), one({ 'b.txt': 'a\n' }), page(code('``b.txt``', 'a'), commit('One'))],
  'a rename reaches a caption that repeats the comment': [
    page('.. repo-builder: file=run', code('run', 'a'), commit('One')), one({ start: 'a\n' }), page('.. repo-builder: file=start', code('start', 'a'), commit('One'))],
  'a new block splits a shell block': [
    page(code('a.txt', 'a'), shell('git add -A', 'git commit -m One', 'mv a.txt c.txt', 'git add -A', 'git commit -m Two')),
    [...one({ 'a.txt': 'a\n' }), { message: 'Two', files: { 'c.txt': 'a\n', 'b.txt': 'b\n' } }],
    page(code('a.txt', 'a'), shell('git add -A', 'git commit -m One', 'mv a.txt c.txt'), code('b.txt', 'b'), shell('git add -A', 'git commit -m Two'))],
  'a new block splits a literal block': [
    page('Run::', '   $ touch a.txt\n   $ git add -A\n   $ git commit -m One'), one({ 'a.txt': '', 'b.txt': 'b\n' }),
    page('Run::', '   $ touch a.txt', plain('b.txt', 'b'), '::', '   $ git add -A\n   $ git commit -m One')],
  'a new block keeps out of a hidden one, which stays hidden': [
    page('.. repo-builder: hidden', indent(shell('touch a.txt', 'git add -A', 'git commit -m One'))), one({ 'a.txt': '', 'b.txt': 'b\n' }),
    page('.. repo-builder: hidden', indent(shell('touch a.txt')), plain('b.txt', 'b'), '.. repo-builder: hidden', indent(shell('git add -A', 'git commit -m One')))],
  'a literal block that goes takes its mark along': [
    page(code('a.txt', 'a'), 'Run::', '   $ touch b.txt', commit('One')), one({ 'a.txt': 'a\n' }), page(code('a.txt', 'a'), 'Run:', commit('One'))],
  'indented prose stays prose when the marker above it goes': [
    page(code('a.txt', 'a'), shell('touch b.txt'), '..', '   A quotation.', commit('One')), one({ 'a.txt': 'a\n' }),
    page(code('a.txt', 'a'), '..', '   A quotation.', commit('One'))],
  'a new step has the underline of its level': [
    page('####\nBook\n####', 'One\n~~~', code('a.txt', 'a'), commit('One')), [...one({ 'a.txt': 'a\n' }), { message: 'Second', files: { 'a.txt': 'a\n', 'b.txt': 'b\n' } }],
    page('####\nBook\n####', 'One\n~~~', code('a.txt', 'a'), commit('One'), 'Second\n~~~~~~', code('b.txt', 'b'), commit('Second'))],
  'a new step joins a list that numbers itself': [
    page('#. One', indent(code('a.txt', 'a')), indent(commit('One')), 'The end.'), [...one({ 'a.txt': 'a\n' }), { message: 'Two', files: { 'a.txt': 'a\n', 'b.txt': 'b\n' } }],
    page('#. One', indent(code('a.txt', 'a')), indent(commit('One')), '#. Two', indent(code('b.txt', 'b')), indent(commit('Two')), 'The end.')],
  'a guide of sentences gets no caption': [
    page('Create ``a.py``::', '   a', commit('One')), one({ 'a.py': 'new\n', 'b.py': 'b\n' }),
    page('Create ``a.py``::', '   new', plain('b.py', 'b', ' weak-names'), commit('One'))],
  'a page for Sphinx gets one': [
    page('.. code-block:: text\n   :caption: Output\n\n   ok', shell('touch a.txt'), commit('One')), one({ 'a.txt': '', 'b.txt': 'b\n' }),
    page('.. code-block:: text\n   :caption: Output\n\n   ok', shell('touch a.txt'), code('``b.txt``', 'b'), commit('One'))],
  'a new block copies a bold name': [
    page(plain('a.txt', 'a'), commit('One')), one({ 'a.txt': 'a\n', 'b.txt': 'b\n' }), page(plain('a.txt', 'a'), plain('b.txt', 'b'), commit('One'))],
  'a literal block keeps its name when it needs a comment': [
    page('Create ``a.py``::', '   a', commit('One')), one({ 'a.py': 'a' }),
    page('Create ``a.py``:', '.. repo-builder: no-final-newline', '::', '   a', commit('One'))],
  'an emptied note goes': [
    page(code('a.txt', 'a'), '.. note::\n   :class: wide', indent(shell('touch b.txt')), commit('One')), one({ 'a.txt': 'a\n' }), page(code('a.txt', 'a'), commit('One'))],
  'so does the box around it, at the end of the page': [
    page('One\n===', code('a.txt', 'a'), '.. container::', indent('.. tip::'), indent(indent(code('b.txt', 'b')))), one({ 'a.txt': 'a\n' }), page('One\n===', code('a.txt', 'a'))],
  'an emptied box keeps its title': [
    page(code('a.txt', 'a'), '.. admonition:: Mind', indent(code('b.txt', 'b')), commit('One')), one({ 'a.txt': 'a\n' }),
    page(code('a.txt', 'a'), '.. admonition:: Mind', '   ..', commit('One'))],
  'an emptied note keeps its bullet': [
    page(code('a.txt', 'a'), '-  .. note::', indent(indent(code('b.txt', 'b'))), commit('One')), one({ 'a.txt': 'a\n' }),
    page(code('a.txt', 'a'), '-  .. note::', '      ..', commit('One'))],
  'a note with words of its own stays': [
    page(code('a.txt', 'a'), '.. note:: Mind.', indent(code('b.txt', 'b')), commit('One')), one({ 'a.txt': 'a\n' }), page(code('a.txt', 'a'), '.. note:: Mind.', commit('One'))],
  'a directive in a file may be emptied': [
    page(code('a.txt', '.. note::\n\n   a\n\nb'), commit('One')), one({ 'a.txt': '.. note::\n\na\n\nb\n' }), page(code('a.txt', '.. note::\n\na\n\nb'), commit('One'))],
  'a new block copies a path comment': [
    page('.. code:: python', '   # a.py\n   a', commit('One')), one({ 'a.py': 'a\n', 'b.py': 'b\n' }),
    page('.. code:: python', '   # a.py\n   a', '.. code-block:: python', '   # b.py\n   b', commit('One'))],
};

for (const [title, [before, steps, after]] of Object.entries(CHANGES))
  test(title, async (t) => {
    const desk = await built(t, before);
    setHistory(desk, steps);
    await desk.sync();
    t.is(desk.guide, after);
    t.deepEqual((await desk.check()).findings, []);
    assertSound(t, desk.guide);
  });

test('a new block does not take in the indented prose below it', (t) => {
  const guide = read(page('- An item.', '  Its second paragraph.'), 'guide.rst');
  const inserted = (indentation) => {
    const point = { file: guide.files[0], line: 1, indent: indentation };
    return page(
      applyEdits(guide, [{ kind: 'insert', point, lines: code('a.txt', 'a').split('\n') }])[0].lines.join('\n'),
    );
  };
  t.is(inserted(''), page('- An item.', code('a.txt', 'a'), '..', '  Its second paragraph.'));
  t.notRegex(inserted('  '), /^ *\.\.$/m);
  assertSound(t, inserted(''), inserted('  '));
});

test('a step that moves to another page takes the underline of that page', async (t) => {
  const desk = new Desk(t, 'a.rst');
  const section = (name, rule) => [`${name}\n${rule}`, code(`${name}.txt`, name), commit(name)];
  desk.guide = page('First\n=====', ...section('a', '----'), ...section('b', '----'));
  desk.write('book/b.rst', page('Second\n------', ...section('c', '~~~~'), ...section('d', '~~~~')));
  const options = { guide: ['a.rst', 'b.rst'] };
  await desk.build(options);
  const filesOf = (names) => Object.fromEntries([...names].map((name) => [`${name}.txt`, `${name}\n`]));
  setHistory(
    desk,
    ['b', 'bc', 'bca', 'bcad'].map((names) => ({ message: names.at(-1), files: filesOf(names) })),
  );
  await desk.sync(options);
  t.is(desk.read('book/b.rst'), page('Second\n------', ...['c', 'a', 'd'].flatMap((name) => section(name, '~~~~'))));
  assertSound(t, desk.guide, desk.read('book/b.rst'));
});

test('a conflict stands inside its block, and either side comes out whole', async (t) => {
  const desk = await built(t, page(code('a.txt', 'a\nb'), commit('One')));
  desk.guide = desk.guide.replace('   b', '   mine');
  setHistory(desk, one({ 'a.txt': 'a\ntheirs\n\n' }));
  await desk.sync().catch((error) => t.true(error instanceof Refusal));
  t.regex(desk.guide, /^ {3}<{7} guide\n {3}mine\n {3}={7}\n {3}theirs\n/m);
  assertSound(t, desk.guide);
  await desk.sync({ prefer: 'repo' });
  t.is(desk.guide, page(code('a.txt', 'a\ntheirs\n'), END, commit('One')));
  await desk.assertAgree(t);
});

test('a first sync marks a literal block that no commit has', async (t) => {
  const desk = new Desk(t, 'guide.rst');
  desk.guide = page(code('a.txt', 'a'), 'Try::', '   $ touch b.txt', commit('One'));
  setHistory(desk, one({ 'a.txt': 'a\n' }));
  await desk.sync({ prefer: 'repo' });
  t.is(desk.guide, page(code('a.txt', 'a'), 'Try:', '.. repo-builder: skip', '::', '   $ touch b.txt', commit('One')));
  assertSound(t, desk.guide);
});

test('a linked guide follows the repo in directives and in literal blocks', async (t) => {
  const guide = (total, tax, line) =>
    page(
      `.. code-block:: js\n   :emphasize-lines: ${line}`,
      indent(total.trimEnd()),
      '- Tax::',
      indent(indent(tax.trimEnd())),
    );
  const desk = new LinkedDesk(t, { guide: guide(TOTAL, TAX, 2), steps: SHOP.slice(0, 2), guideName: 'guide.rst' });
  await desk.link();
  desk.amend(1, 'src/cart.js', 'total(items) {\n', 'total(items) {\n  check(items);\n');
  desk.amend(2, 'src/tax.js', 'withTax', 'plusTax');
  await desk.sync();
  t.is(desk.guide, guide(TOTAL.replace('{\n', '{\n  check(items);\n'), TAX.replace('withTax', 'plusTax'), 3));
  assertSound(t, desk.guide);
});

test('the starter guide builds', async (t) => {
  const desk = new Desk(t, 'guide.rst');
  t.is(desk.cli(['init', 'guide.rst', '--repo', '../repo']).status, 0);
  await desk.build();
  t.deepEqual(Object.keys(desk.files()), ['src/hello.js']);
  assertSound(t, desk.guide);
});

test.serial('refreshed output stays inside its block', async (t) => {
  const desk = new VerifyDesk(t, 'guide.rst');
  const guide = (output) =>
    page(code('a.txt', 'a\n.. note:: b\n$ rm c'), `${shell('cat a.txt')}\n${indent(output)}`, commit('One'));
  desk.guide = guide('old');
  const { text } = await desk.refresh();
  t.is(text, guide('a\n.. note:: b\n...$ rm c'));
  assertSound(t, text);
});
