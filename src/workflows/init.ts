import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { formatOf } from '../guide/guide-file.js';
import { loadConfig } from '../io/config.js';
import { exists, writeAtomically } from '../io/files.js';
import { Repository } from '../io/git/repository.js';
import { DISK } from '../io/source.js';
import { templatesIn } from '../io/templates.js';
import type { Notice } from '../model/problem.js';
import { installHooks } from './hooks.js';
import type { Options } from './options.js';
import { settingsFor } from './settings.js';
import { explaining } from './writing.js';

export interface InitOptions extends Options {
  /** Also installs the git hooks that run check. */
  readonly hook?: boolean;
}

export interface InitResult {
  readonly written: readonly string[];
  /** The files that were there already, and were left alone. */
  readonly kept: readonly string[];
  readonly next: string;
  readonly warnings: readonly Notice[];
}

/** Writes a config, and a starter guide where there is neither a guide nor a history. Overwrites nothing. */
export function init(options: InitOptions = {}): Promise<InitResult> {
  return explaining(async () => {
    const cwd = resolve(options.cwd ?? '.');
    const asked = options.config === undefined ? undefined : resolve(cwd, options.config);
    const found = asked && !exists(asked) ? undefined : await loadConfig(cwd, options.config, DISK);
    const configPath = found?.path ?? asked ?? join(cwd, '.repo-builderrc');
    const named = [options.guide ?? []].flat();
    const guide = named.length > 0 || found?.config.guide ? named : ['guide.md'];
    const repo = options.repo ?? (found?.config.repo ? undefined : `../${basename(cwd)}-example`);
    const settings = await settingsFor({ ...options, guide, repo, config: found && options.config });
    const { nameOf, guidePaths, config, home } = settings;
    const render = templatesIn(config.templates === undefined ? undefined : resolve(home, config.templates));
    const [written, kept]: string[][] = [[], []];
    const offer = (path: string, text: () => string): void => {
      const isThere = exists(path);
      if (!isThere) writeAtomically(path, text());
      (isThere ? kept : written).push(nameOf(path));
    };

    const fromConfig = (path: string): string =>
      relative(dirname(configPath), resolve(cwd, path)).replaceAll(sep, '/') || '.';
    const { branch, from, root } = options;
    const values = {
      guide: guide.length === 1 ? fromConfig(guide[0]) : guide.map(fromConfig),
      repo: fromConfig(settings.repoPath!),
      branch,
      from,
      root,
    };
    const keys = Object.entries(values).flatMap(([key, value]) =>
      value === undefined ? [] : [{ key, value: JSON.stringify(value) }],
    );
    offer(configPath, () =>
      /\.(json|conf)$/.test(configPath) ? `${JSON.stringify(values, undefined, 2)}\n` : render('config.yaml', { keys }),
    );
    const hasHistory = (Repository.open(settings.repoPath!)?.refs.size ?? 0) > 0 && from === undefined;
    if (!hasHistory || exists(guidePaths[0]))
      offer(guidePaths[0], () => render(formatOf(guidePaths[0]) === 'markdown' ? 'starter.md' : 'starter.textile', {}));

    const hooks = options.hook
      ? installHooks({ ...settings, configPath }, render)
      : { written: [], kept: [], warnings: [] };
    const next = `repo-builder ${exists(settings.lockPath) ? 'check' : hasHistory ? 'sync' : 'build'}${asked ? ` --config ${nameOf(asked)}` : ''}`;
    return { written: [...written, ...hooks.written], kept: [...kept, ...hooks.kept], next, warnings: hooks.warnings };
  });
}
