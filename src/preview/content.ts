import type { Blob } from '../model/blob.js';
import { counted, ifPresent } from '../model/problem.js';
import { type Leaf, MODE } from '../model/tree.js';
import { bareLines } from '../text/lines.js';
import { grammarFor, highlight } from './highlight.js';
import { type Html, markup } from './html.js';

const MOST_BYTES = 2 * 1024 * 1024;
const MOST_LINES = 20_000;
const IMAGE_TYPES = new Map(
  Object.entries({ png: 'png', jpg: 'jpeg', jpeg: 'jpeg', gif: 'gif', webp: 'webp', avif: 'avif', svg: 'svg+xml' }),
);

/** A file as the page can show it: its lines, or something that stands for them. */
export type Content = { readonly lines: readonly string[] } | { readonly standIn: Html };

export function imageTypeOf(path: string): string | undefined {
  return IMAGE_TYPES.get(/\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '');
}

export function dataAddress(type: string, bytes: Buffer): string {
  return `data:image/${type};base64,${bytes.toString('base64')}`;
}

export function note(text: string): Html {
  return markup`<p class="note">${text}</p>`;
}

export function contentOf(path: string, leaf: Leaf | undefined): Content {
  if (!leaf) return { lines: [] };
  if (leaf.mode === MODE.submodule) return { standIn: note(`A submodule, at commit ${leaf.blob.id.slice(0, 7)}.`) };
  const bytes = ifPresent(() => leaf.blob.bytes);
  if (!bytes) return { standIn: note('A command made this file. Its content is in the repo, which is not at hand.') };
  if (leaf.mode === MODE.link) return { standIn: note(`A link to ${leaf.blob.text}`) };
  const tooLarge = { standIn: note(`Too large to show: ${counted(bytes.length, 'byte')}.`) };
  if (bytes.length > MOST_BYTES) return tooLarge;
  if (leaf.blob.isBinary) {
    const type = imageTypeOf(path);
    return {
      standIn: type
        ? markup`<p class="note"><img alt="${path}" src="${dataAddress(type, bytes)}"></p>`
        : note(`A binary file of ${counted(bytes.length, 'byte')}.`),
    };
  }
  const lines = bareLines(leaf.blob.text);
  return lines.length > MOST_LINES ? tooLarge : { lines };
}

/** Colouring is most of an export's work, and each version of a file is shown in two diffs and a listing. */
const coloured = new WeakMap<Blob, { grammar: string; code: Html[] }>();

export function highlightedLines(path: string, { blob }: Leaf): Html[] {
  const grammar = grammarFor(path);
  if (coloured.get(blob)?.grammar !== grammar)
    coloured.set(blob, { grammar, code: highlight(bareLines(blob.text), grammar) });
  return coloured.get(blob)!.code;
}

/** A whole file, with line numbers. */
export function listingOf(path: string, leaf: Leaf): Html {
  const content = contentOf(path, leaf);
  if ('standIn' in content) return content.standIn;
  if (content.lines.length === 0) return note('An empty file.');
  const rows = highlightedLines(path, leaf).map(
    (line, i) => markup`<tr><td class="number">${i + 1}</td><td>${line}</td></tr>`,
  );
  return markup`<table class="code">${rows}</table>`;
}
