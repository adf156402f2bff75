import type { SyntaxNode } from 'unbash';
import type { CommandRule, CommandRules } from '../../../guide/shell/rules.js';
import { commits, type Unit, unitsOf } from '../../../guide/shell/units.js';
import { counted, type Notice, Problem } from '../../../model/problem.js';
import type { Undecided } from '../../../project/options.js';
import { quoteWord } from '../../../text/shell/quote.js';
import { builtinFor, isSkippedByDefault } from '../builtins/index.js';
import type { Action } from '../program.js';
import { someNode, startsJob } from './background.js';

const EDITORS = 'vim?|nano|code|emacs|subl|open|xdg-open';

const NEVER_ENDS = new RegExp(
  '^(?:npx |bundle exec |\\S*/)?(?:' +
    [
      '(?:npm|pnpm|yarn|bun|deno)(?: run| task)? (?:dev|start|serve|watch|preview|develop)',
      '(?:rails|hugo|sproutcore|jekyll|mkdocs|ng|ember|php artisan|webpack|mdbook|astro|next|nuxt|gatsby|vite) (?:s|server?|dev|develop|start|console)',
      'flask(?: \\S+)* run|fastapi dev|python3? (?:manage\\.py (?:runserver|shell)|-m http\\.server)|mix phx\\.server|docker[ -]compose up$',
      'uvicorn|gunicorn|nodemon|http-server|live-server|vite$|dev$|tail -f',
      EDITORS,
    ].join('|') +
    ')(?= |$)',
);

/** The leading words that mark a command as one that waits for a person. */
function endlessPrefixOf(words: readonly string[]): string[] | undefined {
  return NEVER_ENDS.exec(words.slice(0, 8).join(' '))?.[0].split(' ');
}

export function neverEnds(words: readonly string[]): boolean {
  return endlessPrefixOf(words) !== undefined;
}

function elevates(words: readonly string[]): boolean {
  return /^(sudo|doas|su)$/.test(words[0]);
}

/** These change the shell itself, so no program could stand in for them. */
const SHELL_ONLY = /^(source|\.|alias|eval|exec|exit|read|set|shopt|umask|ulimit|trap|declare|local|readonly|nvm)$/;

/** Allowing `npm` is no decision on `npm start`, which would only run into the time limit. Nor is allowing `*`. */
function ruleFor(words: readonly string[], rules: CommandRules): CommandRule | undefined {
  const { rule, length } = rules.match(words);
  if (length === 0) return rule === 'skip' || (rule && cautionOn(words)) ? undefined : rule;
  return rule === 'run' && length < (endlessPrefixOf(words)?.length ?? 0) ? undefined : rule;
}

/** Allowing everything does not reach the commands that call for caution. */
function needsDecision(words: readonly string[], rules: CommandRules): boolean {
  return !ruleFor(words, rules) && !builtinFor(words) && (!rules.allowsAll || cautionOn(words) !== undefined);
}

function isSkippedByName(unit: Unit, rules: CommandRules): boolean {
  const startsSkipped = (text: string): boolean => ruleFor(text.trim().split(/\s+/), rules) === 'skip';
  const verdicts = unit.commands.map((words) => ruleFor(words, rules));
  // What follows a placeholder in its line mostly needs it, so the line is skipped whole by its first words.
  const line = unitsOf(unit.block)[0].sketch ? unit.block.text : undefined;
  if (verdicts.includes('skip') || (!unit.node && startsSkipped(unit.text)) || (line && startsSkipped(line)))
    return true;
  const wasSkipped = rules.skippedBefore.has(unit.text) || (line !== undefined && rules.skippedBefore.has(line));
  return wasSkipped && verdicts.every((rule) => rule === undefined);
}

/** `*` takes no step away, nor the lines that an open quote has swallowed. */
function isSkippedAsOther(unit: Unit, rules: CommandRules): boolean {
  if (rules.others !== 'skip' || commits(unit) || onlyLooks(unit)) return false;
  if (unit.fault && !unit.sketch && /(?<!\\)\n/.test(unit.text)) return false;
  return unit.commands.some((words) => needsDecision(words, rules));
}

export function isSkipped(unit: Unit, rules: CommandRules): boolean {
  return isSkippedByName(unit, rules) || isSkippedAsOther(unit, rules);
}

function opensFile(node: SyntaxNode): boolean {
  return node.type === 'Redirect' && !/^(\/dev\/null|[12])$/.test(node.target?.value ?? '');
}

/** Whether it writes to a file, or has a command inside a word. */
function hasEffect(root: SyntaxNode): boolean {
  return someNode(root, (node) => opensFile(node) || node.type === 'CommandExpansion');
}

/** Commands whose words say that they write files. */
const WRITES = new RegExp(
  '^(?:xargs (?:-\\S+ )*|find .* -exec )?(?:' +
    [
      'mkdir|touch|mv|cp|rm|rmdir|chmod|ln|tee|patch|truncate|unlink|install|rsync|unzip|gunzip|wget|dos2unix',
      '(?:g?sed|perl|ruby|yq|g?awk)(?: .*)? (?:-[a-zA-Z]{0,3}i\\S*|--in-?place\\S*)',
      'curl(?: .*)? (?:-[a-zA-Z]*[oO]|--output|--remote-name)(?! /dev/null)',
      'tar (?:-?[a-z]*x[a-z]*|--extract)|dd(?: .*)? of=\\S+|find .* -delete|git (?:apply|am)',
    ].join('|') +
    ')(?= |$)',
);

