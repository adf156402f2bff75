import { resolve } from 'node:path';
import { exists } from '../../io/files.js';
import { DISK, stagedSource } from '../../io/source.js';
import { type Notice, someOf } from '../../model/problem.js';
import { Project } from '../../project/project.js';
import type { CheckOptions, CheckResult, Push } from '../../project/results/check.js';
import { withDiagnostics } from '../../project/results/diagnostics.js';
import { type Settings, settingsFor } from '../../project/settings.js';
import { explaining } from '../../project/writing.js';
import { engineFor } from '../../workspace/engines.js';
import { withUnstaged } from './unstaged.js';

/** What git gives a pre-push hook on its standard input. */
export function pushesIn(input: string): Push[] {
  return [...input.matchAll(/ ([\da-f]{40,}) (\S+) [\da-f]{40,}$/gm)].map(([, commit, ref]) => ({ commit, ref }));
}

/** Hook runners pass whatever files changed. One with no lock, and no repo of its own, is no second guide. */
async function settingsToCheck(options: CheckOptions): Promise<{ settings: Settings; notes: Notice[] }> {
  const source = options.staged ? stagedSource(resolve(options.cwd ?? '.')) : DISK;
  // A hook runner names the files that changed, which is no wish to check only those.
  const settings = await settingsFor({ ...options, onWarning: options.staged ? undefined : options.onWarning }, source);
  const standsAlone = options.guideOnly || options.repo !== undefined || options.branch !== undefined;
  if (standsAlone || settings.isConfigured || !settings.hasConfiguredGuide || source.read(settings.lockPath))
    return { settings, notes: [] };
  const missing = settings.guidePaths.filter((path) => !exists(path)).map(settings.nameOf);
  const note =
    missing.length > 0
      ? {
          message: `${someOf(missing)}: no such file exists, so the config's guide is checked instead`,
          hint: 'Check the path.',
        }
      : {
          message: `${someOf(settings.guidePaths.map(settings.nameOf))}: no part of the config's guide, which is checked instead`,
          hint: 'To check another guide, name its repo too, with --repo.',
        };
  return { settings: await settingsFor({ ...options, guide: undefined }, source), notes: [note] };
}

/** Says whether the guide and the repo agree. Writes nothing, and runs none of the guide's commands. */
export function check(options: CheckOptions = {}): Promise<CheckResult> {
  return explaining(async () => {
    const { guideOnly = false } = options;
    const { settings, notes } = await settingsToCheck(options);
    const project = new Project(settings, { ignoresRepo: guideOnly });
    const result = await engineFor(project).check(project, options, notes);
    if (!options.staged) return withDiagnostics(result);
    const onDisk = {
      ...options,
      staged: false,
      onWarning: undefined,
      guide: settings.isConfigured ? undefined : options.guide,
    };
    return withUnstaged(project, result, () =>
      check(onDisk).then(
        ({ ok }) => ok,
        () => false,
      ),
    ).then(withDiagnostics);
  });
}
