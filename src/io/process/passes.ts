import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import type { Notice } from '../../model/problem.js';
import { cacheFolder } from '../cache-folder.js';
import { errorCodeOf, exists, removeFile } from '../files.js';

/** The trees on which a command has passed. Each is an empty file, so runs side by side cannot disturb one another. */
export class Passes {
  /** Set where the cache cannot be written, which costs only time. */
  warning?: Notice;
  private readonly folder = cacheFolder('passes');

  /** `conditions` is all that a pass depends on besides the tree. */
  constructor(private readonly conditions: unknown) {}

  has(tree: string): boolean {
    return exists(this.pathOf(tree));
  }

  set(tree: string, passed: boolean): void {
    try {
      if (!passed) return removeFile(this.pathOf(tree));
      fs.mkdirSync(this.folder, { recursive: true });
      fs.writeFileSync(this.pathOf(tree), '');
    } catch (error) {
      if (errorCodeOf(error) === undefined) throw error;
      this.warning ??= {
        message: `passes are not remembered: ${(error as Error).message}`,
        hint: 'Set XDG_CACHE_HOME to a folder that can be written.',
      };
    }
  }

  private pathOf(tree: string): string {
    const key = JSON.stringify([tree, this.conditions]);
    return join(this.folder, createHash('sha256').update(key).digest('hex'));
  }
}
