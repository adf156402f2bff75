import fs from 'node:fs';
import { inflateSync } from 'node:zlib';
import type { ObjectType } from '../../model/blob.js';
import { LIMITS } from '../../model/limits.js';
import { Problem } from '../../model/problem.js';

export interface GitObject {
  readonly type: ObjectType;
  readonly bytes: Buffer;
}

export const PACK_TYPES = [undefined, 'commit', 'tree', 'blob', 'tag'] as const;
const [OFFSET_DELTA, ID_DELTA] = [6, 7];
const IDS = 8 + 256 * 4;
const CACHED_BYTES = 64 << 20;
const PAGE_BYTES = 1 << 18;
const CACHED_PAGES = 256;
/** A page is read with a little of the next, so that most objects lie within one. */
const OVERLAP_BYTES = 1 << 14;

/** Fails as zlib does past its `maxOutputLength`. */
function withinLimit(size: number): number {
  if (size <= LIMITS.readBytes) return size;
  throw Object.assign(new RangeError('it is too large'), { code: 'ERR_BUFFER_TOO_LARGE' });
}

/** Zlib's checksum. Exact for up to 1 MiB. */
export function adler32(bytes: Buffer): number {
  let low = 1;
  let high = 0;
  for (let i = 0; i < bytes.length; i++) high += low += bytes[i];
  return (high % 65521) * 65536 + (low % 65521);
}

function applyDelta(base: Buffer, delta: Buffer): Buffer {
  let at = 0;
  const readSize = (): number => {
    let size = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) size += ((byte = delta[at++]) & 0x7f) * scale;
    return size;
  };
  readSize();
  const result = Buffer.alloc(withinLimit(readSize()));
  for (let filled = 0; at < delta.length;) {
    const code = delta[at++];
    const readField = (bits: number): number =>
      [0, 1, 2, 3].reduce((value, i) => (bits & (1 << i) ? value + delta[at++] * 256 ** i : value), 0);
    const start = code & 0x80 ? readField(code & 0xf) : at;
    filled +=
      code & 0x80
        ? base.copy(result, filled, start, start + (readField((code >> 4) & 7) || 0x10000))
        : delta.copy(result, filled, start, (at += code));
  }
  return result;
}

/** Starting zlib costs more than reading a small object that is stored plain, as ours are. */
function inflated(stream: Buffer, size: number): Buffer {
  const isPlain = stream[2] === 1 && stream.length >= size + 11 && stream.readUInt16LE(3) === size;
  const bytes = stream.subarray(7, 7 + size);
  if (isPlain && stream.readUInt32BE(7 + size) === adler32(bytes)) return bytes;
  return inflateSync(stream, { chunkSize: Math.max(size + 1, 64), maxOutputLength: size + 1 });
}

/** One pack with its index. Reading is synchronous, so that trees and blobs can load on demand. */
export class Pack {
  private readonly index: Buffer;
  private readonly count: number;
  private readonly cache = new Map<number, GitObject>();
  private cachedBytes = 0;
  private readonly pages = new Map<number, Buffer>();

  constructor(private readonly path: string) {
    this.index = fs.readFileSync(`${path}.idx`);
    this.count = this.index.length < IDS ? Infinity : this.index.readUInt32BE(IDS - 4);
    if (this.index.length < IDS + this.count * 28 || this.index.readUInt32BE(4) !== 2)
      throw new Problem('this pack index is damaged, or not version 2', {
        place: { file: `${path}.idx` },
        hint: 'Delete it and run git index-pack on the pack beside it, or clone the repo again.',
      });
  }

  /** The ids that start with these hex digits. */
  idsFrom(prefix: string): string[] {
    const ids: string[] = [];
    for (
      let n = this.position(Buffer.from(prefix.padEnd(40, '0'), 'hex'));
      n < this.count && this.idAt(n).startsWith(prefix);
      n++
    )
      ids.push(this.idAt(n));
    return ids;
  }

  offsetOf(id: string): number | undefined {
    const n = this.position(Buffer.from(id, 'hex'));
    if (n === this.count || this.idAt(n) !== id) return undefined;
    const offsets = IDS + this.count * 24;
    const offset = this.index.readUInt32BE(offsets + n * 4);
    return offset < 2 ** 31
      ? offset
      : Number(this.index.readBigUInt64BE(offsets + this.count * 4 + (offset - 2 ** 31) * 8));
  }

  readAt(offset: number): GitObject {
    const known = this.cache.get(offset);
    if (known) return known;
    const head = this.bytesAt(offset, 40);
    let [at, size] = [1, head[0] & 0xf];
    for (let scale = 16; head[at - 1] & 0x80; scale *= 128) size += (head[at++] & 0x7f) * scale;
    const kind = (head[0] >> 4) & 7;
    let baseOffset: number | undefined;
    if (kind === ID_DELTA) baseOffset = this.offsetOf(head.toString('hex', at, (at += 20)));
    if (kind === OFFSET_DELTA) {
      let distance = head[at++] & 0x7f;
      while (head[at - 1] & 0x80) distance = (distance + 1) * 128 + (head[at++] & 0x7f);
      baseOffset = offset - distance;
    }
    // Deflate never makes data longer than this, and ignores what follows it.
    const data = inflated(this.bytesAt(offset + at, withinLimit(size) + (size >> 3) + 128), size);
    const base = baseOffset === undefined ? undefined : this.readAt(baseOffset);
    const type = base?.type ?? PACK_TYPES[kind];
    if (!type) throw new Error('its type is unknown');
    const object = { type, bytes: base ? applyDelta(base.bytes, data) : data };
    if ((this.cachedBytes += object.bytes.length) > CACHED_BYTES) {
      this.cache.clear();
      this.cachedBytes = 0;
    }
    this.cache.set(offset, object);
    return object;
  }

  private idAt(n: number): string {
    return this.index.toString('hex', IDS + n * 20, IDS + n * 20 + 20);
  }

  private position(id: Buffer): number {
    let [low, high] = [id[0] ? this.index.readUInt32BE(4 + id[0] * 4) : 0, this.index.readUInt32BE(8 + id[0] * 4)];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (id.compare(this.index, IDS + middle * 20, IDS + middle * 20 + 20) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private bytesAt(offset: number, length: number): Buffer {
    if (length > OVERLAP_BYTES) return this.read(offset, length);
    const inPage = offset % PAGE_BYTES;
    let page = this.pages.get(offset - inPage);
    if (!page && this.pages.size >= CACHED_PAGES) this.pages.clear();
    if (!page) this.pages.set(offset - inPage, (page = this.read(offset - inPage, PAGE_BYTES + OVERLAP_BYTES)));
    return page.subarray(inPage, inPage + length);
  }

  /** No file stays open, so a long-lived process leaks nothing. */
  private read(offset: number, length: number): Buffer {
    const file = fs.openSync(`${this.path}.pack`, 'r');
    try {
      const bytes = Buffer.allocUnsafe(Math.max(Math.min(length, fs.fstatSync(file).size - offset), 0));
      return bytes.subarray(0, fs.readSync(file, bytes, 0, bytes.length, offset));
    } finally {
      fs.closeSync(file);
    }
  }
}
