import type { Notice } from '../../model/problem.js';
import type { Settings } from '../../project/settings.js';
import type { Undoing } from '../merge/carry.js';
import { type History, placeOfFile } from '../replay/history.js';

/** One warning for each edit that a later step takes back. */
export function warningsOn(undoings: readonly Undoing[], history: History, settings: Settings): Notice[] {
  const firsts = undoings.filter(({ edit }, i) => undoings.findIndex((other) => other.edit === edit) === i);
  return firsts.map(({ edit, step }) => ({
    place: placeOfFile(history, history.steps[step], edit.path),
    message: `step ${step + 1} undoes your edit of ${edit.path} in step ${edit.step + 1}`,
    hint: `If the edit should last, run ${settings.commandLine('sync')} --carry`,
  }));
}

/** One warning for each step at which a carried edit, or a part of it, ends. */
export function warningsOfStops(stops: readonly Undoing[], history: History): Notice[] {
  return stops.map(({ edit, step }) => ({
    place: placeOfFile(history, history.steps[step], edit.path),
    message: `your edit of ${edit.path} in step ${edit.step + 1} is not carried into step ${step + 1}, which changes the same lines`,
    hint: 'If the edit should last, make it in this block too, and sync with --carry again.',
  }));
}
