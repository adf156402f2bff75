import { withFreshOutput } from '../../editing/fresh-output.js';
import { type CodeBlock, readPages } from '../../guide/linked-pages.js';
import { holdsCommands } from '../../guide/quotes.js';
import { CommandRules, rulesGivenBy } from '../../guide/shell/rules.js';
import { readCommands } from '../../guide/shell/shell-block.js';
import { compareOutput, type Comparison, showsOutput } from '../../guide/shell/shown-output.js';
import { type Unit, unitsOf } from '../../guide/shell/units.js';
import type { GuideFile } from '../../model/format.js';
import { groupBy } from '../../model/groups.js';
import type { CommandBlock } from '../../model/guide.js';
import type { SourceStep } from '../../model/link.js';
import { counted, type Notice, type Place, Refusal } from '../../model/problem.js';
import { isTree, type Tree } from '../../model/tree.js';
import type { Settings } from '../../project/settings.js';
import { firstLineOf, scrubIn } from '../../project/verify/shown-outputs.js';
import { planOf, type StepPlan } from '../../project/verify/step-plan.js';
import { Job } from '../../project/verify/step-runs.js';
import { quoteWord } from '../../text/shell/quote.js';

// Runs the commands whose output a linked guide shows. Each block starts in a checkout of the step that the reader has reached.

/** A guide's code blocks, each with the step that it shows. */
interface Placed {
  readonly blocks: readonly CodeBlock[];
  readonly stepOf: readonly (number | undefined)[];
  readonly steps: readonly SourceStep[];
}

interface Outputs {
  readonly commands: readonly CommandBlock[];
  readonly comparisons: readonly (Comparison & { readonly step: number })[];
  readonly warnings: readonly Notice[];
}

/** A reader's repo has another history than the checkout, and their terminal other contents. */
const NEVER_COMPARED = /^(git|clear)$/;

function commandsIn(blocks: readonly CodeBlock[]): CommandBlock[] {
  return blocks.flatMap((block) =>
    holdsCommands(block) && block.includes.length === 0 ? readCommands(block.frame, block.lines, false) : [],
  );
}

/** What to run for a part of a command, or undefined if it may not run. `cd` into the project's own folder does nothing. */
function scriptFor(
  { text, commands, background, fault, node }: Unit,
  rules: CommandRules,
  tree: Tree,
): string | undefined {
  if (!node || fault || background) return undefined;
  const [[program, folder = ''] = []] = commands;
  if (
    commands.length === 1 &&
    program === 'cd' &&
    text.trim() === `cd ${folder}` &&
    /^[\w.-]+(\/[\w.-]*)*$/.test(folder)
  )
    return isTree(tree.get(folder.replace(/\/$/, ''))) ? text : /\.\.|\/./.test(folder) ? undefined : 'true';
  const verdicts = commands.map((words) => rules.match(words));
  const mayRun = verdicts.every(({ rule }) => (rule === undefined ? rules.allowsAll : rule !== 'skip'));
  if (!mayRun || commands.length === 0 || commands.some(([name]) => NEVER_COMPARED.test(name))) return undefined;
  if (verdicts.every(({ rule }) => typeof rule !== 'object')) return text;
  return node.type === 'Command' && node.redirects.length === 0
    ? verdicts[0].words.map((word) => quoteWord(word)).join(' ')
    : undefined;
}

/** The commands of a block up to the last one that shows output, or up to the first that may not run. */
function runnable(
  commands: readonly CommandBlock[],
  rules: CommandRules,
  tree: Tree,
): { command: CommandBlock; script: string }[] {
  const found: { command: CommandBlock; script: string }[] = [];
  let folder = '';
  for (const command of commands) {
    const units = unitsOf(command);
    const parts = units.map((unit) => scriptFor(unit, rules, tree));
    if (parts.includes(undefined)) break;
    found.push({
      command,
      script: folder + parts.map((part, i) => (i === 0 ? '' : units[i].isJoined ? ' && ' : '\n') + part).join(''),
    });
    folder += parts.map((part) => (part!.startsWith('cd ') ? `${part}\n` : '')).join('');
  }
  return found.slice(0, found.findLastIndex(({ command }) => showsOutput(command)) + 1);
}

export async function compareShownOutputs(
  { blocks, stepOf, steps }: Placed,
  settings: Settings,
  plan: StepPlan,
): Promise<Outputs> {
  const rules = new CommandRules(() => undefined, rulesGivenBy(settings), settings.allowAll);
  const [commands, scrub] = [commandsIn(blocks), scrubIn(settings)];
  const byFrame = groupBy(commands, ({ frame }) => frame);
  const [comparisons, warnings]: [Outputs['comparisons'][number][], Notice[]] = [[], []];
  let [job, step]: [Job | undefined, number | undefined] = [undefined, undefined];
  try {
    for (const [at, { frame }] of blocks.entries()) {
      step = stepOf[at] === undefined ? step : Math.max(step ?? 0, stepOf[at]);
      const scripts = step === undefined ? [] : runnable(byFrame.get(frame) ?? [], rules, steps[step].tree);
      if (scripts.length === 0) continue;
      const trouble = await (job ??= new Job(plan)).prepare(steps[step!].tree);
      if (trouble) throw new Refusal(trouble.message, { ...trouble, place: scripts[0].command.place });
      for (const { command, script } of scripts) {
        const [{ place }, name] = [command, firstLineOf(command)];
        settings.onProgress?.(`Running ${name}`);
        const { printed, timedOut } = await job.folder.run(script, plan.seconds);
        if (timedOut)
          throw new Refusal(`${name} did not end within ${plan.seconds} seconds, and was stopped`, {
            place,
            hint: 'If it never ends, skip it under "commands" in the config.',
          });
        const comparison = showsOutput(command) ? compareOutput(command, printed, scrub) : undefined;
        // The reader has only a part of the step here, and may well see something else.
        if (comparison?.matches === false && stepOf.includes(step, at))
          warnings.push({
            place,
            message: `${name} prints something else at the end of step ${step! + 1}, whose code later blocks still change`,
            hint: 'The repo does not have the code as it is here, so check this output yourself.',
          });
        else if (comparison) comparisons.push({ ...comparison, step: step! });
      }
    }
  } finally {
    job?.close();
  }
  return { commands, comparisons, warnings };
}

export async function refreshShownOutputs(
  files: readonly GuideFile[],
  placed: Placed,
  settings: Settings,
): Promise<{ files: GuideFile[]; refreshed: Place[]; warnings: readonly Notice[] }> {
  const { commands, comparisons, warnings } = await compareShownOutputs(placed, settings, planOf({}, settings));
  const stale = comparisons.filter(({ matches }) => !matches);
  const read = (edited: GuideFile[]): CommandBlock[] => commandsIn(readPages(edited, settings).blocks);
  const skipped = commands.filter(showsOutput).length - comparisons.length - warnings.length;
  const unrun = {
    message: `the output of ${counted(skipped, 'command')} was not compared`,
    hint: 'A command runs only if --allow or "commands" in the config allows it, and those before it in its block.',
  };
  return {
    ...withFreshOutput({ files, elements: commands }, stale, { read, scrub: scrubIn(settings) }),
    warnings: [...warnings, ...(skipped > 0 ? [unrun] : [])],
  };
}
