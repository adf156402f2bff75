import { opensComment } from '../formats/outline.js';
import { rulesOf } from '../forms/index.js';
import type { Code } from '../model/format.js';
import { type Block, type CommandBlock, fileOf, type Guide, type GuideFile } from '../model/guide.js';
import { unlessProblem } from '../model/problem.js';
import { grammarFor, highlight } from './highlight.js';
import { type Html, markup } from './html.js';
import type { Figure } from './view.js';

// The guide's blocks, as they stand in its prose.

export function codeText(lines: readonly string[], grammar: string): Html {
  return markup`<pre><code>${highlight(lines, grammar).map((line, i) => [i > 0 && '\n', line])}</code></pre>`;
}

function figure(lines: readonly string[], grammar: string, caption?: Html): Html {
  return markup`<figure class="block">
    ${caption && markup`<figcaption>${caption}</figcaption>`}${codeText(lines, grammar)}
  </figure>`;
}

/** A fence or code tag. `block` is what the guide reads it as, where it is more than an illustration. */
function codeFigure(file: GuideFile, code: Code, block: Block | undefined): Html {
  const language = unlessProblem(() => file.format.reader.header(file, code).language) || 'text';
  if (!block) return figure(code.lines, language);
  if (block.kind === 'command') return figure(code.lines, /^\s*[$%>] /.test(code.lines[0]) ? 'shell' : 'bash');
  const { label } = rulesOf(block);
  const caption = markup`<a data-file="${block.path}">${block.path}</a>${label && markup`<span>${label}</span>`}`;
  return figure(code.lines, rulesOf(block).isDiff ? 'diff' : grammarFor(block.path), caption);
}

function markerFigure({ text }: CommandBlock): Html {
  return markup`<p class="marker"><span>Git</span><code>${text}</code></p>`;
}

/** The code and the visible markers in one file of a complete guide. */
export function figuresIn(guide: Guide, file: GuideFile): Figure[] {
  const blocks = guide.elements.filter((item): item is Block => item.kind !== 'heading' && fileOf(item) === file);
  const byOpening = new Map(blocks.toReversed().map((block) => [block.frame.opening, block]));
  const code = file.format.reader.outline(file).filter((item) => item.kind === 'code');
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
