import type { Unit } from '../guide/shell/units.js';
import type { Frame, GuideFile, SpanEdit } from '../model/format.js';
import type { CommandBlock, FileBlock } from '../model/guide.js';

/** A place between two lines. Inside a shell block, what is put there splits the block. */
export interface InsertionPoint {
  readonly file: GuideFile;
  readonly line: number;
  readonly within?: Frame;
  /** The indentation of the list around it. */
  readonly indent: string;
}

/** One change to a guide's text, as plain data, so that a plan can be tried and thrown away. */
export type Edit =
  | { readonly kind: 'body'; readonly block: FileBlock; readonly lines: readonly string[] }
  | ({ readonly kind: 'span'; readonly file: GuideFile } & SpanEdit)
  | { readonly kind: 'source'; readonly block: CommandBlock; readonly lines: readonly string[] }
  | { readonly kind: 'remove'; readonly block: FileBlock }
  | { readonly kind: 'insert'; readonly point: InsertionPoint; readonly lines: readonly string[] }
  /** An empty text removes the unit. */
  | { readonly kind: 'unit'; readonly unit: Unit; readonly text: string }
  | { readonly kind: 'beside'; readonly unit: Unit; readonly side: 'before' | 'after'; readonly text: string }
  | { readonly kind: 'asset'; readonly name: string; readonly bytes: Buffer };

export type FileSpanEdit = Extract<Edit, { kind: 'span' }>;

export function inFile(file: GuideFile, edit: SpanEdit): FileSpanEdit {
  return { kind: 'span', file, ...edit };
}
