import { hash } from 'node:crypto';
import fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { cacheFolder } from './cache-folder.js';
import { tidy } from './cleanup.js';
import './folder.js';
import './git/program/run.js';
import { areUnchanged, type Input } from './inputs.js';
import { isCommitOfPaths } from './staged.js';

// The record of the last good check: all that it read, and what it printed. The bare imports above define the readers.

/** What was printed, each with whether it went to standard error. */
export type Printed = readonly (readonly [isError: boolean, text: string])[];

/** The variables that we read ourselves. Git's own need no place here, since git is asked again. */
const VARIABLES = ['NO_COLOR', 'FORCE_COLOR', 'TERM', 'GITHUB_WORKSPACE', 'GIT_PREFIX', 'REPO_BUILDER_GIT'];
const MOST_RECORDS = 200;

/** `invocation` tells this build of the program, and this command line, from any other. */
function pathFor(invocation: unknown): string {
  const key = [
    invocation,
    process.version,
    process.cwd(),
    homedir(),
    isCommitOfPaths(),
    VARIABLES.map((name) => process.env[name]),
  ];
  return join(cacheFolder('checks'), hash('sha1', JSON.stringify(key)));
}

/** Undefined where there is no record, it is damaged, or something that the check read has changed. */
export function recordedAnswer(invocation: unknown): Printed | undefined {
  try {
    const [checksum, body] = fs.readFileSync(pathFor(invocation), 'utf8').split('\n');
    if (hash('sha1', body) !== checksum) return undefined;
    const { inputs, printed } = JSON.parse(body) as { inputs: Input[]; printed: Printed };
    return areUnchanged(inputs) ? printed : undefined;
  } catch {
    return undefined;
  }
}

/** A record that cannot be written only makes the next check slower. */
export function saveRecord(invocation: unknown, inputs: readonly Input[], printed: Printed): void {
  tidy(() => {
    const body = JSON.stringify({ inputs, printed });
    const folder = cacheFolder('checks');
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    // Hook runners name other files at each commit, and each such command line has its own record.
    const names = fs.readdirSync(folder);
    if (names.length >= MOST_RECORDS) for (const name of names) fs.rmSync(join(folder, name), { force: true });
    fs.writeFileSync(pathFor(invocation), `${hash('sha1', body)}\n${body}`);
  });
}
