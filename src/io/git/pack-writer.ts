import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { writeAtomically } from '../files.js';
import { adler32, type GitObject, PACK_TYPES } from './pack.js';

function withChecksum(parts: readonly Buffer[]): Buffer {
  const body = Buffer.concat([...parts, Buffer.alloc(20)]);
  createHash('sha1')
    .update(body.subarray(0, -20))
    .digest()
    .copy(body, body.length - 20);
  return body;
}

function numbers(values: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.length * 4);
  values.forEach((value, i) => bytes.writeUInt32BE(value, i * 4));
  return bytes;
}

const SMALL_BYTES = 8192;

/** Starting a compressor costs more than a small object gains, so those are stored plain. `git gc` packs them tighter. */
function compressed(bytes: Buffer): Buffer[] {
  if (bytes.length > SMALL_BYTES) return [deflateSync(bytes, { level: 1 })];
  const [low, high] = [bytes.length & 0xff, bytes.length >> 8];
  return [Buffer.of(0x78, 1, 1, low, high, ~low & 0xff, ~high & 0xff), bytes, numbers([adler32(bytes)])];
}

/** Collects objects for one pack, which is far quicker to write than a file for each. */
export class PackWriter {
  private readonly parts: Buffer[] = [];
  private readonly rows: { id: string; offset: number; crc: number }[] = [];
  private size = 12;

  add(id: string, { type, bytes }: GitObject): void {
    const head = [(PACK_TYPES.indexOf(type) << 4) | (bytes.length & 0xf)];
    for (let rest = Math.floor(bytes.length / 16); rest > 0; rest = Math.floor(rest / 128)) {
      head[head.length - 1] |= 0x80;
      head.push(rest & 0x7f);
    }
    const entry = Buffer.concat([Buffer.from(head), ...compressed(bytes)]);
    this.parts.push(entry);
    this.rows.push({ id, offset: this.size, crc: crc32(entry) });
    this.size += entry.length;
  }

  /** Git does not see a pack until its index is there, so that comes last. */
  save(commonDir: string): void {
    const rows = this.rows.toSorted((a, b) => (a.id < b.id ? -1 : 1));
    const pack = withChecksum([Buffer.from('PACK'), numbers([2, rows.length]), ...this.parts]);
    const fanOut = new Array<number>(256).fill(0);
    for (const { id } of rows) fanOut[parseInt(id.slice(0, 2), 16)]++;
    for (let i = 1; i < 256; i++) fanOut[i] += fanOut[i - 1];
    const ids = Buffer.from(rows.map(({ id }) => id).join(''), 'hex');
    const index = withChecksum([
      numbers([0xff744f63, 2, ...fanOut]),
      ids,
      numbers(rows.map(({ crc }) => crc)),
      numbers(rows.map(({ offset }) => offset)),
      pack.subarray(-20),
    ]);
    const path = join(commonDir, 'objects', 'pack', `pack-${pack.toString('hex', pack.length - 20)}`);
    writeAtomically(`${path}.pack`, pack, 0o444);
    writeAtomically(`${path}.idx`, index, 0o444);
  }
}
