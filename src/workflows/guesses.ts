import type { Guide } from '../model/guide.js';
import type { CommandRecord } from '../model/lock.js';
import type { OutsideRequest } from '../model/outside.js';
import type { Notice } from '../model/problem.js';
import { changesOf, type Step, subjectOf } from '../model/step.js';
import { type Action, placeOf, programOf } from '../replay/program.js';
import { applyEffects } from '../replay/records.js';
import type { Answer } from '../replay/replay.js';
import { commits } from '../replay/units.js';
import { recallFrom } from './evaluate.js';
import type { Project } from './project.js';

function endsStep(action: Action): boolean {
  return action.kind === 'section-end' || (action.kind === 'unit' && commits(action));
}

/**
 * Sync runs nothing. Where a command has no record but the repo has its step, the command is taken
 * to have made that commit's files, except those that the step lists itself.
 */
export function answerWithGuesses(
  project: Project,
  guide: Guide,
  root: string,
  repo: readonly Step[],
  warnings: Notice[],
): Answer {
  const recall = recallFrom(project);
  const { actions } = programOf(guide);
  const guessed = new Map<string, CommandRecord | undefined>();
  const credited = new Set<Step>();
  const guess = ({ command, folder, as, place, step, captures }: OutsideRequest): CommandRecord | undefined => {
    const at = actions.findIndex((action) => placeOf(action) === place);
    const end = actions.findIndex((action, i) => i >= at && endsStep(action));
    const last = at < 0 ? undefined : actions[end];
    const words = last?.kind === 'unit' ? last.commands[0] : last?.kind === 'section-end' ? [last.message] : [];
    const commit =
      repo.find((candidate) => words.includes(subjectOf(candidate))) ??
      (project.lock || !last ? undefined : repo[step]);
    if (!commit || captures !== 'nothing') return undefined;
    const own = actions.slice(actions.findLastIndex((action, i) => i < at && endsStep(action)) + 1, end);
    const listed = new Set(
      own.flatMap((action) => (action.kind === 'file' && action.form.kind === 'listing' ? [action.path] : [])),
    );
    const changes = credited.has(commit) ? [] : changesOf(commit).filter(({ path }) => !listed.has(path));
    credited.add(commit);
    if (changes.length > 0)
      warnings.push({
        place,
        message: `${command} was not run; it is taken to make the files of "${subjectOf(commit)}" that the guide does not list`,
      });
    return { command, folder, as, effects: changes.map(({ path, after }) => ({ path: `${root}/${path}`, after })) };
  };
  return (request) => {
    const key = [request.folder, request.command, request.occurrence].join('\0');
    const recalled = recall(request);
    if (!recalled && !guessed.has(key)) guessed.set(key, guess(request));
    const record = guessed.get(key);
    return recalled ?? (record && { record, disk: applyEffects(request.disk, record.effects) });
  };
}
