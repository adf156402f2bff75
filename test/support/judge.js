import { lastingFolder } from './environment.js';
import { startAnswering } from './pipes.js';

/** Asks a program in JSON. It starts at the first question and stays, since its start takes longer than its answers. */
export function judge(program, args) {
  let ask;
  return (question) => {
    ask ??= startAnswering(lastingFolder('judge'), program, args);
    try {
      return JSON.parse(ask(Buffer.from(JSON.stringify(question))));
    } catch (error) {
      ask = undefined;
      throw error;
    }
  };
}