/** Whether only `*` skips the unit, though it plainly writes files: the author may not have thought of this one. */
export function losesWrites(unit: Unit, rules: CommandRules): boolean {
  if (!isSkippedAsOther(unit, rules) || unit.commands.some((words) => ruleFor(words, rules) === 'skip')) return false;
  const root = unit.node ?? unit.sketch;
  if (!root)
    return (
      ruleFor(unit.text.split(/\s+/), rules) !== 'skip' &&
      /(^|[\s;(])(mkdir|touch|mv|cp|rm|ln|tee|cat|echo|patch|sed -i\S*) /.test(unit.text)
    );
  return (
    unit.commands.some((words) => WRITES.test(words.join(' ').slice(0, 1000))) ||
    someNode(root, (node) => node.type === 'Redirect' && node.operator.includes('>') && opensFile(node))
  );
}

/** Whether the unit only looks at things, as `ls` or `git status | head` do, with nothing taking its output. */
export function onlyLooks(unit: Unit): boolean {
  const isFilter = (words: readonly string[]): boolean => /^(head|tail|grep|less|more|wc|cat)$/.test(words[0]);
  const [first, ...others] = unit.commands;
  const node = unit.node ?? unit.sketch;
  const isPlain =
    (node?.type === 'Command' && others.length === 0 && node.name !== undefined) || node?.type === 'Pipeline';
  return isPlain && first !== undefined && isSkippedByDefault(first) && others.every(isFilter) && !hasEffect(node);
}

/** The words of each command in the unit that would start a program. */
export function externalCommandsOf(unit: Unit, rules: CommandRules): (readonly string[])[] {
  if (unit.fault || isSkipped(unit, rules) || onlyLooks(unit)) return [];
  return unit.commands.filter((words) => !builtinFor(rules.match(words).words));
}

function cautionOn(words: readonly string[]): string | undefined {
  if (neverEnds(words)) return 'It waits for a person and never ends';
  if (elevates(words)) return 'It would run as root, on the real system';
  return SHELL_ONLY.test(words[0]) ? 'It only works inside a real shell' : undefined;
}

/** The program with its subcommand, as in `npm install` or `npm run build`. */
function leadingWordsOf(words: readonly string[]): readonly string[] {
  const leading = words.slice(0, words[1] === 'run' ? 3 : 2);
  const end = leading.findIndex((word, i) => i > 0 && !/^[a-z][\w:.-]*$/i.test(word));
  return end < 0 ? leading : leading.slice(0, end);
}

export function undecidedIn(actions: readonly Action[], rules: CommandRules): Undecided[] {
  return actions.flatMap((unit) => {
    if (unit.kind !== 'unit') return [];
    // In the background a server holds nothing up, so it is a program like any other.
    const isDetachedServer = (words: readonly string[]): boolean =>
      neverEnds(words) && !new RegExp(`(^|/)(${EDITORS})$`).test(words[0]) && startsJob(unit, rules);
    const isCovered = (words: readonly string[]): boolean => rules.allowsAll || rules.match(words).rule !== undefined;
    return externalCommandsOf(unit, rules)
      .filter((words) => needsDecision(words, rules) && !(isDetachedServer(words) && isCovered(words)))
      .map((words): Undecided => {
        const written = unit.node ? words : unit.text.split(/\s+/);
        const skip = (endlessPrefixOf(written) ?? leadingWordsOf(written)).map((word) => quoteWord(word)).join(' ');
        const caution = isDetachedServer(words) ? undefined : cautionOn(words);
        return {
          place: unit.block.place,
          command: written.join(' ').slice(0, 200),
          allow: unit.node && (words[0] === 'git' || caution) ? skip : quoteWord(words[0]),
          skip,
          neverEnds: neverEnds(words) && !isDetachedServer(words),
          caution,
        };
      });
  });
}

export function adviceOn({ place, command, allow, skip, caution }: Undecided): Notice {
  const [allowing, skipping] = [`--allow ${quoteWord(allow)}`, `--skip ${quoteWord(skip)}`];
  return {
    place,
    message: command,
    hint: caution ? `${caution}: ${skipping} (or, to run it all the same, ${allowing})` : `${allowing} or ${skipping}`,
  };
}

export function requireDecided(actions: readonly Action[], rules: CommandRules): void {
  const undecided = undecidedIn(actions, rules);
  if (undecided.length > 0) throw refusalOf(undecided);
}

export function refusalOf(undecided: readonly Undecided[]): Problem {
  return new Problem(`the guide has ${counted(undecided.length, 'command')} that may not run without your permission`, {
    related: undecided.map(adviceOn),
    hint: `Pass those flags, or decide in the config: "commands": { ${JSON.stringify(undecided[0].skip)}: "run" or "skip" }. There, "*": "skip" covers all others. An allowed command is not sandboxed.`,
  });
}
