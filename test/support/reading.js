// Reads guides and applies their blocks in memory, with no repo.
import { openGuideFile } from '../../dist/lib/guide/guide-file.js';
import { readGuide } from '../../dist/lib/guide/read.js';
import { Blob } from '../../dist/lib/model/blob.js';
import { applyForm } from '../../dist/lib/forms/index.js';
import { fence } from './markdown.js';

/** Options for a seeded property. RUNS and SEED make a longer or another run. */
export const runs = (usual) => ({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? usual) });

export const open = (text, name = 'guide.md') => openGuideFile(name, name, Buffer.from(text));
export const read = (text, name, rules) => readGuide([open(text, name)], rules);

/** Each block as a line: `path: text` or `$ command`. */
export const blocksIn = (...given) =>
  read(...given)
    .elements.filter(({ kind }) => kind !== 'heading')
    .map((block) => (block.kind === 'file' ? `${block.path}: ${block.lines.join('|')}` : `$ ${block.text}`));

/** What one fence makes of a file's text. */
export function applied(path, old, body, info = 'text') {
  const [block] = read(fence(`${info} file=${path}`, body, '`````')).elements;
  return applyForm(block, old === undefined ? undefined : Blob.of(old));
}

/** Lines, written on one line with | between them. */
export const lines = (text) => `${text.replaceAll('|', '\n')}\n`;
