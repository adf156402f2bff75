import { hiddenMarkerIn, type Spelling } from '../../../editing/spelling.js';
import { TEMPLATE_OPENING } from '../../../formats/escaping.js';
import { changesBetween } from '../../../model/changes.js';
import type { Step } from '../../../model/step.js';
import type { Quoting } from '../../../text/shell/quote.js';
import { skipTo } from '../plan/shortcuts.js';
import type { Trial } from '../plan/trial.js';
import { avoidedIn, commitWords, tagWords } from './git-words.js';
import { shellBlock } from './new-changes.js';

/** Ways to stage a step, from the plainest to the most exact. Each is made only if those before it fail. */
export function* waysToStage(trial: Trial, { tree }: Step, quoting: Quoting, isStaged = false): Generator<string[]> {
  const words = (from: Trial): string =>
    changesBetween(from.machine.setup.withoutExcluded(from.machine.index), tree)
      .map(({ path }) => trial.word(path, { avoid: quoting.avoid }))
      .join(' ');
  yield ['git add -A'];
  const rest = trial.fork();
  rest.attempt('git add -A');
  if (isStaged) yield [`git add -f ${words(rest)}`];
  yield ['git add -A', `git add -f ${words(rest)}`];
  yield [`git add ${words(trial)}`];
  yield [`git add -f ${words(trial)}`];
}

/** Does the commands if they end the step with the wanted tree. */
export function commitsTo(
  trial: Trial,
  commands: readonly string[],
  { tree, message }: Step,
  steps = trial.machine.steps + 1,
): boolean {
  const fork = trial.fork();
  const works =
    commands.every((command) => fork.attempt(command)) &&
    fork.machine.steps === steps &&
    fork.machine.head.id === tree.id &&
    fork.machine.headMessage === message;
  if (works) trial.machine = fork.machine;
  return works;
}

/** A marker that commits the step on the trial, with its tags; undefined where no way of staging gives its tree. */
export function newMarker(spelling: Spelling, trial: Trial, step: Step, isSure = false): string[] | undefined {
  const { marker } = spelling;
  // A long or escaped message stands in the prose, and would only be noise in a marker that readers see.
  const isNoisy = step.message.includes('\n') || TEMPLATE_OPENING.test(step.message);
  const hides = isNoisy && !marker.inShell && marker.isOurs;
  const [lead, trail] = hides ? hiddenMarkerIn(spelling.file) : [marker.lead, marker.trail];
  const quoting = { quote: marker.quote, avoid: avoidedIn(spelling.file, marker.inShell ? undefined : lead) };
  const commit = (start: string): string =>
    commitWords(start, step.message, step.tree.id === trial.machine.head.id, quoting);
  function* ways(): Generator<string[]> {
    if (step.tree.id !== trial.machine.head.id) yield [marker.stage, commit(marker.commit)];
    else yield [commit('git commit -m')];
    for (const stage of waysToStage(trial, step, quoting)) yield [...stage, commit('git commit -m')];
  }
  for (const way of ways()) {
    if (isSure && trial.machine.folder === trial.machine.setup.root) skipTo(trial.machine, step);
    else if (!commitsTo(trial, way, step)) continue;
    const commands = [...way, ...step.tags.map((tag) => tagWords(tag, quoting))];
    return marker.inShell ? shellBlock(spelling, commands) : [lead + commands.join(marker.joiner) + trail];
  }
  return undefined;
}
