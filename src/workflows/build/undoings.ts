import type { Undoing } from '../../merge/carry.js';
import type { Notice } from '../../model/problem.js';
import { type History, placeOfFile } from '../../replay/history.js';
import type { Settings } from '../project/settings.js';

/** One warning for each edit that a later step takes back. */
export function warningsOn(undoings: readonly Undoing[], history: History, settings: Settings): Notice[] {
  const firsts = undoings.filter(({ edit }, i) => undoings.findIndex((other) => other.edit === edit) === i);
  return firsts.map(({ edit, step }) => ({
    place: placeOfFile(history, history.steps[step], edit.path),
    message: `step ${step + 1} undoes your edit of ${edit.path} in step ${edit.step + 1}`,
    hint: `If the edit should last, run ${settings.commandLine('sync')} --carry`,
  }));
}
