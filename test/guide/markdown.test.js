import test from 'ava';
import fc from 'fast-check';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { readMarkdown } from '../../dist/lib/formats/markdown/read.js';
import { Problem } from '../../dist/lib/model/problem.js';
import { blocksIn, open, runs } from '../support/reading.js';

const PROSE = [
  '',
  '',
  'text',
  '# Head',
  'Head\n---',
  '***',
  '- item',
  '1. item',
  '> quote',
  '    indented',
  '<!--\n```\n-->',
];
const leaf = fc.oneof(
  fc.constantFrom(...PROSE).map((text) => text.split('\n')),
  fc
    .tuple(
      fc.constantFrom('```', '````', '~~~'),
      fc.constantFrom('', '', ' '),
      fc.array(fc.constantFrom('code', '', '  two', '# no head', '- no item', '> no quote', '<!--', '``'), {
        maxLength: 4,
      }),
    )
    .map(([ticks, indent, body]) => [`${ticks}js`, ...body, ticks].map((line) => line && indent + line)),
);
const CONTAINERS = [
  ['- ', '  '],
  ['1.  ', '    '],
  ['> ', '> '],
];
const { part } = fc.letrec((tie) => ({
  part: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc
      .tuple(fc.constantFrom(...CONTAINERS), fc.array(tie('part'), { minLength: 1, maxLength: 3 }))
      .map(([[first, later], parts]) => parts.flat().map((line, i) => ((i ? later : first) + line).trimEnd())),
  ),
}));

/** The fences and top-level headings, as one parse of the whole text finds them. */
function parsedWhole(text) {
  const visit = (node, depth) => {
    const { start, end } = node.position;
    if (node.type === 'heading') return depth === 1 ? [`${start.line} heading ${node.depth}`] : [];
    const isFence = node.type === 'code' && /^(```|~~~)/.test(text.slice(start.offset));
    if (isFence) return [`${start.line}-${end.line} ${node.value}`];
    return node.children?.flatMap((child) => visit(child, depth + 1)) ?? [];
  };
  return visit(fromMarkdown(text), 0);
}

test('reading piece by piece finds what a whole parse finds', (t) => {
  let compared = 0;
  const property = fc.property(fc.array(part, { maxLength: 8 }), (parts) => {
    const text = `Intro\n\n${parts.flat().join('\n')}\n`;
    let outline;
    try {
      outline = readMarkdown(open(text));
    } catch (error) {
      // CommonMark ends an open fence with its container. A guide may not.
      if (error instanceof Problem && /never closed/.test(error.message)) return;
      throw error;
    }
    const found = outline.flatMap(({ kind, start, end, level, lines }) => {
      if (kind === 'heading') return [`${start + 1} heading ${level}`];
      return kind === 'code' ? [`${start + 1}-${end} ${lines.join('\n')}`] : [];
    });
    compared++;
    const [ours, theirs] = [found, parsedWhole(text)].map((list) => JSON.stringify(list));
    if (ours !== theirs) throw new Error(`${JSON.stringify(text)}\n${ours}\n${theirs}`);
  });
  fc.assert(property, { ...runs(400), includeErrorInReport: true });
  t.true(compared > runs(400).numRuns * 0.8);
});

test('a tab in a list stays a tab', (t) => {
  t.deepEqual(blocksIn('- ```make file=Makefile\n  all:\n  \tcc\n  ```\n'), ['Makefile: all:|\tcc']);
});

test('a fence counts inside a component, with no blank line', (t) => {
  t.deepEqual(blocksIn('<Steps>\n    ```js file=a\n    x\n    ```\n</Steps>\n', 'guide.mdx'), ['a: x']);
});

test('a list longer than one piece keeps its fences', (t) => {
  t.is(blocksIn('- ```js file=a\n  x\n  ```\n'.repeat(200)).length, 200);
});
