import type { Edit } from '../../../editing/edit.js';
import type { Blob } from '../../../model/blob.js';
import type { FileBlock, Guide } from '../../../model/guide.js';
import { Refusal } from '../../../model/problem.js';

// An include is never replaced by pasted code. The included file takes the change, or the sync is refused.

/** `names` makes the block name `path`, and is undefined where it cannot. */
export function includeEdits(block: FileBlock, path: string, names: readonly Edit[] | undefined, wanted: Blob): Edit[] {
  const { files, isWholeText } = block.included!;
  const [{ path: source, name, blob }] = files;
  if (!names)
    throw new Refusal(
      `the repo has moved ${block.path} to ${path}, which this include cannot say, so nothing was written`,
      {
        place: block.place,
        hint: `Give the block the title or caption ${block.path}, and sync again.`,
      },
    );
  if (!isWholeText)
    throw new Refusal(`the repo has changed the part of ${path} that comes from ${name}, so nothing was written`, {
      place: block.place,
      hint: 'Make that change in the included file or in the block, and sync again.',
    });
  return [...names, ...(blob.id === wanted.id ? [] : [{ kind: 'asset', name: source, bytes: wanted.bytes } as const])];
}

/** For a proof that has failed: refuses where a file that got a new text is included more than once. */
export function requireOneUse({ elements }: Guide, texts: ReadonlyMap<string, Buffer>): void {
  const uses = elements.flatMap((block) =>
    block.kind === 'file' && block.included?.isWholeText ? { ...block.included.files[0], place: block.place } : [],
  );
  const again = uses.find(({ path }, i) => texts.has(path) && uses.findIndex((use) => use.path === path) < i);
  if (!again) return;
  throw new Refusal(`the repo needs different texts in the blocks that include ${again.name}, so nothing was written`, {
    place: again.place,
    hint: 'Give this block a copy of the file to include, and sync again.',
  });
}
