import type { CommandRules } from '../../guide/shell/rules.js';
import { writesBetween } from '../../model/changes.js';
import { joinPath, pathWithin } from '../../model/files/paths.js';
import { subjectOf } from '../../model/step.js';
import { isTree, Tree } from '../../model/tree.js';
import type { Deed } from '../../project/results/build.js';
import { renamesIn } from '../../text/likeness.js';
import type { GuideStep, History } from '../replay/history.js';
import type { Trace } from '../replay/machine.js';
import { placeOf } from '../replay/program.js';
import { externalCommandsOf } from '../replay/shell/permissions.js';

/** Of nested new folders, the innermost. */
function newFolders(before: Tree, after: Tree, folder = ''): string[] {
  return after.entries.flatMap(({ name, node }) => {
    const [old, path] = [before.child(name), joinPath(folder, name)];
    if (old === node || !isTree(node)) return [];
    return node.isEmpty ? [path] : newFolders(isTree(old) ? old : Tree.EMPTY, node, path);
  });
}

function deedsIn(
  { action, before, after, records }: Trace,
  root: string,
  rules: CommandRules,
): [Deed['verb'], string][] {
  const shown = (path: string): string =>
    pathWithin(root, path) || path.replace(/^home(?=\/|$)/, '~').replace(/^(project\/|mount(?=\/))/, '');
  if (action.kind === 'unit') {
    if (records[0]?.skipped) return [['skipped', action.text]];
    if (externalCommandsOf(action, rules).length > 0) return [['ran', action.text]];
    if (action.commands.every(([name]) => name === 'mkdir'))
      return newFolders(before, after).map((path) => ['made folder', shown(path)]);
  }
  const changes = writesBetween(before, after).map((change) => ({
    ...change,
    path: shown(change.path),
  }));
  const renames = renamesIn(changes);
  const arrivals = new Set(renames.values());
  return changes
    .filter(({ path }) => !arrivals.has(path))
    .map(({ path, after: leaf }) =>
      renames.has(path) ? ['renamed', `${path} to ${renames.get(path)}`] : [leaf ? 'wrote' : 'removed', path],
    );
}

export function narrate({ traces, root }: History, step: GuideStep, rules: CommandRules): Deed[] {
  const { place } = step;
  return [
    ...traces
      .slice(step.start, step.end)
      .flatMap((trace) =>
        deedsIn(trace, root, rules).map(([verb, subject]) => ({ verb, subject, place: placeOf(trace.action) })),
      ),
    { verb: 'committed', subject: subjectOf(step), place },
    ...step.tags.map(({ name }): Deed => ({ verb: 'tagged', subject: name, place })),
  ];
}
