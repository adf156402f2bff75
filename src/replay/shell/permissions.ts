import { forEachChild, type SyntaxNode } from 'unbash';
import { counted, type Notice, type Place, Problem } from '../../model/problem.js';
import { quoteWord } from '../../text/shell/quote.js';
import { builtinFor, isSkippedByDefault } from '../builtins/index.js';
import type { Action } from '../program.js';
import type { CommandRule, CommandRules } from './rules.js';
import type { Unit } from './units.js';

/** A command that needs a decision before anything runs. */
export interface Undecided {
  readonly place: Place;
  readonly command: string;
  /** The prefixes to offer for allowing it and for skipping it. */
  readonly allow: string;
  readonly skip: string;
  readonly neverEnds: boolean;
  /** Why it is better skipped, if it is. */
  readonly caution?: string;
}

const NEVER_ENDS = new RegExp(
  '^(?:npx |bundle exec |\\S*/)?(?:' +
    [
      '(?:npm|pnpm|yarn|bun|deno)(?: run| task)? (?:dev|start|serve|watch|preview|develop)',
      '(?:rails|hugo|sproutcore|jekyll|mkdocs|ng|ember|php artisan|webpack|mdbook|astro|next|nuxt|gatsby|vite) (?:s|server?|dev|develop|start|console)',
      'flask(?: \\S+)* run|fastapi dev|python3? (?:manage\\.py (?:runserver|shell)|-m http\\.server)|mix phx\\.server|docker[ -]compose up$',
      'uvicorn|gunicorn|nodemon|http-server|live-server|vite$|dev$|tail -f|(?:vim?|nano|code|emacs|subl|open|xdg-open)',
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

/** Allowing `npm` is no decision on `npm start`, which would only run into the time limit. */
function ruleFor(words: readonly string[], rules: CommandRules): CommandRule | undefined {
  const { rule, length } = rules.match(words);
  return rule === 'run' && length < (endlessPrefixOf(words)?.length ?? 0) ? undefined : rule;
}

export function isSkipped(unit: Unit, rules: CommandRules): boolean {
  const verdicts = unit.commands.map((words) => ruleFor(words, rules));
  if (verdicts.includes('skip') || (!unit.node && rules.match(unit.text.split(/\s+/)).rule === 'skip')) return true;
  return rules.skippedBefore.has(unit.text) && verdicts.every((rule) => rule === undefined);
}

/** Whether it writes to a file, or has a command inside a word. */
function hasEffect(node: SyntaxNode): boolean {
  const isHarmless = node.type !== 'Redirect' || /^(\/dev\/null|[12])$/.test(node.target?.value ?? '');
  let found = !isHarmless || node.type === 'CommandExpansion';
  forEachChild(node, (child) => void (found ||= hasEffect(child)));
  return found;
}

/** Whether the unit only looks at things, as `ls` or `git status | head` do, with nothing taking its output. */
export function onlyLooks(unit: Unit): boolean {
  const isFilter = (words: readonly string[]): boolean => /^(head|tail|grep|less|more|wc|cat)$/.test(words[0]);
  const [first, ...others] = unit.commands;
  const isPlain =
    (unit.node?.type === 'Command' && others.length === 0 && unit.node.name !== undefined) ||
    unit.node?.type === 'Pipeline';
  return (
    isPlain && first !== undefined && isSkippedByDefault(first) && others.every(isFilter) && !hasEffect(unit.node!)
  );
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
    // Allowing everything does not reach the commands that call for caution.
    const needsDecision = (words: readonly string[]): boolean =>
      !ruleFor(words, rules) && (!rules.allowsAll || cautionOn(words) !== undefined);
    return externalCommandsOf(unit, rules)
      .filter(needsDecision)
      .map((words): Undecided => {
        const written = unit.node ? words : unit.text.split(/\s+/);
        const skip = (endlessPrefixOf(written) ?? leadingWordsOf(written)).map((word) => quoteWord(word)).join(' ');
        const caution = cautionOn(words);
        return {
          place: unit.block.place,
          command: written.join(' ').slice(0, 200),
          allow: unit.node && (words[0] === 'git' || caution) ? skip : quoteWord(words[0]),
          skip,
          neverEnds: neverEnds(words),
          caution,
        };
      });
  });
}

function adviceOn({ place, command, allow, skip, caution }: Undecided): Notice {
  const [allowing, skipping] = [`--allow ${quoteWord(allow)}`, `--skip ${quoteWord(skip)}`];
  return {
    place,
    message: command,
    hint: caution ? `${caution}: ${skipping} (or, to run it all the same, ${allowing})` : `${allowing} or ${skipping}`,
  };
}

export function refusalOf(undecided: readonly Undecided[]): Problem {
  return new Problem(`the guide has ${counted(undecided.length, 'command')} that may not run without your permission`, {
    related: undecided.map(adviceOn),
    hint: `Pass those flags, or decide in the config: "commands": { ${JSON.stringify(undecided[0].skip)}: "run" or "skip" }. An allowed command is not sandboxed.`,
  });
}
