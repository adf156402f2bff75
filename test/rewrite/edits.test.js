import test from 'ava';
import { listing } from '../support/markdown.js';
import { edited } from './guides.js';

const GUIDE = `Before.\n\n${listing('a', 'old\n')}After.\n`;
const body = (block) => [{ kind: 'body', block, lines: ['new'] }];

test('a new body changes nothing around it, line ends and indentation included', (t) => {
  for (const text of [
    GUIDE,
    GUIDE.replaceAll('\n', '\r\n'),
    GUIDE.trimEnd(),
    `- Item\n\n${GUIDE.replace(/^(?=.)/gm, '  ')}`,
  ])
    t.is(edited(text, body), text.replace('old', 'new'));
});

test('a removed block takes its fence and one blank line along', (t) => {
  t.is(
    edited(GUIDE, (block) => [{ kind: 'remove', block }]),
    'Before.\n\nAfter.\n',
  );
});

test('insertions at one point keep their order, and get blank lines', (t) => {
  const inserts = ({ frame: { file, end } }) =>
    ['One.', 'Two.'].map((text) => ({ kind: 'insert', point: { file, line: end, indent: '' }, lines: [text] }));
  t.is(edited(GUIDE, inserts), GUIDE.replace('After.', 'One.\n\nTwo.\n\nAfter.'));
});

test('spans in one line do not shift each other', (t) => {
  const spans = ({ frame: { file } }) => [
    { kind: 'span', file, span: { line: 0, start: 0, end: 1 }, text: 'Long b' },
    { kind: 'span', file, span: { line: 0, start: 6, end: 7 }, text: '!' },
  ];
  t.is(edited(GUIDE, spans), GUIDE.replace('Before.', 'Long before!'));
});

test("a command's new source keeps its output", (t) => {
  const text = '```console\n$ echo a\na\n$ pwd\n```\n';
  t.is(
    edited(text, (block) => [{ kind: 'source', block, lines: ['$ echo "a"'] }]),
    text.replace('echo a', 'echo "a"'),
  );
});
