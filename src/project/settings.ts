import { homedir } from 'node:os';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { formatOf } from '../formats/index.js';
import { loadConfig, nearestConfig } from '../io/config/load.js';
import type { Config } from '../io/config/schema.js';
import { exists } from '../io/files.js';
import { includeOpener } from '../io/included.js';
import { DISK, findFiles, type Source } from '../io/source.js';
import { ContentCache } from '../model/content-cache.js';
import type { OpenIncluded } from '../model/include.js';
import { attempt, type Notice, Problem, someOf } from '../model/problem.js';
import { quoteWord } from '../text/shell/quote.js';
import { inOrderOfContents } from './contents.js';
import type { Options, Permissions } from './options.js';

const DEFAULT_TIMEOUT_SECONDS = 600;

/** The config with the flags merged into it, defaults filled in and every path resolved. */
export interface Settings
  extends Omit<Config, 'guide' | 'repo' | 'lock' | 'templates'>, Permissions, Pick<Options, 'onProgress'> {
  readonly timeout: number;
  readonly templatesFolder?: string;
  readonly configPath?: string;
  /** The config's folder. */
  readonly home: string;
  readonly source: Source;
  readonly cache: ContentCache;
  readonly guidePaths: readonly string[];
  /** Whether the guide is the one that the config names. */
  readonly isConfigured: boolean;
  readonly hasConfiguredGuide: boolean;
  readonly lockPath: string;
  /** The findings that `audit` accepts. */
  readonly acceptedPath: string;
  readonly assetsFolder: string;
  readonly repoPath?: string;
  readonly openIncluded: OpenIncluded;
  /** A path as messages show it. */
  nameOf(path: string): string;
  /** A command line for the same guide and repo, to suggest. */
  commandLine(command: string): string;
}

/** Nothing names a guide. On a terminal, the command line asks for one. */
export class NoGuide extends Problem {
  constructor() {
    super('no guide is named', {
      hint: 'Name it, as in: repo-builder build guide.md --repo ../example. Or run repo-builder init, which writes a config.',
    });
  }
}

/** Only a shell knows `~`, so a config, a quoted flag or the API would make a folder of that name. */
export function withHome(path: string): string {
  return /^~(?:$|[/\\])/.test(path) ? homedir() + path.slice(1) : path;
}

function repoAt(folder: string, repo: string | undefined): string | undefined {
  if (repo === undefined) return undefined;
  if (!/^[a-z][\w+.-]+:\/\/|^[\w.-]+@[\w.-]+:/i.test(repo)) return resolve(folder, withHome(repo));
  throw new Problem(`the repo must be a folder, but ${repo} is an address`, {
    hint: `Clone it with git clone ${quoteWord(repo)} example, and name the folder "example" as the repo.`,
  });
}

/** Says that the config's guide is used in place of the named files. */
function warningOfNamed(named: readonly string[], strangers: readonly string[], count: number): Notice {
  if (strangers.length === 0)
    return {
      message: `${someOf(named)}: part of the config's guide, so all ${count} of its files are used`,
      hint: 'build --until stops after a step. To use other files as a guide, give them a config of their own, with --config.',
    };
  return {
    message: `${someOf(strangers)}: not used, because other named files are part of the config's guide, which lacks ${strangers.length > 1 ? 'these' : 'this one'}`,
    hint: 'Add every file of the guide to "guide" in the config.',
  };
}

/** A config that was moved into `.config/` still has the paths of the folder above. */
function refuseUnmovedPaths(guidePaths: readonly string[], home: string, nameOf: Settings['nameOf']): void {
  if (basename(home) !== '.config') return;
  for (const path of guidePaths) {
    const written = relative(home, path).replaceAll(sep, '/');
    if (exists(path) || !exists(join(dirname(home), written))) continue;
    throw new Problem('there is no such guide', {
      place: { file: nameOf(path) },
      hint: `Paths in the config start from its own folder, .config/. Write ../${written} there, and put ../ before its other paths too, such as "repo".`,
    });
  }
}

/** Git runs a hook at the top of the working tree. If the hook has left that, the prefix says nothing. */
function userFolder(cwd: string, gitPrefix: string | undefined): string {
  return gitPrefix && exists(join(cwd, '.git')) && exists(join(cwd, gitPrefix)) ? resolve(cwd, gitPrefix) : cwd;
}

