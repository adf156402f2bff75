import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import picomatch from 'picomatch';
import { isSafePath } from '../../model/files/paths.js';
import { Problem } from '../../model/problem.js';
import type { Settings } from '../settings.js';

/** How to test each step. Each wins over its config key. */
export interface Testing {
  /** The command to run at every step. Its config key is `verify`. */
  readonly run?: string;
  /** Runs before a step, where what it installs may have changed. */
  readonly setup?: string;
  /** Folders that stay from step to step. */
  readonly keep?: readonly string[];
  /** How many steps run side by side, each in a checkout of its own. 0 is one for each core. */
  readonly jobs?: number;
  /** Seconds that one command may take. */
  readonly timeout?: number;
  /** False runs even the steps that have passed before. */
  readonly cache?: boolean;
}

export interface StepPlan {
  readonly command?: string;
  readonly setup?: string;
  readonly keep: readonly string[];
  readonly jobs: number;
  readonly seconds: number;
  readonly cache: boolean;
  /** Whether a change to this file calls for the set-up command again. */
  isSetupInput(path: string): boolean;
}

const MANIFESTS = [
  '{package,package-lock,npm-shrinkwrap,deno,composer}.json',
  '{package,pnpm-workspace,pubspec,stack,environment}.{yaml,yml}',
  '{pyproject,Cargo}.toml',
  '*{.lock,.lockb,-lock.yaml,.gemspec,.cabal,.csproj,.gradle,.gradle.kts}',
  '{*requirements*.txt,requirements/*.txt,setup.py,setup.cfg,Pipfile,Gemfile,go.mod,go.sum,mix.exs,pom.xml,.npmrc}',
].map((glob) => `**/${glob}`);

function keptPath(given: string): string {
  const path = posix.normalize(given).replace(/\/$/, '');
  if (isSafePath(path) && !path.includes('*')) return path;
  throw new Problem(`"${given}" cannot be kept`, {
    hint: "Name a folder by its path from the project's root, such as node_modules or web/node_modules.",
  });
}

export function planOf(options: Testing, settings: Settings): StepPlan {
  const { run: command = settings.verify, setup = settings.setup, keep = settings.keep ?? [], cache = true } = options;
  const { jobs = 1, timeout: seconds = settings.timeout } = options;
  if (command?.trim() === '')
    throw new Problem('the command to run is empty', { hint: 'Give one, as in --run "npm test".' });
  if (command === undefined && (options.setup ?? options.keep) !== undefined)
    throw new Problem('--setup and --keep need a command to run', {
      hint: 'Pass --run, or set "verify" in the config.',
    });
  if (!Number.isInteger(jobs) || jobs < 0)
    throw new Problem(`--jobs cannot be ${jobs}`, { hint: 'Give a whole number; 0 is one job for each core.' });
  if (!(seconds >= 0.1 && seconds <= 86_400))
    throw new Problem('--timeout is not a time limit', { hint: 'Give seconds, from 0.1 to 86400.' });
  const named = new Set(setup?.split(/[\s"'=;&|<>()]+/).map((word) => posix.normalize(word)));
  const isListed = picomatch([...MANIFESTS, ...[settings.setupInputs ?? []].flat()], { dot: true, nonegate: true });
  return {
    ...{ command, seconds, cache, setup: setup || undefined, keep: keep.map(keptPath) },
    jobs: jobs || availableParallelism(),
    isSetupInput: (path) => named.has(path) || isListed(path),
  };
}
