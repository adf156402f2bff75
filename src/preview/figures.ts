import { opensComment } from '../formats/outline.js';
import { rulesOf } from '../forms/index.js';
import { includedLines, openIncludes } from '../guide/includes/shown.js';
import { readPages } from '../guide/linked-pages.js';
import { withoutMarkup } from '../guide/shell/shell-block.js';
import type { Code } from '../model/format.js';
import {
  attributeOf,
  type Block,
  type CommandBlock,
  fileOf,
  type Frame,
  type Guide,
  type GuideFile,
  type ReadingRules,
} from '../model/guide.js';
import { unlessProblem } from '../model/problem.js';
import { grammarFor, highlight } from './highlight.js';
import { type Html, markup } from './html.js';
import type { Figure } from './view.js';

// The guide's blocks, as they stand in its prose.

export function codeText(lines: readonly string[], grammar: string): Html {
  return markup`<pre><code>${highlight(lines, grammar).map((line, i) => [i > 0 && '\n', line])}</code></pre>`;
}

/** Without the format's escapes and bold, but with the callouts that the prose refers to. */
export function shownLines(frame: Pick<Frame, 'file' | 'attributes'>, written: readonly string[]): readonly string[] {
  const { codeMarks } = frame.file.format;
  if (!codeMarks) return written;
  const { lines, markups } = withoutMarkup(frame, written);
  return lines.map(
    (line, at) =>
      line + (markups.get(at)?.remark ?? '') + written[at].slice(codeMarks.withoutCallouts(written[at]).length),
  );
}

function figure(lines: readonly string[], grammar: string, caption?: Html): Html {
  return markup`<figure class="block">
    ${caption && markup`<figcaption>${caption}</figcaption>`}${codeText(lines, grammar)}
  </figure>`;
}

/** A fence or code tag. `block` is what the guide reads it as, where it is more than an illustration. */
function codeFigure(file: GuideFile, code: Code, block: Block | undefined): Html {
  const { language = '', attributes = [] } = unlessProblem(() => file.format.reader.header(file, code)) ?? {};
  const { writer } = file.format;
  const lines = shownLines({ file, attributes }, code.lines);
  // Where titles are markup, readers see them.
  const title = writer.titleText && attributeOf(attributes, 'title')?.value;
  if (!block) return figure(lines, language || 'text', title ? markup`${title}` : undefined);
  if (block.kind === 'command') return figure(lines, /^\s*[$%>] /.test(lines[0]) ? 'shell' : 'bash');
  const { label } = rulesOf(block);
  const caption = markup`<a data-file="${block.path}">${block.path}</a>${label && markup`<span>${label}</span>`}`;
  return figure(lines, rulesOf(block).isDiff ? 'diff' : grammarFor(block.path), caption);
}

function markerFigure({ text }: CommandBlock): Html {
  return markup`<p class="marker"><span>Git</span><code>${text}</code></p>`;
}

/** What readers see of each block with includes, by its opening line. */
function includedTexts(file: GuideFile, rules: ReadingRules): Map<number, string[] | undefined> {
  const blocks = readPages([file], rules).blocks.filter(({ includes }) => includes.length > 0);
  return new Map(
    blocks.map((block) => [
      block.frame.opening,
      unlessProblem(() => includedLines(block, openIncludes(block, rules.openIncluded))),
    ]),
  );
}

/** The code and the visible markers in one file of a complete guide. */
export function figuresIn(guide: Guide, file: GuideFile, rules: ReadingRules): Figure[] {
  const blocks = guide.elements.filter((item): item is Block => item.kind !== 'heading' && fileOf(item) === file);
  const byOpening = new Map(blocks.toReversed().map((block) => [block.frame.opening, block]));
  const included = includedTexts(file, rules);
  const code = file.format.reader
    .outline(file)
    .filter((item) => item.kind === 'code')
    .map((item) => {
      const block = byOpening.get(item.start);
      const isOwnText = block?.kind === 'file' && !block.included;
      return { ...item, lines: (isOwnText ? undefined : included.get(item.start)) ?? item.lines };
    });
  const markers = blocks.filter(
    (block): block is CommandBlock =>
      block.kind === 'command' && block.isMarker && !opensComment(file, block.lead) && !block.lead.includes('###.'),
  );
  return [
    ...code.map((item) => ({
      start: item.start,
      end: item.end,
      prefix: item.leadIn === undefined ? undefined : item.margin,
      draw: () => codeFigure(file, item, byOpening.get(item.start)),
    })),
    ...markers.map((block) => ({ start: block.start, end: block.end, draw: () => markerFigure(block) })),
  ];
}
