import { someOf } from '../model/problem.js';
import type { WatchEvent } from '../workflows/watch/watch.js';
import { buildLines } from './build-report.js';
import { failureLines, failureOf } from './failure.js';
import { syncLines } from './sync-report.js';
import { err, noticeLines, out, plain, print, printError, printJson, printWarnings } from './terminal.js';

function stamped([first, ...rest]: readonly string[], paint = out): string[] {
  return [`${paint.dim(new Date().toTimeString().slice(0, 8))} ${first}`, ...rest.map((line) => `         ${line}`)];
}

export function printEvent(event: WatchEvent): void {
  if ('result' in event) printWarnings(event.result.warnings);
  switch (event.event) {
    case 'watching':
      return printError([`Watching ${plain(`${someOf(event.guide, 3)} and ${event.repo}`)} (Ctrl-C stops)`]);
    case 'built':
      return print(stamped(buildLines(event.result)));
    case 'synced':
      // Its last line names the next command, which watch runs itself.
      return print(stamped(syncLines({ ...event.result, next: undefined })));
    case 'failed':
      return printError(stamped(failureLines(failureOf(event.error)), err));
    default:
      return printError(stamped(noticeLines(event.notice, err.yellow(`${event.event}:`), err), err));
  }
}

/** One line for each event, in printable ASCII and without `#`, so that no terminal or CI log obeys any of it. */
export function printEventAsJson(event: WatchEvent): void {
  printJson(event.event === 'failed' ? { ...event, error: failureOf(event.error) } : event, 0, /[^ -~]|#/g);
}
