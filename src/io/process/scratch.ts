import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Blob } from '../../model/blob.js';
import { type ExternalRequest, type ExternalResult, REAL_PATH, SCRATCH } from '../../model/external-command.js';
import { joinPath } from '../../model/files/paths.js';
import { decodeBytes, encodeText } from '../../model/files/raw-bytes.js';
import type { CommandRecord, Effect } from '../../model/lock.js';
import { counted, Problem } from '../../model/problem.js';
import { isFile, isTree, Tree, zipEntries } from '../../model/tree.js';
import { atExit } from '../cleanup.js';
import { errorCodeOf, realPath, removeFolder } from '../files.js';
import { scanFolder, updateFolder } from '../folder.js';
import { ownPrefix, sweepTemporaries } from '../leftovers.js';
import { Jobs } from './jobs.js';
import { type Ending, runProcess } from './run.js';

/** A new temporary folder, with the function that removes it. */
export function temporaryFolder(): { path: string; remove: () => void } {
  sweepTemporaries();
  const path = fs.mkdtempSync(join(realPath(tmpdir()), ownPrefix()));
  return { path, remove: atExit(() => removeFolder(path)) };
}

/** Of a lazy folder, only what the replay has opened is recorded. */
function effectsBetween(before: Tree, after: Tree, folder = '', effects: Effect[] = []): Effect[] {
  zipEntries(before.isLoaded ? before : Tree.EMPTY, after, (name, oldEntry, newEntry) => {
    const [old, now, path] = [oldEntry?.node, newEntry?.node, joinPath(folder, name)];
    if (old === now) return;
    if (!isTree(now)) effects.push({ path, after: now, before: now && isFile(old) ? old.blob : undefined });
    else if (!isTree(old) && (!now.isLoaded || now.isEmpty)) effects.push({ path, after: 'folder' });
    if (isTree(now) && now.isLoaded) effectsBetween(isTree(old) ? old : Tree.EMPTY, now, path, effects);
  });
  return effects;
}

export function recordOf(
  { command, folder, as, disk }: ExternalRequest,
  ending: Pick<CommandRecord, 'output' | 'status'>,
  after: Tree,
): CommandRecord {
  return {
    ...{ command, folder, as, ...ending },
    // Asked for after the replay, when it is known which lazy folders mattered.
    get effects(): Effect[] {
      return effectsBetween(disk, after);
    },
  };
}

/** A background command may remove a file between its listing and its reading. */
function scanChanging(path: string, known: Tree, tries = 5): Tree {
  try {
    return scanFolder(path, known);
  } catch (error) {
    if (errorCodeOf(error) !== 'ENOENT' || tries === 1) throw error;
    return scanChanging(path, known, tries - 1);
  }
}

/** The real folder in which external commands run. It is made when the first one does. */
export class Scratch {
  private folder?: ReturnType<typeof temporaryFolder>;
  private holds = Tree.EMPTY;
  readonly jobs = new Jobs();

  /** `home` is the folder that a mapped program's relative path starts from. */
  constructor(
    private readonly options: { readonly home: string; readonly seconds: number; readonly readySeconds: number },
  ) {}

  async run(request: ExternalRequest): Promise<ExternalResult> {
    const { command, folder, as, captures, disk: before } = request;
    if (!request.isAllowed)
      throw new Problem(`${command} may not run without your permission`, {
        hint: 'Pass --allow with its first word, or --skip.',
      });
    const { path } = (this.folder ??= temporaryFolder());
    const { jobs } = this;
    await jobs.keepOnly(request.jobs);
    updateFolder(path, this.holds, before);
    jobs.writeLogs();
    const real = (text: string): string =>
      text.replaceAll(REAL_PATH, () => process.env.PATH ?? '').replace(/(?<![\w./-])\/scratch(?![\w.-])/g, () => path);
    const [program, ...args] = request.words.map(real);
    const variables = Object.fromEntries(Object.entries(request.variables).map(([name, value]) => [name, real(value)]));
    const { seconds, readySeconds, home } = this.options;
    const launch = {
      words: [as !== undefined && /^\.\.?\//.test(program) ? resolve(home, program) : program, ...args],
      folder: join(path, folder),
      variables: { ...variables, GIT_CEILING_DIRECTORIES: dirname(path) },
      input: request.input?.(),
      seconds,
    };
    const { starts, awaits, outputFile } = request;
    const { status, timedOut, chunks, isPartial }: Ending & { isPartial?: boolean } = await (starts
      ? jobs.start(request, { ...launch, seconds: readySeconds }, outputFile && join(path, outputFile))
      : awaits
        ? jobs.await(awaits, seconds)
        : runProcess(launch));
    const textOf = (taken: boolean): string => {
      const wanted = chunks.filter(
        ({ isError }) => taken === (captures === 'both' || (captures === 'output' && !isError)),
      );
      return decodeBytes(Buffer.concat(wanted.map(({ bytes }) => bytes))).replaceAll(path, SCRATCH);
    };
    if (timedOut) {
      throw new Problem(`${command} did not end within ${counted(seconds, 'second')}, and was stopped`, {
        detail: textOf(false).trimEnd().split('\n').slice(-20).join('\n'),
        hint: 'If it is a server, end its line with & or skip it. If it waits for input, skip it. If it is slow, raise "timeout" in the config.',
      });
    }
    jobs.writeLogs();
    const disk = (this.holds = scanChanging(path, before));
    const output = captures === 'nothing' ? undefined : Blob.of(encodeText(textOf(true)));
    const record = recordOf(request, { output, status: status || undefined }, disk);
    const aboutJobs = status && !starts ? jobs.report().replaceAll(path, SCRATCH) : undefined;
    return { disk, record, shown: textOf(false), isPartial, aboutJobs };
  }

  async close(): Promise<void> {
    await this.jobs.keepOnly([]);
    this.folder?.remove();
  }
}
