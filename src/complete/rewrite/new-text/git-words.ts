import type { Word } from 'unbash';
import type { Edit } from '../../../editing/edit.js';
import { TEMPLATE_OPENING } from '../../../formats/escaping.js';
import { opensComment } from '../../../formats/outline.js';
import type { Unit } from '../../../guide/shell/units.js';
import type { GuideFile } from '../../../model/format.js';
import { type Tag, tidyMessage } from '../../../model/step.js';
import { quoteWord, type Quoting } from '../../../text/shell/quote.js';

/** What the text around a marker cannot hold, or would show as markup. */
function markupIn(file: GuideFile, lead: string): RegExp {
  if (opensComment(file, lead)) return file.format.reader.comments.forbidden ?? TEMPLATE_OPENING;
  if (file.format.writer.markupIn) return file.format.writer.markupIn(lead);
  if (lead.includes('`')) return /`/;
  return lead.includes('@') ? /[@<]/ : (file.format.writer.markup ?? /[<`]|\](?=\()/);
}

/** What a command cannot hold: in a marker with this lead, or else in a shell block. */
export function avoidedIn(file: GuideFile, lead?: string): RegExp {
  return lead === undefined
    ? TEMPLATE_OPENING
    : new RegExp(`${markupIn(file, lead).source}|${TEMPLATE_OPENING.source}`);
}

/** What follows `-m`: the message, a paragraph to each `-m`, and the flags that keep it exact. */
function messageWords(message: string, quoting: Quoting, isTidy = tidyMessage(message) === message): string {
  const paragraphs = isTidy ? message.split('\n\n') : [message];
  return [paragraphs.map((text) => quoteWord(text, quoting)).join(' -m '), !isTidy && '--cleanup=verbatim']
    .filter(Boolean)
    .join(' ');
}

export function commitWords(start: string, message: string, isEmpty: boolean, quoting: Quoting): string {
  return [start, messageWords(message, quoting), isEmpty && '--allow-empty', message === '' && '--allow-empty-message']
    .filter(Boolean)
    .join(' ');
}

/** Unlike a commit's message, a tag's loses lines that start with `#` unless it is verbatim. */
export function tagWords({ name, message }: Tag, quoting: Quoting): string {
  const start = `git tag ${quoteWord(name, { avoid: quoting.avoid })}`;
  return message === undefined
    ? start
    : `${start} -m ${messageWords(message, quoting, /^#/m.test(message) ? false : undefined)}`;
}

export function quotingIn({ block, text }: Unit): Quoting {
  const avoid = avoidedIn(block.frame.file, block.isMarker ? block.lead : undefined);
  return {
    quote: /m\s*'/.test(text) ? "'" : '"',
    avoid: block.markup?.avoid ? new RegExp(`${block.markup.avoid.source}|${avoid.source}`) : avoid,
  };
}

/** The command's `--author` and `--date`, as they are written, each after a space. */
export function authorWords({ node }: Unit): string {
  const args = node?.type === 'Command' ? node.args : [];
  return args
    .filter(({ text }, i) => /^--(author|date)(=|$)/.test(text) || /^--(author|date)$/.test(args[i - 1]?.text ?? ''))
    .map(({ text }) => ` ${text}`)
    .join('');
}

/** The commit command with another message, and all else as it was where that can be. */
export function reworded(unit: Unit, message: string): string {
  const args = unit.node?.type === 'Command' && unit.node.redirects.length === 0 ? (unit.node.args as Word[]) : [];
  const values = args.filter((_, i) => /^(-[a-z]*m|--message)$/.test(args[i - 1]?.text ?? ''));
  const isPlain =
    values.length > 0 && values.every((value, i) => i === 0 || args.indexOf(value) === args.indexOf(values[i - 1]) + 2);
  if (!isPlain || message === '')
    return commitWords(
      `git commit${/\s(-a|--all)/.test(unit.text) ? ' -a' : ''}${unit.text.includes('--amend') ? ' --amend' : ''}${authorWords(unit)} -m`,
      message,
      false,
      quotingIn(unit),
    );
  const after = unit.text.slice(values.at(-1)!.end - unit.start).replace(' --cleanup=verbatim', '');
  return unit.text.slice(0, values[0].pos - unit.start) + messageWords(message, quotingIn(unit)) + after;
}

export function removal(unit: Unit): Edit {
  return { kind: 'unit', unit, text: '' };
}
