import { followIncludes, includingBlocks, lockInclude } from '../../editing/follow-includes.js';
import { readPages } from '../../guide/linked-pages.js';
import type { Blob } from '../../model/blob.js';
import type { FileBlock, Guide } from '../../model/guide.js';
import type { OpenIncluded } from '../../model/include.js';
import { ifPresent, type Notice } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import type { History } from '../replay/history.js';

/** For each included file that was edited since the lock, the text that the lock's step has. */
function formerTexts({ lock }: Project, { steps, traces }: History): Map<string, Blob> {
  const texts = new Map<string, Blob>();
  for (const [i, { start, end, tree, message }] of steps.entries()) {
    const blocks = traces
      .slice(start, end)
      .flatMap(({ action }): FileBlock | [] => (action.kind === 'file' ? action : []));
    for (const { path, included } of blocks) {
      const file = included?.isWholeText ? included.files[0] : undefined;
      if (!file || tree.leaf(path)?.blob.id !== file.blob.id) continue;
      const base = [lock!.steps[i], ...lock!.steps].find((step) => step?.message === message);
      const old = base?.tree.leaf(path)?.blob;
      if (old && old.id !== file.blob.id && ifPresent(() => old.bytes)) texts.set(file.path, old);
    }
  }
  return texts;
}

/**
 * Warns of the includes whose line numbers pick other code since their file was edited. The lock of a complete guide
 * has no numbers, so the author may have put them right already, and nothing is renumbered.
 */
export function warningsOfSlippedIncludes(project: Project, { files }: Guide, history: History): Notice[] {
  const texts = formerTexts(project, history);
  if (texts.size === 0) return [];
  const { settings } = project;
  const openFormer: OpenIncluded = (page, include) => {
    const file = settings.openIncluded(page, include);
    return { ...file, blob: texts.get(file.path) ?? file.blob };
  };
  const { blocks } = readPages(files, settings);
  const locked = includingBlocks(blocks).map((block) => lockInclude(block, openFormer));
  return followIncludes(blocks, locked, settings.openIncluded).flatMap(({ block, place, base, fault, edits }) => {
    if (base?.broken || (base?.ranges ?? base?.marks) === undefined || (!fault && edits.length === 0)) return [];
    const { lines } = block.frame.file;
    const changes = edits.map(({ span, text }) => `${lines[span.line].slice(span.start, span.end)} to ${text}`);
    return {
      place,
      message: `${block.includes[0].path} has changed, and the line numbers of this include pick other code than they did`,
      hint: `Unless you have corrected them already, ${fault ? 'choose new ones' : `change ${changes.join(', and ')}`}.`,
    };
  });
}
