import { rulesOf } from '../../forms/index.js';
import type { ExternalRequest } from '../../model/external-command.js';
import type { Guide } from '../../model/guide.js';
import type { CommandRecord } from '../../model/lock.js';
import type { Notice } from '../../model/problem.js';
import { changesOf, type Step, subjectOf } from '../../model/step.js';
import type { Project } from '../../project/project.js';
import { quoteWord } from '../../text/shell/quote.js';
import { recallFrom } from '../evaluate.js';
import { endsStep, placeOf, programOf } from '../replay/program.js';
import { applyEffects } from '../replay/records.js';
import type { Answer } from '../replay/replay.js';

/** A new or edited command in a step of the base does, for this merge, what the one that it replaces did. */
function standInFor(
  { lock }: Project,
  { command, folder, as, captures }: ExternalRequest,
  written: ReadonlySet<string>,
): CommandRecord {
  const isReplaced = (old: CommandRecord): boolean =>
    !old.skipped &&
    old.folder === folder &&
    (old.command === command || (!written.has(old.command) && old.command.split(' ')[0] === command.split(' ')[0]));
  const old = lock?.records.find(isReplaced);
  const output = captures === 'nothing' ? undefined : old?.output;
  return { command, folder, as, output, effects: old?.effects ?? [], isStandIn: true };
}

/**
 * Sync runs nothing. Where a command has no record, and the repo has its step but the base does not,
 * it is taken to have made that commit's files, except those that the step lists itself.
 */
export function answerWithInferredRecords(
  project: Project,
  guide: Guide,
  root: string,
  repo: readonly Step[],
  warnings: Notice[],
): Answer {
  const recall = recallFrom(project);
  const { actions } = programOf(guide);
  const inferred = new Map<string, CommandRecord | undefined>();
  const credited = new Set<Step>();
  const infer = (request: ExternalRequest): CommandRecord | undefined => {
    const { command, folder, as, place, step, captures } = request;
    const at = actions.findIndex((action) => placeOf(action) === place);
    const end = actions.findIndex((action, i) => i >= at && endsStep(action));
    const last = at < 0 ? undefined : actions[end];
    const words = last?.kind === 'unit' ? last.commands[0] : last?.kind === 'section-end' ? [last.message] : [];
    if (
      project.lock?.steps.some((known) => words.includes(subjectOf(known))) ||
      (last && step < (project.lock?.steps.length ?? 0) && !repo.some((known) => words.includes(subjectOf(known))))
    ) {
      const written = actions.flatMap((action) =>
        action.kind === 'unit' ? action.commands.map((all) => all.map((word) => quoteWord(word)).join(' ')) : [],
      );
      warnings.push({ place, message: `${command} has not run yet; the next build runs it` });
      return standInFor(project, request, new Set(written));
    }
    const commit =
      repo.find((candidate) => words.includes(subjectOf(candidate))) ??
      (project.lock || !last ? undefined : repo[step]);
    if (!commit || captures !== 'nothing') return undefined;
    const own = actions.slice(actions.findLastIndex((action, i) => i < at && endsStep(action)) + 1, end);
    const listed = new Set(
      own.flatMap((action) => (action.kind === 'file' && rulesOf(action).listsFile ? [action.path] : [])),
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
    if (!recalled && !inferred.has(key)) inferred.set(key, infer(request));
    const record = inferred.get(key);
    return recalled ?? (record && { record, disk: applyEffects(request.disk, record.effects) });
  };
}
