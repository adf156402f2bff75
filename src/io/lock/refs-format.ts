import * as v from 'valibot';
import { isRefName } from '../../model/files/paths.js';
import type { MadeRefs } from '../../model/made-refs.js';

// The key "refs" of both kinds of lock. Each ref has one line: `"refs/tags/step-1": "[removed] ID ID…"`.

const name = v.pipe(v.string(), v.regex(/^refs\/(heads|tags)\//), v.check(isRefName));
const line = v.pipe(v.string(), v.regex(/^(removed )?[\da-f]+( [\da-f]+)*$/));

export const MadeRefsSchema = v.optional(
  v.pipe(
    v.record(name, line),
    v.transform(
      (lines): MadeRefs =>
        new Map(
          Object.entries(lines).map(([ref, text]) => [
            ref,
            { ids: text.replace('removed ', '').split(' '), isRemoved: text.startsWith('removed ') },
          ]),
        ),
    ),
  ),
);

export function storedRefs(refs: MadeRefs | undefined): Record<string, string> | undefined {
  if (!refs?.size) return undefined;
  return Object.fromEntries(
    [...refs].map(([ref, { ids, isRemoved }]) => [ref, (isRemoved ? 'removed ' : '') + ids.join(' ')]),
  );
}
