import { type Printed, recordedAnswer, saveRecord } from '../io/check-record.js';
import { startNoting, stopNoting } from '../io/inputs.js';

// bin/run.js loads this file alone first, so a check where nothing has changed loads nothing else.

/** A hash of the program's source, which scripts/bundle.js puts here. */
declare const BUILD_ID: string;

function invocation(): unknown {
  return [BUILD_ID, process.argv.slice(2), process.stdout.isTTY, process.stderr.isTTY];
}

/** Prints what the last good check printed, if nothing that it read has changed. Says whether it did. */
export function answerFromRecord(): boolean {
  const printed = recordedAnswer(invocation());
  for (const [isError, text] of printed ?? []) (isError ? process.stderr : process.stdout).write(text);
  return printed !== undefined;
}

/** Runs a check, and records it if it passes. `printed` grows by what it prints. */
export async function recording(printed: Printed, check: () => Promise<boolean>): Promise<void> {
  startNoting();
  const isGood = await check();
  const inputs = stopNoting();
  if (isGood && inputs) saveRecord(invocation(), inputs, printed);
}
