import fs from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { Problem } from '../model/problem.js';
import { tidy } from './cleanup.js';
import { noting } from './inputs.js';

export function errorCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

function ifExists<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes(errorCodeOf(error) ?? '')) return undefined;
    throw error;
  }
}

export const readBytes = noting('bytes', (path: string | Buffer): Buffer | undefined =>
  ifExists(() => fs.readFileSync(path)),
);

export function readText(path: string): string | undefined {
  return readBytes(path)?.toString();
}

export const namesIn = noting('names', (folder: string) => ifExists(() => fs.readdirSync(folder)) ?? []);

/** Without following a symlink at the end. */
export const statOf = noting('status', (path: string | Buffer) =>
  ifExists(() => fs.lstatSync(path, { throwIfNoEntry: false })),
);

export const exists = noting('exists', (path: string) => fs.existsSync(path));

const resolved = noting('real path', (path: string) => ifExists(() => fs.realpathSync.native(path)));

/** With symlinks resolved, as far as the path exists. */
export function realPath(path: string): string {
  return resolved(path) ?? (dirname(path) === path ? path : join(realPath(dirname(path)), basename(path)));
}

/** The path below a folder, with forward slashes, or undefined. */
export function below(folder: string, path: string): string | undefined {
  const inner = relative(folder, path);
  return inner === '..' || inner.startsWith(`..${sep}`) || isAbsolute(inner) ? undefined : inner.replaceAll(sep, '/');
}

/** The name is fixed, so that the next run reuses what a killed one left. */
export function draftPathFor(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 200)}.repo-builder-new`);
}

export function removeFile(path: string | Buffer): void {
  ifExists(() => fs.unlinkSync(path));
}

function unprotect(folder: string): void {
  if (!statOf(folder)?.isDirectory()) return;
  fs.chmodSync(folder, 0o700);
  for (const name of namesIn(folder)) unprotect(join(folder, name));
}

export function removeFolder(path: string): void {
  const remove = (): void => fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  try {
    remove();
  } catch {
    // Some tools, such as Go's, make folders that cannot be written.
    tidy(() => unprotect(path));
    remove();
  }
}

/** Names the file that was meant, where the system names a draft or nothing. */
export function failureAt(error: unknown, path: string): unknown {
  return errorCodeOf(error) ? Object.assign(error as Error, { syscall: 'write', path }) : error;
}

function flush(path: string, flags: string): void {
  const descriptor = fs.openSync(path, flags);
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    // Some file systems cannot flush.
    if (!['EINVAL', 'ENOTSUP', 'ENOSYS'].includes(errorCodeOf(error) ?? '')) throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Makes the names of these files outlast a power cut, where the system can flush a folder. */
export function flushNames(paths: readonly string[]): void {
  for (const folder of new Set(paths.map((path) => dirname(path)))) tidy(() => flush(folder, 'r'));
}

/** Writes beside the file, with its mode, what a rename will put in its place. */
export function writeDraft(
  path: string,
  bytes: Uint8Array | string,
  mode = statOf(path)?.mode,
  draft = draftPathFor(path),
): string {
  fs.mkdirSync(dirname(path), { recursive: true });
  try {
    removeFile(draft);
    fs.writeFileSync(draft, bytes, { flag: 'wx' });
    // Otherwise a power cut after the rename can leave an empty file.
    flush(draft, 'r+');
    if (mode !== undefined) fs.chmodSync(draft, mode & 0o777);
  } catch (error) {
    tidy(() => removeFile(draft));
    throw failureAt(error, path);
  }
  return draft;
}

/** A reader sees the old content or the new. A symlink stays one. */
export function writeAtomically(path: string, bytes: Uint8Array | string, mode?: number, draftPath?: string): void {
  const target = realPath(path);
  const draft = writeDraft(target, bytes, mode, draftPath);
  try {
    fs.renameSync(draft, target);
  } catch (error) {
    tidy(() => removeFile(draft));
    throw failureAt(error, path);
  }
}

const ADVICE: Record<string, [cause: string, hint: string]> = {
  ENOSPC: ['the disk is full', 'Free some space'],
  EDQUOT: ['the disk quota is used up', 'Free some space'],
  EACCES: ['permission is denied', 'Check the permissions'],
  EPERM: ['permission is denied', 'Check the permissions'],
  EIO: ['the device reports an error', 'Check the disk'],
  ENAMETOOLONG: ['the name is too long for this file system', 'Shorten it'],
  ELOOP: ['symlinks lead in a circle', 'Fix the symlinks'],
  EROFS: ['the file system is read-only', 'Use a folder that can be written'],
};

/** Turns a failure of the system into a problem with a way out. Other errors stay as they are. */
export function explained(error: unknown): unknown {
  const { code, syscall, path, message } = (error ?? {}) as NodeJS.ErrnoException;
  if (error instanceof Problem || typeof code !== 'string' || !(syscall || code in ADVICE)) return error;
  const verb = /^(open|l?stat|scandir|realpath|read)/.test(syscall ?? '') ? 'open' : 'write';
  const [cause, hint] = ADVICE[code] ?? [message, 'Fix that'];
  return new Problem(`cannot ${/^spawn/.test(syscall ?? '') ? 'start' : verb} ${path ?? 'a file'}: ${cause}`, {
    hint: `${hint}, then run the same command again.`,
  });
}
