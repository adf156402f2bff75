import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DISK, type Source } from '../io/source.js';
import { ContentCache } from '../model/content-cache.js';
import { type Diagnostic, diagnosticsOfProblem } from '../model/diagnostic.js';
import { Problem } from '../model/problem.js';
import type { Options } from '../project/options.js';
import { Project } from '../project/project.js';
import type { AuditResult } from '../project/results/audit.js';
import type { CheckOptions, CheckResult } from '../project/results/check.js';
import { withDiagnostics } from '../project/results/diagnostics.js';
import { type Settings, settingsFor } from '../project/settings.js';
import { explaining } from '../project/writing.js';
import { engineFor } from './engines.js';

export interface WorkspaceOptions extends Options {
  /** Where the pages, the lock, assets and included files are read from. Defaults to the disk. */
  readonly source?: Source;
}

export interface Cancellable {
  /** Stops the work before its next page, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** A project that stays open. Each answer is about the present content, and reuses all whose content is unchanged. */
export class Workspace {
  private readonly cache = new ContentCache();
  private readonly unsaved = new Map<string, Buffer>();
  private readonly source: Source;

  constructor(private readonly options: WorkspaceOptions) {
    const { source = DISK } = options;
    this.source = {
      list: (...args) => source.list(...args),
      read: (path) => this.unsaved.get(path) ?? source.read(path),
    };
  }

  /** Takes this text in place of the file's. Without a text, the saved one counts again. */
  setText(path: string, text?: string): void {
    const whole = resolve(this.options.cwd ?? '.', path);
    if (text === undefined) this.unsaved.delete(whole);
    else this.unsaved.set(whole, Buffer.from(text));
  }

  settings(): Promise<Settings> {
    return settingsFor(this.options, this.source, this.cache);
  }

  /** The config, the pages, the lock and the repo, as they are now. */
  async project({ signal }: Cancellable = {}, ignoresRepo = false): Promise<Project> {
    // A signal can only arrive between two turns of the event loop.
    const pause = async (): Promise<void> => signal && nextTurn().then(() => signal.throwIfAborted());
    await pause();
    const project = new Project(await this.settings(), { ignoresRepo });
    for (const file of signal ? project.files : []) {
      engineFor(project).readPage(project, file);
      await pause();
    }
    return project;
  }

  /** Answers as `check` does. */
  check(options: Cancellable & Pick<CheckOptions, 'strict' | 'guideOnly'> = {}): Promise<CheckResult> {
    return explaining(async () => {
      const project = await this.project(options, options.guideOnly);
      return withDiagnostics(await engineFor(project).check(project, { ...this.options, ...options }, []));
    });
  }

  /** Answers as `audit` does, and writes nothing. */
  audit(options: Cancellable = {}): Promise<AuditResult> {
    return explaining(
      async () => (await (await import('./auditing.js')).auditProject(await this.project(options))).result,
    );
  }

  /** All that `check` has to say, also where a fault in the guide or the config stops it. */
  diagnostics(options?: Parameters<Workspace['check']>[0]): Promise<readonly Diagnostic[]> {
    return this.check(options).then(
      ({ diagnostics }) => diagnostics,
      (error: unknown) => (error instanceof Problem ? diagnosticsOfProblem(error) : Promise.reject(error)),
    );
  }
}

/** Reads nothing yet, so it also opens a project whose config is half typed. */
export function openWorkspace(options: WorkspaceOptions = {}): Workspace {
  return new Workspace(options);
}
