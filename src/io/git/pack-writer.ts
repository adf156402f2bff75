import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { adler32, type GitObject, PACK_TYPES } from './pack.js';

function withChecksum(parts: readonly Buffer[]): Buffer[] {
  return [...parts, parts.reduce((hash, part) => hash.update(part), createHash('sha1')).digest()];
}

function numbers(values: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.length * 4);
  values.forEach((value, i) => bytes.writeUInt32BE(value, i * 4));
  return bytes;
}

/** Starting a compressor costs more than a small object gains, so those are stored plain. `git gc` packs them tighter. */
const SMALL_BYTES = 8192;
const CHUNK_BYTES = 1 << 20;

/** Entries that follow one another in the pack. */
class Run {
  readonly rows: { id: string; offset: number; crc: number }[] = [];
  size = 0;
  private readonly full: Buffer[] = [];
  private chunk = Buffer.alloc(0);
  private used = 0;

  get chunks(): Buffer[] {
    return [...this.full, this.chunk.subarray(0, this.used)];
  }

  add(id: string, { type, bytes }: GitObject): void {
    const deflated = bytes.length > SMALL_BYTES ? deflateSync(bytes, { level: 1 }) : undefined;
    this.makeRoom((deflated ?? bytes).length + 32);
    const { chunk, used: start } = this;
    let at = start;
    chunk[at++] = (PACK_TYPES.indexOf(type) << 4) | (bytes.length & 0xf);
    for (let rest = Math.floor(bytes.length / 16); rest > 0; rest = Math.floor(rest / 128)) {
      chunk[at - 1] |= 0x80;
      chunk[at++] = rest & 0x7f;
    }
    // Zlib's header, and that of one last block that is stored plain.
    if (!deflated)
      at = chunk.writeUInt16LE(
        ~bytes.length & 0xffff,
        chunk.writeUInt16LE(bytes.length, chunk.writeUIntBE(0x780101, at, 3)),
      );
    chunk.set(deflated ?? bytes, at);
    at += (deflated ?? bytes).length;
    this.used = deflated ? at : chunk.writeUInt32BE(adler32(bytes), at);
    this.rows.push({ id, offset: this.size, crc: crc32(chunk.subarray(start, this.used)) });
    this.size += this.used - start;
  }

  private makeRoom(length: number): void {
    if (this.used + length <= this.chunk.length) return;
    this.full.push(this.chunk.subarray(0, this.used));
    [this.chunk, this.used] = [Buffer.allocUnsafe(Math.max(length, CHUNK_BYTES)), 0];
  }
}

/** Collects objects for one pack, which is far quicker to write than a file for each. */
export class PackWriter {
  /** The commits stand together, since `check` mostly reads nothing else. */
  private readonly commits = new Run();
  private readonly others = new Run();

  add(id: string, object: GitObject): void {
    (object.type === 'commit' ? this.commits : this.others).add(id, object);
  }

  /** `commonDir` is a draft. */
  save(commonDir: string): void {
    const { commits, others } = this;
    const placed = ({ rows }: Run, start: number): Run['rows'] =>
      rows.map(({ id, offset, crc }) => ({ id, offset: start + offset, crc }));
    const rows = [...placed(commits, 12), ...placed(others, 12 + commits.size)].sort((a, b) => (a.id < b.id ? -1 : 1));
    const pack = withChecksum([Buffer.from('PACK'), numbers([2, rows.length]), ...commits.chunks, ...others.chunks]);
    const fanOut = new Array<number>(256).fill(0);
    for (const { id } of rows) fanOut[parseInt(id.slice(0, 2), 16)]++;
    for (let i = 1; i < 256; i++) fanOut[i] += fanOut[i - 1];
    const ids = Buffer.from(rows.map(({ id }) => id).join(''), 'hex');
    const index = withChecksum([
      numbers([0xff744f63, 2, ...fanOut]),
      ids,
      numbers(rows.map(({ crc }) => crc)),
      numbers(rows.map(({ offset }) => offset)),
      pack.at(-1)!,
    ]);
    const folder = join(commonDir, 'objects', 'pack');
    fs.mkdirSync(folder, { recursive: true });
    for (const [ending, parts] of Object.entries({ pack, idx: index })) {
      const file = fs.openSync(join(folder, `pack-${pack.at(-1)!.toString('hex')}.${ending}`), 'wx', 0o444);
      try {
        for (const part of parts) fs.writeFileSync(file, part);
      } finally {
        fs.closeSync(file);
      }
    }
  }
}
