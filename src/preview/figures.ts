import { opensComment } from '../formats/outline.js';
import { rulesOf } from '../forms/index.js';
import { includedLines, openIncludes } from '../guide/includes/shown.js';
import { type CodeBlock, readPages } from '../guide/linked-pages.js';
import type { GuideFile } from '../model/format.js';
import { attributeOf, type Block, type CommandBlock, fileOf, type Guide, type ReadingRules } from '../model/guide.js';
import { unlessProblem } from '../model/problem.js';
import { copyText, markerCopyText } from './copy-text.js';
import { grammarFor, highlight } from './highlight.js';
import { type Html, markup } from './html.js';
import { isDiffBlock, readerRows } from './reader-rows.js';
import type { Figure } from './view.js';

// The guide's blocks, as they stand in its prose.

const SIGN_CLASSES = { ' ': '', '+': ' added', '-': ' removed' };

/** `path` is the file that the block shows, and `reading` is what a complete guide takes it for. */
export function codeText(block: CodeBlock, path?: string, reading?: Block): Html {
  const isDiff = isDiffBlock(block, reading);
  const rows = readerRows(block, reading).filter(({ shown }) => shown !== undefined);
  const lines = rows.map(({ shown }) => shown!);
  const language = /[\w+#-]+/.exec(block.frame.language)?.[0];
  const isCommand = reading?.kind === 'command' || /^(sh|bash|zsh|shell|console)$/.test(language ?? '');
  const grammar = isDiff
    ? 'diff'
    : reading?.kind === 'file'
      ? grammarFor(reading.path)
      : isCommand
        ? /^\s*[$%>] /.test(lines[0])
          ? 'shell'
          : 'bash'
        : (language ?? grammarFor(path ?? ''));
  const code = highlight(lines, grammar).map((line, i) => {
    const { sign, isHighlighted } = rows[i];
    // A diff shows its own signs.
    const kind = SIGN_CLASSES[sign] + (sign !== ' ' && !isDiff ? ' signed' : isHighlighted ? ' highlighted' : '');
    return markup`<span class="line${kind}">${line}${'\n'}</span>`;
  });
  return markup`<pre data-copy="${JSON.stringify(copyText(block, reading))}"><code>${code}</code></pre>`;
}

/** The title that readers see above the block, unless the prose or the code already shows it. */
export function titleOf({ frame: { attributes }, name }: CodeBlock): string | undefined {
  if (name && /^(caption|path-comment|sentence|pattern)$/.test(name.kind)) return undefined;
  return attributeOf(attributes, 'title')?.value ?? name?.path;
}

export function blockFigure({ frame }: CodeBlock, draw: () => Html): Figure {
  const { file, opening, end, fence, leadIn, margin } = frame;
  // An indented block starts with its code, which may look like a list or a quote.
  const prefix = !fence ? '' : leadIn === undefined ? undefined : margin;
  // The frame of a hidden block takes in the end of its comment.
  const closesComment = end > frame.body.end && /^\s*-->\s*$/.test(file.lines[end - 1]);
  return { start: opening, end: closesComment ? end - 1 : end, prefix, draw };
}

export function captioned(caption: Html | string | undefined, code: Html): Html {
  return markup`<figure class="block">${caption && markup`<figcaption>${caption}</figcaption>`}${code}</figure>`;
}

function codeFigure(block: CodeBlock, reading: Block | undefined): Html {
  const code = codeText(block, undefined, reading);
  if (reading?.kind !== 'file') return captioned(titleOf(block), code);
  const [{ path }, { label }] = [reading, rulesOf(reading)];
  return captioned(markup`<a data-file="${path}">${path}</a>${label && markup`<span>${label}</span>`}`, code);
}

function markerFigure({ text }: CommandBlock): Html {
  return markup`<p class="marker" data-copy="${JSON.stringify(markerCopyText(text))}">
    <span>Git</span> <code>${text}</code>
  </p>`;
}

/** The code and the visible markers in one file of a complete guide. */
export function figuresIn(guide: Guide, file: GuideFile, rules: ReadingRules): Figure[] {
  const blocks = guide.elements.filter((item): item is Block => item.kind !== 'heading' && fileOf(item) === file);
  const byOpening = new Map(blocks.toReversed().map((block) => [block.frame.opening, block]));
  const code = readPages([file], rules).blocks.map((block) => {
    const reading = byOpening.get(block.frame.opening);
    const isOwnText = block.includes.length === 0 || (reading?.kind === 'file' && !reading.included);
    const included = isOwnText
      ? undefined
      : unlessProblem(() => includedLines(block, openIncludes(block, rules.openIncluded)));
    return blockFigure(block, () => codeFigure({ ...block, lines: included ?? block.lines }, reading));
  });
  const markers = blocks.filter(
    (block): block is CommandBlock =>
      block.kind === 'command' && block.isMarker && !opensComment(file, block.lead) && !block.lead.includes('###.'),
  );
  return [
    ...code,
    ...markers.map((block) => ({ start: block.start, end: block.end, draw: () => markerFigure(block) })),
  ];
}
