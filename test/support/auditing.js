import { audit } from '../../dist/lib/index.js';
import { LinkedDesk } from './linked.js';

export const auditOf = (desk, more) => audit(desk.options(more));

/** Each finding as its code, the text that it points at, and what `--fix` would write. */
export async function found(desk) {
  const lines = desk.guide.split('\n');
  return (await auditOf(desk)).findings.map(({ code, range: { start, end }, fix }) => {
    const text = lines[start.line - 1].slice(start.column - 1, end.line > start.line ? undefined : end.column - 1);
    return `${code} ${text}${fix ? ` -> ${fix.text}` : ''}`;
  });
}

/** Each step is the files that it changes. */
export function linkedTo(t, steps, guide, more) {
  return LinkedDesk.linked(t, { guide, steps: steps.map((files, at) => [`Step ${at + 1}`, files]), ...more });
}
