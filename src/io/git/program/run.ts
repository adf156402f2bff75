import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { decodeBytes } from '../../../model/files/raw-bytes.js';
import { LIMITS } from '../../../model/limits.js';
import { Problem } from '../../../model/problem.js';
import { errorCodeOf } from '../../files.js';
import { cannotBeNoted, noting } from '../../inputs.js';
import { environmentWithoutRepository } from '../../process/environment.js';
import { lockIsHeld, refHasMoved, tooLarge } from '../backend.js';

/** Git must not take a repo further up for this one, and its messages are read in English. */
function optionsIn(cwd: string, variables?: Running['variables']): { cwd: string; env: NodeJS.ProcessEnv } {
  const own = { GIT_CEILING_DIRECTORIES: dirname(cwd), LANGUAGE: 'en', GIT_OPTIONAL_LOCKS: '0' };
  return { cwd, env: { ...environmentWithoutRepository(), ...own, ...variables } };
}

/** What git said, as a problem with a way out. */
export function failureOfGit(command: string, said: string): Problem {
  const held = /Unable to create '(.*\.lock)': File exists/.exec(said)?.[1];
  const moved =
    /cannot lock ref '(.*?)': (?:is at|reference already exists|unable to resolve|reference is missing)/.exec(
      said,
    )?.[1];
  if (held) return lockIsHeld(held.replace('/./', '/'));
  if (moved) return refHasMoved(moved);
  const lines = said.trim().split('\n');
  const cause = (lines.find((line) => /^(fatal|error): /.test(line)) ?? lines[0]).replace(/^(fatal|error): /, '');
  const isDamaged = /corrupt|inflate|bad object|packfile|unable to unpack|index file/.test(said) && !/write/.test(said);
  return new Problem(`git ${command} failed: ${cause || 'it was stopped'}`, {
    detail: lines.length > 1 ? lines.slice(0, 10).join('\n') : undefined,
    hint: isDamaged
      ? 'Run git fsck in the repo, or clone it again.'
      : 'Fix what git names, then run the same command again.',
  });
}

const DAMAGE = /^error: (?:unable to unpack (\w+) header|.*\.(?:pack|idx)\b.*)/m;

export interface Running {
  readonly input?: Buffer | string;
  readonly variables?: Readonly<Record<string, string>>;
  /** Gives what git printed even if it failed. */
  readonly mayFail?: boolean;
}

export const runGit = noting('git in the repo', run);

function run(cwd: string, args: readonly string[], { input, variables, mayFail }: Running = {}): Buffer {
  const options = { ...optionsIn(cwd, variables), input, maxBuffer: 2 * LIMITS.readBytes };
  const { status, stdout, stderr, error } = spawnSync('git', args, options);
  if (errorCodeOf(error) === 'ENOBUFS') throw tooLarge();
  if (error && errorCodeOf(error) !== 'EPIPE') throw error;
  // cat-file calls a damaged object missing, and exits with 0.
  const damage = stderr.length > 0 && stdout.includes(' missing\n') ? DAMAGE.exec(stderr.toString()) : undefined;
  if (damage)
    throw new Problem(`${damage[1] ? `git object ${damage[1]}` : 'a git pack'} cannot be read`, {
      detail: damage[0],
      hint: 'Run git fsck in the repo, or clone it again.',
    });
  // A git that was killed has given no answer at all.
  if (status === null || (status !== 0 && !mayFail))
    throw failureOfGit(
      args.find((arg) => /^[a-z][a-z-]*$/.test(arg))!,
      stderr.toString(),
    );
  return stdout;
}

export function startGit(cwd: string, args: readonly string[]): ChildProcessWithoutNullStreams {
  cannotBeNoted();
  return spawn('git', args, optionsIn(cwd));
}

export function gitLines(cwd: string, args: readonly string[], how: Running = {}): string[] {
  return decodeBytes(runGit(cwd, args, how))
    .split('\n')
    .filter(Boolean);
}
