import { forEachChild, type SyntaxNode } from 'unbash';
import { counted, type Notice, type Place, Problem } from '../model/problem.js';
import { quoteWord } from '../model/shell-quote.js';
import { builtinFor, isPassedOver } from './builtins/index.js';
import type { Action } from './program.js';
import type { CommandRules } from './rules.js';
import type { Unit } from './units.js';

/** A command that needs a decision before anything runs. */
export interface Undecided {
  readonly place: Place;
  readonly command: string;
  /** The prefixes to offer for allowing it and for skipping it. */
  readonly allow: string;
  readonly skip: string;
  readonly neverEnds: boolean;
  /** Whether it asks for root's rights, which `allowAll` does not give. */
  readonly elevates: boolean;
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

export function neverEnds(words: readonly string[]): boolean {
  return NEVER_ENDS.test(words.slice(0, 8).join(' '));
}

function elevates(words: readonly string[]): boolean {
  return /^(sudo|doas|su)$/.test(words[0]);
}

export function isSkipped(unit: Unit, rules: CommandRules): boolean {
  const verdicts = unit.commands.map((words) => rules.judge(words).rule);
  if (verdicts.includes('skip') || (!unit.node && rules.judge(unit.text.split(/\s+/)).rule === 'skip')) return true;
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
  return isPlain && first !== undefined && isPassedOver(first) && others.every(isFilter) && !hasEffect(unit.node!);
}

/** The words of each command in the unit that would start a program. */
export function outsideCommandsOf(unit: Unit, rules: CommandRules): (readonly string[])[] {
  if (unit.fault || isSkipped(unit, rules) || onlyLooks(unit)) return [];
  return unit.commands.filter((words) => !builtinFor(rules.judge(words).words));
}

export function undecidedIn(actions: readonly Action[], rules: CommandRules): Undecided[] {
  return actions.flatMap((unit) => {
    if (unit.kind !== 'unit') return [];
    // Even with everything allowed, a server would only run into the time limit.
    const needsDecision = (words: readonly string[]): boolean =>
      !rules.judge(words).rule && (!rules.allowsAll || neverEnds(words) || elevates(words));
    return outsideCommandsOf(unit, rules)
      .filter(needsDecision)
      .map((words): Undecided => {
        const written = unit.node ? words : unit.text.split(/\s+/);
        const leading = written
          .slice(0, written[1] === 'run' ? 3 : 2)
          .filter((word, i) => i === 0 || /^\w[\w:.-]*$/.test(word));
        const skip = (leading.every((word, i) => word === written[i]) ? leading : written.slice(0, 1)).join(' ');
        return {
          place: unit.block.place,
          command: written.join(' ').slice(0, 200),
          allow: words[0] === 'git' || elevates(words) ? skip : words[0],
          skip,
          neverEnds: neverEnds(words),
          elevates: elevates(words),
        };
      });
  });
}

function adviceOn({ place, command, allow, skip, neverEnds, elevates }: Undecided): Notice {
  const [allowing, skipping] = [`--allow ${quoteWord(allow)}`, `--skip ${quoteWord(skip)}`];
  return {
    place,
    message: command,
    hint: neverEnds
      ? `It waits for a person and never ends: ${skipping}`
      : elevates
        ? `It would run as root, on the real system: ${skipping}, or write it without ${command.split(' ')[0]}`
        : `${allowing} or ${skipping}`,
  };
}

export function refusalOf(undecided: readonly Undecided[]): Problem {
  return new Problem(`the guide has ${counted(undecided.length, 'command')} that may not run without your permission`, {
    related: undecided.map(adviceOn),
    hint: `Pass those flags, or decide in the config: "commands": { ${JSON.stringify(undecided[0].skip)}: "run" or "skip" }. An allowed command is not sandboxed.`,
  });
}
