import { dirname, join, relative, resolve, sep } from 'node:path';
import { below, exists, readText, realPath, statOf, writeAtomically } from '../../io/files.js';
import { askGit } from '../../io/git/command.js';
import { locate } from '../../io/git/location.js';
import { packageFolder, type RenderTemplate } from '../../io/templates.js';
import { type Notice, Problem } from '../../model/problem.js';
import { quoteWord } from '../../text/shell/quote.js';
import type { Settings } from '../project/settings.js';

export interface Hook {
  readonly name: 'pre-commit' | 'pre-push';
  /** The working tree that git runs it in. */
  readonly top: string;
  readonly commonDir: string;
  readonly path: string;
}

export interface Installation {
  readonly written: string[];
  readonly kept: string[];
  readonly warnings: Notice[];
}

function hookIn(folder: string, name: Hook['name']): Hook | undefined {
  if (!exists(folder)) return hookIn(dirname(folder), name);
  const ask = (cwd: string, ...args: string[]): string | undefined =>
    askGit(['rev-parse', ...args], cwd)
      ?.toString()
      .replace(/\n$/, '');
  const top = ask(folder, '--show-toplevel');
  if (!top) return undefined;
  // Git resolves core.hooksPath, from any of its config files.
  const path = resolve(top, ask(top, '--git-path', 'hooks') ?? '.git/hooks', name);
  return { name, path, top: realPath(top), commonDir: realPath(resolve(top, ask(top, '--git-common-dir') ?? '.git')) };
}

/** Pre-commit beside the guide, and pre-push where the code has a working tree of its own. */
export function hooksFor({ guidePaths, repoPath }: Settings): Hook[] {
  const beforeCommit = hookIn(dirname(guidePaths[0]), 'pre-commit');
  const workDir = repoPath === undefined ? undefined : locate(repoPath)?.workDir;
  const beforePush = workDir === undefined || workDir === beforeCommit?.top ? undefined : hookIn(workDir, 'pre-push');
  if (beforeCommit || beforePush) return [beforeCommit, beforePush].filter((hook) => hook !== undefined);
  throw new Problem('there is no git repository to install a hook in', {
    hint: "Run git init in the guide's folder first.",
  });
}

function pathWord(folder: string, file: string): string {
  return quoteWord(relative(folder, realPath(file)).replaceAll(sep, '/'));
}

/** A path that holds from every worktree, and after the folders have moved together. */
function configWord({ top, commonDir }: Hook, configPath: string): string {
  if (below(top, realPath(configPath)) !== undefined) return pathWord(top, configPath);
  return `"$(git rev-parse --git-common-dir)"/${pathWord(commonDir, configPath)}`;
}

function warningsOnMissing(hooks: readonly Hook[], { repoPath }: Settings): Notice[] {
  const warnings: Notice[] = [];
  if (hooks[0].name !== 'pre-commit')
    warnings.push({
      message: 'the guide is in no git repository, so it gets no pre-commit hook',
      hint: "Run git init in the guide's folder, then repo-builder init --hook again.",
    });
  if (repoPath === undefined || !locate(repoPath))
    warnings.push({
      message: 'the repo does not exist yet, so it gets no pre-push hook, and check has nothing to compare',
      hint: 'Run repo-builder build before you commit, then repo-builder init --hook again.',
    });
  return warnings;
}

/** A hook that exists is never touched. */
export function installHooks(
  hooks: readonly Hook[],
  settings: Settings & { configPath: string },
  render: RenderTemplate,
): Installation {
  const { configPath, nameOf } = settings;
  const result: Installation = { written: [], kept: [], warnings: warningsOnMissing(hooks, settings) };
  const program = realPath(join(packageFolder(), 'bin', 'run.js'));
  for (const hook of hooks) {
    const { name, top, commonDir, path } = hook;
    const [args, config] = [`check ${name === 'pre-push' ? '--pre-push' : '--staged'}`, configWord(hook, configPath)];
    const line = `npx repo-builder ${args} --config ${config}`;
    const warn = (message: string, hint: string): void =>
      void result.warnings.push({ place: { file: nameOf(path) }, message, hint });
    if (statOf(path)) {
      // Husky's own hooks only pass on to those in the folder above.
      const editable = /\.husky[/\\]_$/.test(dirname(path)) ? resolve(path, '../..', name) : path;
      const text = readText(editable) ?? '';
      const isForAnother = text.includes('\nconfig=') && !text.includes(`\nconfig=${config}\n`);
      if (!text.includes('repo-builder') || isForAnother)
        warn('this hook exists already, and was left alone', `Add this line to ${nameOf(editable)}: ${line}`);
      result.kept.push(nameOf(path));
      continue;
    }
    const programWord = below(top, program) === undefined ? quoteWord(program) : pathWord(top, program);
    writeAtomically(path, render('hook.sh', { args, config, program: programWord }), 0o755);
    result.written.push(nameOf(path));
    if ([top, commonDir].every((folder) => below(folder, realPath(path)) === undefined))
      warn(
        'other repositories may share this hook, through core.hooksPath',
        'It does nothing where it finds no config.',
      );
  }
  return result;
}
