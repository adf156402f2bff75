import fs from 'node:fs';
import { type FSWatcher, watch } from 'chokidar';
import { sameLines } from '../text/lines.js';

/** Events miss a folder that is made anew, a new file that a glob matches, and much on network drives. */
const HEARTBEAT_MS = 1500;

/** Differs after each save of the file, by rename or in place. */
export function stampOf(path: string): string {
  try {
    const { ino, size, mtimeNs } = fs.statSync(path, { bigint: true });
    return `${path} ${ino} ${size} ${mtimeNs}`;
  } catch {
    // Whatever reads the file will name the cause.
    return `${path} is not there`;
  }
}

/** Says when it is worth looking at some files again. It does not say what changed, or that anything did. */
export class Watcher {
  private events?: FSWatcher;
  private paths: readonly string[] = [];
  private isStirred = false;
  private wake?: () => void;

  /** Watches these files and folders from now on. They need not exist. */
  async watch(paths: readonly string[]): Promise<void> {
    if (sameLines(paths, this.paths)) return;
    await this.events?.close();
    this.paths = paths;
    this.events = watch([...paths], { ignoreInitial: true, persistent: false, atomic: false })
      .on('all', () => this.stir())
      // Where the system has no more watches to give, the heartbeat does the job alone.
      .on('error', () => undefined);
  }

  /** Ends at the next event or heartbeat, or at once if there was an event since the last call. */
  async next(): Promise<void> {
    if (!this.isStirred) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((wake) => (timer = setTimeout((this.wake = wake), HEARTBEAT_MS)));
      clearTimeout(timer);
    }
    this.isStirred = false;
  }

  stir(): void {
    this.isStirred = true;
    this.wake?.();
  }

  async close(): Promise<void> {
    await this.events?.close();
  }
}
