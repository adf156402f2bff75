import { posix } from 'node:path';
import { unitsOf } from '../../../guide/shell/units.js';
import type { CommandBlock } from '../../../model/guide.js';
import { MissingObject, Problem } from '../../../model/problem.js';
import { quoteWord, type Quoting } from '../../../text/shell/quote.js';
import type { Machine } from '../../replay/machine.js';
import type { Action } from '../../replay/program.js';
import { type Answer, performInMemory } from '../../replay/replay.js';

const NOWHERE = { start: 0, end: 0 };

function commandBlock(text: string): CommandBlock {
  const frame = { attributes: [] } as unknown as CommandBlock['frame'];
  return {
    kind: 'command',
    frame,
    ...NOWHERE,
    source: NOWHERE,
    place: { file: '' },
    text,
    lead: '',
    trail: '',
    continuation: '',
    isMarker: false,
    output: [],
  };
}

/** Tries actions out on a machine. One that fails leaves the machine as it was. */
export class Trial {
  constructor(
    public machine: Machine,
    private readonly answer: Answer,
  ) {}

  fork(): Trial {
    return new Trial(this.machine.fork(), this.answer);
  }

  /** An action, or the text of a command. Gives false where it fails. */
  attempt(action: Action | string): boolean {
    const machine = this.machine.fork();
    try {
      for (const part of typeof action === 'string' ? unitsOf(commandBlock(action)) : [action])
        performInMemory(machine, part, this.answer);
    } catch (error) {
      if (error instanceof Problem && !(error instanceof MissingObject)) return false;
      throw error;
    }
    this.machine = machine;
    return true;
  }

  /** Ends a step as a heading does. Gives false where nothing has changed. */
  commitAll(message: string): boolean {
    const { steps, place } = this.machine;
    return this.attempt({ kind: 'section-end', message, place }) && this.machine.steps > steps;
  }

  /** A project path as a word of a command that runs in the current folder. */
  word(path: string, quoting: Quoting = {}): string {
    const relative = posix.relative(`/${this.machine.folder}`, `/${this.machine.setup.root}/${path}`) || '.';
    return quoteWord(/^[-:]/.test(relative) ? `./${relative}` : relative, quoting);
  }
}
