import type { Applied } from '../../forms/form.js';
import { applyForm } from '../../forms/index.js';
import { PlacementError } from '../../forms/placing/placing.js';
import { Blob } from '../../model/blob.js';
import type { FileBlock } from '../../model/guide.js';
import type { PendingEdit } from '../../model/lock.js';
import { unless } from '../../model/problem.js';
import type { Step } from '../../model/step.js';
import { hunksBetween } from '../../text/line-diff.js';
import { transfer } from '../../text/line-merge.js';
import { splitLines } from '../../text/lines.js';
import { textOf } from './file-merge.js';

const MOST_VERSIONS_TRIED = 20;

export interface Reread {
  readonly text: string;
  readonly writtenAgainst: Blob;
}

export function readingOf(block: FileBlock, text: string): Applied | undefined {
  return unless(PlacementError, () => applyForm(block, Blob.of(text)));
}

/** Lines removed and added. An edit in place counts once, since a second copy of a line is the worse reading. */
function sizeOfChange(before: string, after = ''): number {
  return hunksBetween(splitLines(before), splitLines(after)).reduce(
    (size, { start, end, lines }) => size + Math.max(end - start, lines.length),
    0,
  );
}

/**
 * Reads a diff or an excerpt against the text that it was written for, after an earlier step has
 * been edited. On today's text it may not fit, or may seem to add a second copy of what was edited.
 */
export class Rereader {
  /** Each file as the blocks so far made it before the edit. */
  private readonly unedited = new Map<string, string>();

  constructor(
    private readonly base: () => readonly Step[],
    private readonly pending: readonly PendingEdit[],
  ) {}

  /** Undefined where the block reads best on today's text. */
  reread(block: FileBlock, current: string, step: number): Reread | undefined {
    const { path } = block;
    const own = readingOf(block, current);
    const likely = [this.unedited.get(path) ?? this.waiting(path, step), this.baseBefore(block, step)];
    this.unedited.delete(path);
    if (own && !own.shown) {
      // A listing that holds an edit of its own is not the unedited file.
      const isEdited = this.pending.some((edit) => edit.path === path && edit.step === step);
      if (own.text !== undefined && !isEdited && this.waiting(path, step) !== undefined)
        this.unedited.set(path, own.text);
      return undefined;
    }
    for (const was of own ? likely : [...likely, ...this.versionsNear(path, step)]) {
      const text = was === undefined || was === current ? undefined : readingOf(block, was)?.text;
      if (was === undefined || text === undefined) continue;
      this.unedited.set(path, text);
      if (own && (text === was || sizeOfChange(was, text) >= sizeOfChange(current, own.text))) continue;
      const moved = transfer(was, text, current);
      // Where the block changes the edited line itself, the block wins.
      return { text: moved.complete ? moved.text : transfer(was, current, text).text, writtenAgainst: Blob.of(was) };
    }
    return undefined;
  }

  private waiting(path: string, step: number): string | undefined {
    const edit = this.pending.findLast((other) => other.path === path && other.step < step);
    return edit && textOf({ mode: '100644', blob: edit.was });
  }

  /** The base's text before a nearby step, where the block gives exactly that step's text from it. */
  private baseBefore(block: FileBlock, step: number): string | undefined {
    for (const { parent, tree } of this.base().slice(Math.max(step - 3, 0), step + 4)) {
      const [before, after] = [parent, tree].map((side) => side.leaf(block.path));
      const was = before?.blob.id === after?.blob.id ? undefined : textOf(before);
      if (was !== undefined && readingOf(block, was)?.text === textOf(after)) return was;
    }
    return undefined;
  }

  private versionsNear(path: string, step: number): (string | undefined)[] {
    const nearest = [...this.base().entries()].sort(([a], [b]) => Math.abs(a - step) - Math.abs(b - step));
    return [...new Set(nearest.map(([, { parent }]) => parent.leaf(path)))].slice(0, MOST_VERSIONS_TRIED).map(textOf);
  }
}
