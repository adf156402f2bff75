import { cancel, isCancel, outro, select, text } from '@clack/prompts';
import { showPlace } from '../model/problem.js';
import type { Options, Undecided } from '../project/options.js';
import { endProgress, plain } from './terminal.js';

const STREAMS = { output: process.stderr };

async function answerTo<T>(question: Promise<T>): Promise<Exclude<T, symbol>> {
  const answer = await question;
  if (!isCancel(answer)) return answer as Exclude<T, symbol>;
  cancel('Nothing was written.', STREAMS);
  process.exit(130);
}

/** Enter takes the suggestion that is shown. */
async function ask(message: string, suggestion?: string): Promise<string | undefined> {
  const answer = await answerTo(text({ message, placeholder: suggestion, defaultValue: suggestion, ...STREAMS }));
  return answer?.trim() || undefined;
}

/** Asks for what neither flags nor a config name. */
export async function askForGuide(options: Options): Promise<Options> {
  const guide = await ask('Which file is the guide?', 'guide.md');
  const config = options.config ?? (await ask('Which config file? Leave it empty for none.'));
  const repo = options.repo ?? (config ? undefined : await ask('Which folder is the example repo?', '../example'));
  outro('repo-builder init writes a config, so that you are not asked again.', STREAMS);
  return { ...options, guide, config, repo };
}

export async function askAboutCommands(commands: readonly Undecided[]): Promise<Record<string, 'run' | 'skip'>> {
  endProgress();
  const decided: Record<string, 'run' | 'skip'> = {};
  for (const { place, command, allow, skip, caution } of commands) {
    if (Object.hasOwn(decided, skip)) continue;
    // Syntax that only bash can run is allowed as bash, and skipped by its first words.
    const runs = skip.startsWith(allow) ? skip : allow;
    if (decided[runs] === 'run') continue;
    const options = [
      { value: 'run' as const, label: `Run "${plain(runs)}" commands`, hint: 'not sandboxed' },
      { value: 'skip' as const, label: `Skip "${plain(skip)}" commands`, hint: caution },
    ];
    const message = plain(`${showPlace(place)}: ${command}`);
    const rule = await answerTo(
      select<'run' | 'skip'>({ message, options, initialValue: caution ? 'skip' : 'run', ...STREAMS }),
    );
    decided[rule === 'run' ? runs : skip] = rule;
  }
  outro(`To keep these answers, put them in the config: "commands": ${plain(JSON.stringify(decided))}`, STREAMS);
  return decided;
}
