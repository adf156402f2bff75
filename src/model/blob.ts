import { hash } from 'node:crypto';
import { decodeBytes, encodeText, hasRawBytes } from './files/raw-bytes.js';
import { ifPresent } from './problem.js';

export type ObjectType = 'blob' | 'tree' | 'commit' | 'tag';

/** Most objects are small, and are laid out here for hashing, which spares a buffer for each. */
const workspace = Buffer.allocUnsafeSlow(1 << 16);

/** Text is given with the encoding that turns it into the object's bytes. */
export function objectId(type: ObjectType, content: Buffer | string, encoding: BufferEncoding = 'utf8'): string {
  const size = Buffer.byteLength(content, encoding);
  const space = size + 32 <= workspace.length ? workspace : Buffer.allocUnsafe(size + 32);
  const start = space.write(`${type} ${size}\0`, 'latin1');
  if (typeof content === 'string') space.write(content, start, encoding);
  else space.set(content, start);
  return hash('sha1', space.subarray(0, start + size));
}

/** A file's content. It is hashed and loaded only when asked, and may be known by its id alone. */
export class Blob {
  private constructor(
    private knownId: string | undefined,
    private source: string | Buffer | (() => Buffer),
    /** Whether a block or a built-in wrote it, and not an external command or a commit. */
    readonly isFromGuide = false,
  ) {}

  static of(content: string | Buffer): Blob {
    return new Blob(undefined, content);
  }

  static lazy(id: string | undefined, load: () => Buffer): Blob {
    return new Blob(id, load);
  }

  fromGuide(): Blob {
    return new Blob(this.knownId, this.source, true);
  }

  get id(): string {
    return (this.knownId ??= objectId(
      'blob',
      typeof this.source === 'string' && !hasRawBytes(this.source) ? this.source : this.bytes,
    ));
  }

  get bytes(): Buffer {
    if (typeof this.source === 'function') this.source = this.source();
    return typeof this.source === 'string' ? encodeText(this.source) : this.source;
  }

  get text(): string {
    if (typeof this.source === 'string') return this.source;
    const text = decodeBytes(this.bytes);
    // Text gives the same bytes back, and what is read as text once is mostly read again.
    this.source = text;
    return text;
  }

  /** Undefined where it is binary, or known only by its id. */
  get textAtHand(): string | undefined {
    return ifPresent(() => (this.isBinary ? undefined : this.text));
  }

  get isBinary(): boolean {
    return typeof this.source === 'string' ? this.source.includes('\0') : this.bytes.includes(0);
  }
}
