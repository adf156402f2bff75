import type { Outline, Tab } from '../../model/format.js';
import { attributeOf, type Block, type CommandBlock, type OutputBlock, placeIn } from '../../model/guide.js';
import type { Notice } from '../../model/problem.js';
import { isBlank } from '../../text/lines.js';
import type { Candidate } from '../candidate.js';
import { withoutMarkup } from './shell-block.js';
import { showsOutput } from './shown-output.js';

const PLAIN_LANGUAGES = /^(|text|txt|plain|plaintext|none|default|output|console|terminal|pre|bc)$/;

/** Whether the block has the attribute `output`. In a fence that names a file, that word is meant for another tool. */
export function isMarkedAsOutput({ frame, name }: Pick<Candidate, 'frame' | 'name'>): boolean {
  return frame.attributes.some(({ key, value, inDirective }) => key === 'output' && (inDirective || (!name && !value)));
}

/** One page's code blocks, with what each was read as. */
interface Page {
  readonly outline: Outline;
  readonly candidates: readonly Candidate[];
  readonly found: readonly (readonly Block[])[];
  readonly tabs: ReadonlyMap<number, Tab>;
  readonly standIns: ReadonlyMap<Block, Block>;
}

/** Finds the blocks that show what the shell block before them prints, and keys each by that block's last command. */
export function findOutputBlocks(
  { outline, candidates, found, tabs, standIns }: Page,
  takesPlainBlocks: boolean,
  warnings: Notice[],
): Map<Block, OutputBlock> {
  const outputs = new Map<Block, OutputBlock>();
  for (const [i, candidate] of candidates.entries()) {
    const { frame, lines, includes, name, weakName, unreadName } = candidate;
    const isMarked = isMarkedAsOutput(candidate);
    if (!(isMarked || takesPlainBlocks) || attributeOf(frame.attributes, 'skip')) continue;
    const isPlain = PLAIN_LANGUAGES.test(frame.language) && !(name ?? weakName ?? unreadName) && !lines.every(isBlank);
    if (!isMarked && !(isPlain && found[i].length === 0)) continue;
    const before = candidates[i - 1]?.frame;
    if (before && attributeOf(before.attributes, 'skip')) continue;
    const written = found[i - 1]?.at(-1);
    // After a group of tabs, the output is that of the tab which is followed.
    const followed = written && !tabs.has(frame.opening) ? standIns.get(written) : undefined;
    const command = followed ? found.find((blocks) => blocks.includes(followed))!.at(-1) : written;
    const isApart = (): boolean =>
      outline.some(({ kind, start }) => kind === 'heading' && start >= before.end && start < frame.start);
    const obstacle =
      command?.kind !== 'command' || isApart()
        ? 'the code block before it, under the same heading, is not a shell block'
        : showsOutput(command)
          ? 'the command before it shows its output already'
          : includes.length > 0 && 'its text is included from a file';
    if (!obstacle) outputs.set(command as CommandBlock, { frame, lines: withoutMarkup(frame, lines).lines });
    else if (isMarked)
      warnings.push({
        place: placeIn(frame.file, frame.opening),
        message: `this block is marked "output", but is not compared: ${obstacle}`,
        hint: 'Put the output in one block, right after the block with its command. Or take "output" away.',
      });
  }
  return outputs;
}
