import { readGuide } from '../guide/read.js';
import { storedSteps } from '../model/attributes/stored-steps.js';
import type { Blob } from '../model/blob.js';
import { changesBetween } from '../model/changes.js';
import { groupBy } from '../model/groups.js';
import type { Guide } from '../model/guide.js';
import { attempt, type Notice, type Place, Problem } from '../model/problem.js';
import { sameCommit } from '../model/step.js';
import { type FollowLine, lineFollower, placeInBlock } from '../project/follow-lines.js';
import type { Project } from '../project/project.js';
import { readerRefs } from '../project/refs/reader-refs.js';
import type { ReaderSteps } from '../project/results/reader-steps.js';
import { requireBranch } from './branch/branch.js';
import { evaluate, type Evaluation } from './evaluate.js';
import { throwNoSteps } from './no-steps.js';
import type { GuideStep, History } from './replay/history.js';
import { projectIn } from './replay/machine.js';
import { type Action, blockOf, placeOf } from './replay/program.js';

function placeInAction(action: Action, blob: Blob, line: number): Place {
  const block = blockOf(action);
  return (block && placeInBlock(block.frame, block, blob, line)?.place) ?? placeOf(action);
}

/** Walks back through the guide, and through renames, to the block or command that brought the line in. */
function originOfLine(
  { traces, root }: History,
  step: GuideStep,
  finalPath: string,
  finalLine: number,
  follow: FollowLine,
): Place | undefined {
  let [path, line, blob] = [finalPath, finalLine, step.tree.leaf(finalPath)!.blob];
  for (let at = step.end - 1; at >= 0; at--) {
    const { action } = traces[at];
    const [before, after] = [projectIn(traces[at].before, root), projectIn(traces[at].after, root)];
    const now = after.leaf(path);
    if (!now || now === before.leaf(path)) continue;
    // The commit may have left this edit out.
    const lineNow = follow(blob, line, now.blob);
    if (lineNow === undefined) continue;
    if (!before.leaf(path))
      path =
        changesBetween(before, after).find((change) => !change.after && change.before!.blob.id === now.blob.id)?.path ??
        path;
    const old = before.leaf(path)?.blob;
    const oldLine = old && follow(now.blob, lineNow, old);
    if (!old || oldLine === undefined) return placeInAction(action, now.blob, lineNow);
    [blob, line] = [old, oldLine];
  }
  return undefined;
}

function lastWriter({ traces, root }: History, step: GuideStep, path: string): Place | undefined {
  const writer = traces
    .slice(0, step.end)
    .findLast(({ before, after }) => projectIn(before, root).leaf(path) !== projectIn(after, root).leaf(path));
  return writer && placeOf(writer.action);
}

function whyUnknown({ settings }: Project, { unrecorded, unchecked, sureSteps }: Evaluation): Problem | undefined {
  const from = `so the files from step ${sureSteps + 1} on are not known`;
  if (unrecorded.length > 0)
    return new Problem(`${unrecorded[0].command} has no record of what it makes, ${from}`, {
      place: unrecorded[0].place,
      hint: `Run ${settings.commandLine('build')}, which runs it and records its files.`,
    });
  if (unchecked.length === 0) return undefined;
  return new Problem(`the files that a command made are in the repo, which is not at hand, ${from}`, {
    place: unchecked[0].place,
    hint: `Clone the repo and name it with --repo, or run ${settings.commandLine('build')}`,
  });
}

/** A complete guide's own steps, since those are what its readers follow. The repo only adds the commit ids. */
export function completeSteps(project: Project): ReaderSteps {
  const guide = readGuide(project.files, project.settings);
  return readerStepsOf(project, guide, evaluate(project, guide));
}

export function readerStepsOf(project: Project, guide: Guide, evaluation: Evaluation): ReaderSteps {
  const { settings } = project;
  const { history, sureSteps } = evaluation;
  const unknown = whyUnknown(project, evaluation);
  if (history.steps.length === 0 && !unknown) throwNoSteps(guide);
  const known = unknown ? history.steps.slice(0, sureSteps) : history.steps;

  const branch = attempt(() => requireBranch(project, true));
  const inRepo = branch instanceof Problem ? [] : storedSteps(branch.steps, history.steps);
  const copies = known.map((step, at) => (inRepo[at] && sameCommit(step, inRepo[at]) ? inRepo[at] : undefined));
  const firstApart = copies.includes(undefined) ? copies.indexOf(undefined) : known.length;
  const [warnings, authorWarnings]: Notice[][] = [[], [...evaluation.warnings]];
  if (branch instanceof Problem)
    authorWarnings.push({
      place: branch.place,
      message: `the steps have no commit ids: ${branch.message}`,
      hint: branch.hint,
    });
  else if (firstApart < Math.max(known.length, unknown ? 0 : inRepo.length))
    warnings.push({
      place: known[firstApart]?.opening,
      message: `the guide and the repo differ at step ${firstApart + 1}, so the guide's steps are used`,
      hint: `${settings.commandLine('check')} shows what differs.`,
    });

  const refs = readerRefs(settings, history.steps);
  const stated = groupBy(history.branches, ({ step }) => step);
  const withNames = (names: readonly string[], named: readonly { name: string }[]): string[] => [
    ...new Set([...names, ...named.map(({ name }) => name)]),
  ];
  const follow = lineFollower();
  return {
    ...{ unknown, warnings, authorWarnings },
    steps: known.map(({ message, tree, tags, opening }, at) => ({
      ...{ number: at + 1, message, tree, commit: copies[at]?.commit, place: opening },
      tags: withNames(refs[at].tags, tags),
      branches: withNames(refs[at].branches, stated.get(at) ?? []),
    })),
    placeOf: ({ number }, path, line) =>
      line === undefined
        ? lastWriter(history, known[number - 1], path)
        : originOfLine(history, known[number - 1], path, line, follow),
  };
}
