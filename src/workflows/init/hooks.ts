import { dirname, join, relative, resolve, sep } from 'node:path';
import { below, exists, readText, realPath, statOf, writeAtomically } from '../../io/files.js';
import { askGit } from '../../io/git/command.js';
import { locate } from '../../io/git/location.js';
import { packageFolder, type RenderTemplate } from '../../io/templates.js';
import { type Notice, Problem } from '../../model/problem.js';
import type { Settings } from '../../project/settings.js';
import { quoteWord } from '../../text/shell/quote.js';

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

/** Today's hook and those of earlier releases, which are kept to recognise them. */
const HOOK_TEMPLATES = ['hook.sh', 'hook-0.1.sh'];
const COMMON_DIR = '"$(git rev-parse --git-common-dir)"/';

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
  return COMMON_DIR + pathWord(commonDir, configPath);
}

/** The reverse of `configWord`. */
function configPathOf({ top, commonDir }: Hook, word: string): string {
  const path = word.replace(COMMON_DIR, '').replace(/'([^']*)'|"([^"]*)"|\\(.)/g, '$1$2$3');
  return resolve(word.startsWith(COMMON_DIR) ? commonDir : top, path);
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

function adviceToAdd(command: string, file: string, text: string, name: Hook['name']): string {
  const line = `npx --no-install ${command}`;
  // Nothing after an exec runs.
  if (!/^\s*exec\s/m.test(text)) return `Add this line to ${file}: ${line}`;
  const input = name === 'pre-push' ? ", and give each command its own copy of git's standard input" : '';
  return `Add this line to ${file}, right below its first line${input}: ${line} || exit`;
}

/** A hook that exists is replaced only if it is still as init wrote it. */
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
    const command = `repo-builder ${args} --config ${config}`;
    const warn = (message: string, hint: string): void =>
      void result.warnings.push({ place: { file: nameOf(path) }, message, hint });
    const programWord = below(top, program) === undefined ? quoteWord(program) : pathWord(top, program);
    const wanted = render('hook.sh', { args, config, program: programWord });
    const isShared = [top, commonDir].every((folder) => below(folder, realPath(path)) === undefined);
    if (statOf(path)) {
      // Husky's own hooks only pass on to those in the folder above.
      const editable = /\.husky[/\\]_$/.test(dirname(path)) ? resolve(path, '../..', name) : path;
      const text = readText(editable) ?? '';
      const oldConfig = /^config=(.*)$/m.exec(text)?.[1] ?? config;
      const values = { args, config: oldConfig, program: /^if \[ -f (.*) \]; then$/m.exec(text)?.[1] };
      const isUnchanged = editable === path && HOOK_TEMPLATES.some((template) => render(template, values) === text);
      // A hook whose config is still there guards another guide.
      const isFree = oldConfig === config || (!isShared && !exists(configPathOf(hook, oldConfig)));
      if (!isUnchanged || !isFree || text === wanted) {
        const checksGuide = text.includes('repo-builder') && (oldConfig === config || text.includes(command));
        if (!checksGuide)
          warn('this hook exists already, and was left alone', adviceToAdd(command, nameOf(editable), text, name));
        result.kept.push(nameOf(path));
        continue;
      }
    }
    writeAtomically(path, wanted, 0o755);
    result.written.push(nameOf(path));
    if (isShared)
      warn(
        'other repositories may share this hook, through core.hooksPath',
        'It does nothing where it finds no config.',
      );
  }
  return result;
}
