import { dirname, join, relative, resolve, sep } from 'node:path';
import { below, exists, readText, realPath, writeAtomically } from '../io/files.js';
import { askGit } from '../io/git/command.js';
import { locate } from '../io/git/location.js';
import { packageFolder, type RenderTemplate } from '../io/templates.js';
import { type Notice, Problem } from '../model/problem.js';
import { quoteWord } from '../model/shell-quote.js';
import type { Settings } from './settings.js';

interface Hook {
  readonly name: string;
  readonly top: string;
  readonly flags: string;
}

function ask(folder: string, ...args: string[]): string | undefined {
  return exists(folder)
    ? askGit(['rev-parse', ...args], folder)
        ?.toString()
        .trimEnd()
    : undefined;
}

/** Pre-commit beside the guide, and pre-push in a separate code repo. Someone else's hook is never touched. */
export function installHooks(
  { guidePaths, repoPath, configPath, nameOf }: Settings & { configPath: string },
  render: RenderTemplate,
): { written: string[]; kept: string[]; warnings: Notice[] } {
  const guideTop = ask(dirname(guidePaths[0]), '--show-toplevel');
  const repoTop = repoPath === undefined ? undefined : locate(repoPath)?.workDir;
  const hooks: Hook[] =
    guideTop === undefined ? [] : [{ name: 'pre-commit', top: realPath(guideTop), flags: ' --staged' }];
  if (repoTop !== undefined && repoTop !== hooks[0]?.top) hooks.push({ name: 'pre-push', top: repoTop, flags: '' });
  if (hooks.length === 0)
    throw new Problem('there is no git repository to install a hook in', {
      hint: "Run git init in the guide's folder first.",
    });

  const result = { written: [] as string[], kept: [] as string[], warnings: [] as Notice[] };
  if (guideTop === undefined)
    result.warnings.push({ message: 'the guide is in no git repository, so it gets no pre-commit hook' });
  if (repoTop === undefined)
    result.warnings.push({
      message: 'the repo does not exist yet, so it gets no pre-push hook',
      hint: 'Run repo-builder init --hook again after the first build.',
    });
  for (const { name, top, flags } of hooks) {
    // Git resolves core.hooksPath, from any of its config files.
    const path = resolve(top, ask(top, '--git-path', 'hooks') ?? '.git/hooks', name);
    const word = (file: string): string => quoteWord(relative(top, realPath(file)).replaceAll(sep, '/'));
    const program = join(packageFolder(), 'bin', 'run.js');
    const args = `check${flags} --config ${word(configPath)}`;
    const text = render('hook.sh', {
      args,
      program: below(top, realPath(program)) === undefined ? quoteWord(program) : word(program),
    });
    const old = readText(path);
    if (old === undefined) writeAtomically(path, text, 0o755);
    (old === undefined ? result.written : result.kept).push(nameOf(path));
    if (old !== undefined && !old.includes('repo-builder')) {
      result.warnings.push({
        place: { file: nameOf(path) },
        message: 'this hook exists already, and was left alone',
        hint: `Add this line to it: npx repo-builder ${args}`,
      });
    }
  }
  return result;
}
