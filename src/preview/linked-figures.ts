import { type CodeBlock, looseOutline } from '../guide/linked-pages.js';
import type { GuideFile } from '../model/format.js';
import type { Piece } from '../model/link.js';
import { type Notice, type Place, showPlace } from '../model/problem.js';
import { blockFigure, captioned, codeText, titleOf } from './figures.js';
import { grammarFor, highlight } from './highlight.js';
import { type Html, markup } from './html.js';
import type { Figure } from './view.js';

// A linked guide's blocks, each beside the lines of its file.

const LABELS = {
  same: 'Same',
  differs: 'Differs',
  unlinked: 'Unlinked',
  guide: 'Changed in the guide',
  repo: 'Changed in the repo',
  both: 'Changed on both sides',
  gone: 'Code gone',
  conflict: 'In conflict',
};

/** A line of a block, with `[-its own words-]` and `{+the file's+}`. `line` is in the file, counted from 1. */
interface WordDiff {
  readonly path: string;
  readonly line?: number;
  readonly diff: string;
}

export interface ShownBlock {
  readonly block: CodeBlock;
  /** In the file as it is saved. */
  readonly place: Place;
  readonly status: keyof typeof LABELS;
  /** The step that it is shown under, counted from 0. Absent where it is unlinked. */
  readonly step?: number;
  readonly pieces: readonly Piece[];
  readonly differences: readonly WordDiff[];
  /** Why it is unlinked, or what to do about it. */
  readonly note?: string;
}

function fileLines({ path, step, side, line, lines }: Piece, shown: ShownBlock): Html {
  const isGone = shown.status === 'gone';
  const differing = new Set(shown.differences.filter((found) => found.path === path).map((found) => found.line));
  const rows = highlight(lines, grammarFor(path)).map((code, i) => {
    const kind = side === 'new' && differing.has(line + i + 1) ? 'only-repo' : 'kept';
    return markup`<tr class="${kind}"><td class="number">${line + i + 1}</td><td>${code}</td></tr>`;
  });
  const isHere = step === shown.step && !isGone;
  const range = lines.length > 1 ? `lines ${line + 1}–${line + lines.length}` : `line ${line + 1}`;
  const when = isGone ? ', as last linked' : isHere ? '' : `, ${side === 'old' ? 'before, ' : ''}at step ${step + 1}`;
  return markup`
    <p class="range">${isHere ? markup`<a data-file="${path}">${path}</a>` : path} <span>${range}${when}</span></p>
    <table class="code">${rows}</table>`;
}

/** The brackets stay, since code may have such brackets of its own. */
function wordDiff({ line, diff }: WordDiff): Html {
  const parts = diff
    .split(/(\[-.*?-\]|\{\+.*?\+\})/)
    .map((text, i) => (i % 2 === 0 ? text : text[0] === '[' ? markup`<del>${text}</del>` : markup`<ins>${text}</ins>`));
  return markup`<tr><td class="number">${line}</td><td>${parts}</td></tr>`;
}

/** With its status and the lines of its file, for the author. */
export function comparedBlock(shown: ShownBlock): Html {
  const { block, place, status, pieces, differences, note } = shown;
  return markup`<figure class="block">
    <figcaption>
      <span class="status ${status}">${LABELS[status]}</span>
      ${block.name && markup`<span class="path">${block.name.path}</span>`}
      ${note && markup`<span class="note">${note}</span>`}
      <span class="where" title="${showPlace(place)}">line ${place.line}</span>
    </figcaption>
    <div class="pair">
      ${codeText(block, pieces[0]?.path)}
      ${pieces.length > 0 && markup`<div class="source">${pieces.map((piece) => fileLines(piece, shown))}</div>`}
    </div>
    ${differences.length > 0 && markup`<table class="code words" aria-label="Words that differ">${differences.map(wordDiff)}</table>`}
  </figure>`;
}

/** For readers. Its caption leads to the whole file, at the step that the block shows. */
export function plainBlock({ block, status, pieces }: ShownBlock): Html {
  const shown = status === 'gone' ? [] : pieces.filter(({ side }) => side === 'new');
  const links = [...new Map(shown.map(({ path, step }) => [path, step]))].map(
    ([path, step]) => markup`<a data-file="${path}" data-step="${step + 1}">${path}</a>`,
  );
  // The author's own name for the block stands, where it is not that file's.
  const name = block.name?.path.replace(/^\.\//, '');
  const isThatFile = name === undefined || shown.some(({ path }) => path.endsWith(name) || name.endsWith(path));
  const label = name === undefined && titleOf(block);
  const caption =
    links.length > 0 && isThatFile ? markup`${links}${label && markup`<span>${label}</span>`}` : titleOf(block);
  return captioned(caption, codeText(block, pieces[0]?.path));
}

/** The blocks of one page. A faulty line, such as an unclosed fence, is drawn as text so that it hides nothing. */
export function linkedFigures(
  file: GuideFile,
  blocks: readonly ShownBlock[],
  draw: (shown: ShownBlock) => Html,
): Figure[] {
  const faults: Notice[] = [];
  looseOutline(file, faults);
  const faultyLines = faults.flatMap(({ place }) => (place?.line === undefined ? [] : place.line - 1));
  return [
    ...faultyLines.map((at) => ({ start: at, end: at + 1, draw: () => markup`<p><code>${file.lines[at]}</code></p>` })),
    ...blocks.map((shown) => blockFigure(shown.block, () => draw(shown))),
  ];
}