export async function settingsFor(
  options: Options & Permissions & Pick<Config, 'order'>,
  source: Source = DISK,
  cache = new ContentCache(),
): Promise<Settings> {
  const cwd = resolve(options.cwd ?? '.');
  const { config, path: configPath, home } = await loadConfig(cwd, options.config && withHome(options.config), source);
  const { order = config.order } = options;
  const inOrder = (pages: string[]): readonly string[] =>
    order === 'contents' ? inOrderOfContents(pages, source) : pages;
  const find = (patterns: Options['guide'], folder: string): string[] => [
    ...new Set([patterns ?? []].flat().flatMap((pattern) => inOrder(findFiles(withHome(pattern), folder, source)))),
  ];
  const named = find(options.guide, cwd);
  const configured = attempt(() => find(config.guide, home));
  if (configured instanceof Problem && named.length === 0) throw configured;
  // Hook runners pass the files that changed. One chapter, or a stray file beside it, is not the guide.
  const whole = configured instanceof Problem ? [] : configured;
  // The lock and the assets stay where they are when a new chapter comes first.
  const lockOf = (paths: readonly string[]): string =>
    `${(paths.length > 1 && paths.find((path) => source.read(`${path}.lock`))) || paths[0]}.lock`;
  const assetsOf = (paths: readonly string[]): string =>
    `${(paths.length > 1 && paths.find((path) => source.list(`${path}.assets`, 2).length > 0)) || paths[0]}.assets`;
  const [lock, assets] = [resolve(home, withHome(config.lock ?? lockOf(whole))), assetsOf(whole) + sep];
  const belongs = (path: string): boolean => [...whole, lock, configPath].includes(path) || path.startsWith(assets);
  const meansWhole = named.length === 0 || (whole.length > 0 && (named.some(belongs) || source.isFromGit === true));
  const guidePaths = meansWhole ? whole : named;
  if (guidePaths.length === 0) throw new NoGuide();

  const here = userFolder(cwd, options.gitPrefix);
  const nameOf = (path: string): string => relative(here, path).replaceAll(sep, '/') || '.';
  if (meansWhole) refuseUnmovedPaths(guidePaths, home, nameOf);
  for (const path of guidePaths) formatOf(path, nameOf(path));
  const strangers = named
    .filter((path) => !belongs(path))
    .map((path) => nameOf(path) + (exists(path) ? '' : ' (no such file)'));
  if (meansWhole && named.length > 0 && (strangers.length > 0 || whole.some((path) => !named.includes(path))))
    options.onWarning?.(warningOfNamed(named.map(nameOf), strangers, whole.length));
  const fromHere = (path: string): string => (here === cwd ? path : nameOf(resolve(cwd, withHome(path))));
  const flags = Object.entries({
    repo: options.repo && fromHere(options.repo),
    branch: options.branch,
    from: options.from,
    root: options.root,
    config:
      (options.config === undefined && here === cwd) || !configPath || nearestConfig(here) === configPath
        ? undefined
        : fromHere(options.config ?? configPath),
  }).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value]));
  const { allow, skip, allowAll, decide, onProgress } = options;
  const { branch = config.branch, from = config.from, root = config.root } = options;
  const inHome = (path?: string): string | undefined => path && resolve(home, withHome(path));
  const repoPath = repoAt(cwd, options.repo) ?? repoAt(home, config.repo);
  const words = [...(meansWhole ? [] : [options.guide ?? []].flat().map(fromHere)), ...flags].map((word) =>
    quoteWord(word),
  );
  const lockPath = (meansWhole || config.guide === undefined ? inHome(config.lock) : undefined) ?? lockOf(guidePaths);
  return {
    ...config,
    ...{ branch, from, root, allow, skip, allowAll, decide, onProgress, configPath, home, source, guidePaths, nameOf },
    cache,
    isConfigured: meansWhole,
    hasConfiguredGuide: config.guide !== undefined,
    timeout: config.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    templatesFolder: inHome(config.templates),
    lockPath,
    acceptedPath: `${lockPath.replace(/\.lock$/, '')}.audit`,
    assetsFolder: assetsOf(guidePaths),
    repoPath,
    openIncluded: includeOpener({ home, repoPath, source, nameOf }),
    commandLine: (command) => [`repo-builder ${command}`, ...words].join(' '),
  };
}

/** Beside the config's guide, a new file with no extension is a word that was meant as something else. */
export function refuseStrayWord({ isConfigured, hasConfiguredGuide, guidePaths: [path], nameOf }: Settings): void {
  if (isConfigured || !hasConfiguredGuide || extname(path) !== '' || exists(path)) return;
  throw new Problem(`there is no guide "${nameOf(path)}", and the config names another`, {
    hint: 'To write a second guide, give its name an extension, such as .md. A flag takes one value, so repeat it for more. For help, add --help.',
  });
}

export function requireRepoPath({ repoPath }: Settings): string {
  if (repoPath === undefined)
    throw new Problem('no repo is named', { hint: 'Pass --repo with its folder, or set "repo" in the config.' });
  return repoPath;
}
