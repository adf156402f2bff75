import type { LabelSyntax } from '../../model/format.js';
import { HTML_LABELS } from '../outline.js';

const LABELS = [
  HTML_LABELS.label,
  // MyST's target and index entry.
  String.raw`\([^\s()][^()\n]*\)=`,
  '(?:`{3,}|:{3,})\\{index\\}[^`]*?\\n(?:`{3,}|:{3,})',
  // An id alone, or on an empty span or link.
  String.raw`(?:\[\](?:\(\))?)?\{:? ?#[^{}\n]+\}`,
  String.raw`<!-- *(?:prettier-ignore|markdownlint-disable-next-line[\w -]*?) *-->`,
];

const IDS = [
  HTML_LABELS.id,
  String.raw`\(([^()\n]+)\)=$`,
  String.raw`\{(?:[^{}\n]*[ :])?#([^\s{}]+)`,
  String.raw`^[\s>]*:(?:name|label): +(.+)`,
];

const REFERENCES = [
  HTML_LABELS.reference,
  // A link, or the definition of one. MyST needs no `#`.
  String.raw`\](?:\(|: +)<?(?:[^\s()#:]*#)?([^\s()<>#]+)`,
  '\\{(?:ref|numref|any)\\}`(?:[^`<]*<)?([^`<>]+)>?`',
  // Quarto and pandoc-crossref.
  String.raw`(?<!\w)@(lst[-:][\w-]+)`,
];

export const MARKDOWN_LABELS: LabelSyntax = {
  label: new RegExp(`^(?:${LABELS.join('|')})$`),
  id: new RegExp(IDS.join('|'), 'gm'),
  reference: new RegExp(REFERENCES.join('|'), 'g'),
};
