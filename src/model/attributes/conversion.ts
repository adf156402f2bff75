// What git makes of a file between the working tree and a commit. No git config counts, so every machine builds the same.
import { Blob } from '../blob.js';
import { ifPresent } from '../problem.js';
import { isFile, type Leaf, sameLeaf, type Tree } from '../tree.js';
import { type Attributes, attributesOf } from './rules.js';

const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:.+\n)*oid sha256:[\da-f]{64}\nsize \d+\n$/;

function textKindOf(attributes: Attributes): 'text' | 'auto' | undefined {
  for (const value of [attributes.get('text'), attributes.get('crlf')]) {
    if (value === false) return undefined;
    if (value === 'auto') return value;
    if (value === true || value === 'input') return 'text';
  }
  return ['lf', 'crlf'].includes(String(attributes.get('eol'))) ? 'text' : undefined;
}

/** Git's guess, for `text=auto`. */
function looksLikeText(bytes: Buffer): boolean {
  let [printable, other] = [0, bytes.at(-1) === 0x1a ? -1 : 0];
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte === 0 || (byte === 13 && bytes[i + 1] !== 10)) return false;
    if (byte === 127 || (byte < 32 && ![8, 9, 10, 12, 13, 27].includes(byte))) other++;
    else if (byte !== 10 && byte !== 13) printable++;
  }
  return printable >> 7 >= other;
}

function isCrlfText({ bytes }: Blob): boolean {
  return bytes.includes('\r\n') && looksLikeText(bytes);
}

function replaced(blob: Blob, pattern: RegExp, replacement: string): Blob {
  const old = blob.bytes.toString('latin1');
  const text = old.replace(pattern, replacement);
  return text === old ? blob : Blob.of(Buffer.from(text, 'latin1'));
}

export function withLf(blob: Blob): Blob {
  return blob.bytes.includes('\r\n') ? replaced(blob, /\r\n/g, '\n') : blob;
}

export function withCrlf(blob: Blob): Blob {
  return replaced(blob, /\r?\n/g, '\r\n');
}

function cleaned(attributes: Attributes, blob: Blob, staged: Leaf | undefined): Blob {
  const kind = textKindOf(attributes);
  const converts = kind === 'auto' ? isCrlfText(blob) && !(isFile(staged) && isCrlfText(staged.blob)) : kind;
  const text = converts ? withLf(blob) : blob;
  return attributes.get('ident') === true ? replaced(text, /\$Id:[^$\n]*\$/g, '$$Id$$') : text;
}

/** The file as `git add` stores it. `text=auto` leaves one alone whose `staged` version has CRLF. */
export function converted(attributes: Attributes, leaf: Leaf, staged?: Leaf): Leaf {
  if (attributes.size === 0 || !isFile(leaf)) return leaf;
  // Content that is known only by its id comes from a commit: the lock holds what had to be converted.
  const blob = ifPresent(() => cleaned(attributes, leaf.blob, staged)) ?? leaf.blob;
  return blob === leaf.blob ? leaf : { mode: leaf.mode, blob };
}

/** The same for a file of a working tree. Git does not look again at content that it has staged already. */
export function asStored(tree: Tree, path: string, leaf: Leaf, staged: Leaf | undefined): Leaf {
  const stored = converted(attributesOf(tree, path), leaf, staged);
  return stored !== leaf && leaf.blob.id === staged?.blob.id ? leaf : stored;
}

/** The file as `git checkout` writes it. */
export function asCheckedOut(tree: Tree, path: string, leaf: Leaf): Leaf {
  const attributes = attributesOf(tree, path);
  const kind = isFile(leaf) && attributes.get('eol') === 'crlf' ? textKindOf(attributes) : undefined;
  const converts = kind === 'auto' ? looksLikeText(leaf.blob.bytes) && !isCrlfText(leaf.blob) : kind;
  return converts ? { mode: leaf.mode, blob: withCrlf(leaf.blob) } : leaf;
}

/** A step's file with the line ends that it has `onDisk`, where git stores the same either way. */
export function inStyleOf(onDisk: Leaf | undefined, tree: Tree, path: string, staged?: Leaf): Leaf | undefined {
  const wanted = tree.leaf(path);
  if (!isFile(onDisk) || !isFile(wanted) || asStored(tree, path, onDisk, staged) === onDisk) return wanted;
  const blobs = [onDisk.blob, ...(onDisk.blob.bytes.includes('\r\n') ? [withCrlf(wanted.blob)] : [])];
  const leaves = blobs.map((blob): Leaf => ({ mode: wanted.mode, blob }));
  return leaves.find((leaf) => sameLeaf(asStored(tree, path, leaf, staged), wanted)) ?? wanted;
}

/** The setting, such as `filter=lfs`, that asks for a conversion which only git can make. */
export function foreignConversionOf(attributes: Attributes, leaf: Leaf): string | undefined {
  const [filter, encoding] = [attributes.get('filter'), attributes.get('working-tree-encoding')];
  const setting =
    typeof filter === 'string' && filter !== ''
      ? `filter=${filter}`
      : typeof encoding === 'string' && !/^(utf-?8)?$/i.test(encoding)
        ? `working-tree-encoding=${encoding}`
        : undefined;
  return setting && isFile(leaf) && ifPresent(() => leaf.blob.bytes.length > 0) ? setting : undefined;
}

export function isLfsPointer({ bytes }: Blob): boolean {
  return bytes.length < 1024 && LFS_POINTER.test(bytes.toString());
}
