// The name that sync gives an asset starts with its content's id.
import { withCrlf, withLf } from '../attributes/conversion.js';
import type { Blob } from '../blob.js';
import { nameOf } from './paths.js';

export function assetNameFor(path: string, blob: Blob): string {
  const name = nameOf(path).replace(/[^\w.]+/g, '_');
  return `${blob.id.slice(0, 8)}-${name.slice(-60)}`;
}

/** Undoes git's line-end conversion in an assets folder that nothing protected, where the name proves it. */
export function asNamed(name: string, blob: Blob): Blob {
  const start = /^([\da-f]{8})-/.exec(name)?.[1];
  if (start === undefined || blob.id.startsWith(start) || blob.isBinary) return blob;
  return [withLf(blob), withCrlf(blob)].find(({ id }) => id.startsWith(start)) ?? blob;
}
