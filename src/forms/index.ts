import type { Blob } from '../model/blob.js';
import type { Form, FormOfKind, Row } from '../model/guide.js';
import { APPEND } from './append.js';
import { ASSET } from './asset.js';
import { DIFF } from './diff.js';
import { EXCERPT } from './excerpt.js';
import type { Applied, BlockText, FormRules } from './form.js';
import { LISTING } from './listing.js';
import { MARKED } from './marked.js';
import { SHOW } from './show.js';

/** A kind that is missing here does not compile. */
const FORMS: { readonly [Kind in Form['kind']]: FormRules<FormOfKind<Kind>> } = {
  listing: LISTING,
  excerpt: EXCERPT,
  append: APPEND,
  show: SHOW,
  diff: DIFF,
  marked: MARKED,
  asset: ASSET,
};

export function rulesOf({ form }: { readonly form: Form }): FormRules {
  return FORMS[form.kind];
}

/** What a block makes of its file. */
export function applyForm(block: BlockText, old: Blob | undefined): Applied {
  return rulesOf(block).apply(block, old, block.form);
}

export function assetOf(block: { readonly form: Form }): string | undefined {
  return rulesOf(block).assetOf?.(block.form);
}

export function numberedRowsOf(block: { readonly form: Form }): readonly Row[] | undefined {
  return rulesOf(block).numberedRows?.(block.form);
}

/** The form's name, for reports. */
export function nameOfForm({ form }: { readonly form: Form }): string {
  return form.kind;
}
