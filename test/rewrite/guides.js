// Reads and edits a guide of one file, as text.
import { bytesOf, openGuideFile } from '../../dist/lib/guide/guide-file.js';
import { readGuide } from '../../dist/lib/guide/read.js';
import { applyEdits } from '../../dist/lib/editing/apply-edits.js';

export const guideOf = (text) => readGuide([openGuideFile('/guide.md', 'guide.md', Buffer.from(text))]);

/** `editsFor` is given the guide's first block. */
export function edited(text, editsFor) {
  const guide = guideOf(text);
  return bytesOf(applyEdits(guide, editsFor(guide.elements[0]))[0]).toString();
}
