import { joinLines, openText } from '../text/lines.js';
import { type FormRules, plainLines } from './form.js';

/** Lines for the end of a file. */
export const APPEND: FormRules = {
  label: 'appended',
  showsOnlyChange: true,
  staysIfOutgrown: true,
  apply(block, old) {
    const [file, lines] = [openText(old?.text ?? ''), plainLines(block)];
    const text = joinLines([...file.lines, ...lines], { ...block.ends, crlf: block.ends.crlf || file.ends.crlf });
    return { text, shown: [[file.lines.length, file.lines.length + lines.length]] };
  },
  *refit({ block, texts, ends }) {
    const crlf = ends.crlf && (block.ends.crlf || texts.before.length === 0);
    yield { ...block, lines: texts.after.slice(texts.before.length), ends: { ...ends, crlf } };
  },
};
