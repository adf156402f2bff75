import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tidy } from './cleanup.js';
import { errorCodeOf, namesIn, removeFolder, statOf } from './files.js';

// Whatever a run keeps in the temporary folder bears its name, so that a later run can clear up after a kill.

/** Only Linux tells. Elsewhere a process is known by its id alone. */
function fromProc(read: () => string | undefined): string {
  try {
    return read() ?? '0';
  } catch {
    return '0';
  }
}

/** Ids from another container mean nothing here. */
function namespace(): string {
  return fromProc(() => /\d+/.exec(fs.readlinkSync('/proc/self/ns/pid'))?.[0]);
}

/** Tells a process from an earlier one with the same id. */
function startOf(pid: number): string {
  return fromProc(() => {
    const fields = fs
      .readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? 'ended' : fields[19];
  });
}

function isRunning(pid: number, start: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCodeOf(error) !== 'EPERM') return false;
  }
  return [start, '0'].includes(startOf(pid));
}

/** How the names of this process's temporary files start. */
export function ownPrefix(): string {
  return `repo-builder-${namespace()}-${process.pid}-${startOf(process.pid)}-`;
}

/** Removes what killed runs left in the temporary folder, and gives what running ones have there. */
export function sweepTemporaries(): { name: string; pid: number }[] {
  const pattern = new RegExp(`^repo-builder-${namespace()}-([1-9]\\d*)-(\\d+)-`);
  return namesIn(tmpdir()).flatMap((name) => {
    const [, pid, start] = pattern.exec(name) ?? [];
    if (!pid) return [];
    if (isRunning(Number(pid), start)) return [{ name, pid: Number(pid) }];
    const path = join(tmpdir(), name);
    tidy(() => statOf(path)?.uid === (process.getuid?.() ?? 0) && removeFolder(path));
    return [];
  });
}
