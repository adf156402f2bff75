import { createHash } from 'node:crypto';
import { decodeBytes, encodeText } from './text.js';

export type ObjectType = 'blob' | 'tree' | 'commit' | 'tag';

export function objectId(type: ObjectType, bytes: Buffer): string {
  return createHash('sha1').update(`${type} ${bytes.length}\0`).update(bytes).digest('hex');
}

/** A file's content. It is hashed and loaded only when asked, and may be known by its id alone. */
export class Blob {
  /** Whether anything has looked inside, as opposed to comparing ids. */
  wasRead = false;

  private constructor(
    private knownId: string | undefined,
    private source: string | Buffer | (() => Buffer),
  ) {}

  static of(content: string | Buffer): Blob {
    return new Blob(undefined, content);
  }

  static lazy(id: string | undefined, load: () => Buffer): Blob {
    return new Blob(id, load);
  }

  get id(): string {
    return (this.knownId ??= objectId('blob', this.load()));
  }

  get bytes(): Buffer {
    this.wasRead = true;
    return this.load();
  }

  get text(): string {
    return typeof this.source === 'string' ? this.source : decodeBytes(this.bytes);
  }

  get isBinary(): boolean {
    return typeof this.source === 'string' ? this.source.includes('\0') : this.bytes.includes(0);
  }

  /** The content, without counting as a read. */
  load(): Buffer {
    if (typeof this.source === 'function') this.source = this.source();
    return typeof this.source === 'string' ? encodeText(this.source) : this.source;
  }
}
