import type { Notice } from '../../model/problem.js';

/** What watch should do next. It is read from ids, so that no write needs to be remembered as its own. */
export type Plan =
  | { readonly kind: 'waiting' | 'paused'; readonly notice: Notice }
  | {
      readonly kind: 'go';
      readonly branch?: string;
      readonly hasCommits: boolean;
      readonly needsSync: boolean;
      /** Whether only a sync can tell if the repo has changed, so that each turn starts with one. */
      readonly alwaysSyncs?: boolean;
    };

export function waiting(message: string, hint: string): Plan {
  return { kind: 'waiting', notice: { message, hint } };
}
