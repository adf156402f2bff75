import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { formatOf } from '../../formats/index.js';
import { loadConfig, type LoadedConfig } from '../../io/config/load.js';
import type { Config } from '../../io/config/schema.js';
import { exists, writeAtomically } from '../../io/files.js';
import { Repository } from '../../io/git/repository.js';
import { DISK } from '../../io/source.js';
import { templatesIn } from '../../io/templates.js';
import { type Notice, Problem } from '../../model/problem.js';
import type { Options } from '../../project/options.js';
import { Project } from '../../project/project.js';
import { refuseStrayWord, settingsFor, withHome } from '../../project/settings.js';
import { explaining } from '../../project/writing.js';
import { sameLines } from '../../text/lines.js';
import { quoteWord } from '../../text/shell/quote.js';
import type { StepsFit } from '../../workspace/choose-layout.js';
import { hooksFor, installHooks } from './hooks.js';

export interface InitOptions extends Options {
  /** Also installs the git hooks that run check. */
  readonly hook?: boolean;
}

export interface InitResult {
  readonly written: readonly string[];
  /** The files that were there already, and were left alone. */
  readonly kept: readonly string[];
  /** For a guide to link: the layouts that fit it, with the chosen one first. */
  readonly layouts: readonly StepsFit[];
  /** Why the first layout was chosen. */
  readonly reason?: string;
  /** Present where the site's table of contents gives the pages another order than their names. */
  readonly order?: string;
  readonly next: string;
  readonly warnings: readonly Notice[];
}

function says({ config, home }: LoadedConfig, key: string, value: string): boolean {
  const saved = config[key as keyof Config];
  return key === 'repo' && typeof saved === 'string'
    ? resolve(home, withHome(saved)) === resolve(home, withHome(value))
    : saved === value;
}

/** Writes a config, and a starter guide where there is neither a guide nor a history. Overwrites only its own hooks. */
export function init(options: InitOptions = {}): Promise<InitResult> {
  return explaining(async () => {
    const cwd = resolve(options.cwd ?? '.');
    const asked = options.config === undefined ? undefined : resolve(cwd, withHome(options.config));
    const found = asked && !exists(asked) ? undefined : await loadConfig(cwd, asked, DISK);
    const configPath = found?.path ?? asked ?? join(cwd, '.repo-builderrc');
    const named = [options.guide ?? []].flat();
    const guide = named.length > 0 || found?.config.guide ? named : ['guide.md'];
    const repo = options.repo ?? (found?.config.repo ? undefined : `../${basename(cwd)}-example`);
    const settings = await settingsFor({ ...options, guide, repo, config: found && options.config });
    const { nameOf, guidePaths } = settings;
    if (!found?.path && /\.[cm]?[jt]s$|package\.json$/.test(configPath))
      throw new Problem('init writes a config in YAML or JSON only', {
        place: { file: nameOf(configPath) },
        hint: 'Leave --config out, or name a .yaml or .json file.',
      });
    refuseStrayWord(settings);
    const wanted = options.hook ? hooksFor(settings) : [];
    const render = templatesIn(settings.templatesFolder);
    const [written, kept]: string[][] = [[], []];
    const offer = (path: string, text: () => string): void => {
      const isThere = exists(path);
      if (!isThere) writeAtomically(path, text());
      (isThere ? kept : written).push(nameOf(path));
    };

    const fromConfig = (path: string): string =>
      withHome(path) !== path ? path : relative(dirname(configPath), resolve(cwd, path)).replaceAll(sep, '/') || '.';
    const { branch, from, root } = options;
    const isToLink =
      !exists(settings.lockPath) && guidePaths.every(exists) && exists(settings.repoPath!) && !settings.steps;
    const listed = await settingsFor({ ...options, guide, repo, config: found && options.config, order: 'contents' });
    const layout = isToLink
      ? (await import('../../workspace/choose-layout.js')).layoutToLink(new Project(listed))
      : undefined;
    const values = {
      guide: guide.length === 1 ? fromConfig(guide[0]) : guide.map(fromConfig),
      order: sameLines(listed.guidePaths, guidePaths) || exists(settings.lockPath) ? undefined : 'contents',
      repo: fromConfig(repo ?? settings.repoPath!),
      branch: branch ?? layout?.branch,
      from,
      root,
      steps: layout?.steps,
    };
    const keys = Object.entries(values).flatMap(([key, value]) =>
      value === undefined ? [] : [{ key, value: JSON.stringify(value) }],
    );
    offer(configPath, () =>
      /\.(json|conf)$/.test(configPath) ? `${JSON.stringify(values, undefined, 2)}\n` : render('config.yaml', { keys }),
    );
    const hasHistory = (Repository.open(settings.repoPath!)?.refs.size ?? 0) > 0 && from === undefined;
    if (!hasHistory || exists(guidePaths[0]))
      offer(guidePaths[0], () => render(`starter.${formatOf(guidePaths[0]).templateEnding}`, {}));

    // A config that exists is left alone, so it may not say what this command was told.
    const unsaved = keys.filter(
      ({ key }) => found?.path && !(key === 'guide' ? settings.isConfigured : says(found, key, values[key as 'repo'])),
    );
    const warnings: Notice[] = [];
    if (unsaved.length > 0)
      warnings.push({
        place: { file: nameOf(configPath) },
        message: 'the config exists already, and was left alone',
        hint: `Put this in it: ${unsaved.map(({ key, value }) => `${key}: ${value}`).join(', ')}`,
      });
    const hooks = wanted.length > 0 ? installHooks(wanted, { ...settings, configPath }, render) : undefined;
    const next = `repo-builder ${exists(settings.lockPath) ? 'check' : layout || settings.steps ? 'link' : hasHistory ? 'sync' : 'build'}${asked ? ` --config ${quoteWord(nameOf(asked))}` : ''}`;
    return {
      written: [...written, ...(hooks?.written ?? [])],
      kept: [...kept, ...(hooks?.kept ?? [])],
      layouts: layout?.fits ?? [],
      reason: layout?.reason,
      order: values.order,
      next,
      warnings: [...warnings, ...(hooks?.warnings ?? [])],
    };
  });
}
