import type { ObjectType } from '../../model/blob.js';
import type { GitBackend, GitObject } from './backend.js';

const SHORT_HISTORY = 100;
const BATCH = { tree: 20_000, blob: 2000 };

/** A repo's objects. It reads ahead, since asking for one object takes about as long as asking for a thousand. */
export class ObjectStore {
  private readonly known = new Map<string, GitObject | undefined>();
  /** The trees of the commits that have been read. */
  private readonly roots = new Set<string>();
  private singleReads = 0;
  private readonly ahead = {
    tree: { roots: 0, ids: [] as string[] },
    blob: { roots: 0, ids: [] as string[] },
  };

  constructor(private readonly backend: GitBackend) {}

  /** Reads these objects in one batch. */
  load(ids: readonly string[]): void {
    const wanted = [...new Set(ids)].filter((id) => !this.known.has(id) && /^[\da-f]{40,64}$/.test(id));
    const found = wanted.length > 0 ? this.backend.read(wanted) : undefined;
    for (const id of wanted) {
      const object = found!.get(id);
      this.known.set(id, object);
      if (object?.type === 'commit') this.roots.add(object.bytes.toString('latin1', 5, 5 + id.length));
    }
  }

  has(id: string): boolean {
    return this.find(id) !== undefined;
  }

  /** `type` is what the object is expected to be. */
  find(id: string, type?: ObjectType): GitObject | undefined {
    if (!this.known.has(id)) this.load([id, ...(type === 'tree' || type === 'blob' ? this.following(id, type) : [])]);
    return this.known.get(id);
  }

  /** Forgets that objects were missing, after some were written. */
  refresh(): void {
    for (const [id, object] of this.known) if (!object) this.known.delete(id);
  }

  private following(id: string, type: 'tree' | 'blob'): string[] {
    const ahead = this.ahead[type];
    // In a long history, one blob is often all that a command needs.
    if (type === 'blob' && this.roots.size > SHORT_HISTORY && this.singleReads++ === 0) return [];
    if (ahead.roots < this.roots.size) {
      // Commits are read from the tip down, and their files mostly from the first step up.
      const fresh = [...this.roots].slice(ahead.roots).reverse();
      ahead.ids = ahead.ids.concat(this.backend.objectsBelow(fresh, type));
      ahead.roots = this.roots.size;
    }
    const at = ahead.ids.indexOf(id);
    const start = ahead.ids.length <= BATCH[type] ? 0 : Math.max(at - BATCH[type] / 4, 0);
    return at < 0 ? [] : ahead.ids.slice(start, start + BATCH[type]);
  }
}
