import type { Command, Word } from 'unbash';

// Most markers are git commands of plain words. A long guide has thousands, so they are spared the shell's parser.

const WORD = /[\w./=:-]+|"[^"\\$`!\n~]*"|'[^'\n~]*'/g;
const COMMAND = `git(?: (?:${WORD.source}))+`;
const CHAIN = new RegExp(`^${COMMAND}(?: && ${COMMAND})*$`);
const TOKEN = new RegExp(`${WORD.source}|&&`, 'g');
const LONGEST = 500;

/** The commands of a line that is only such commands, joined by `&&`. Their nodes are as the parser's, without `parts`. */
export function plainCommands(line: string): Command[] | undefined {
  if (line.length > LONGEST || !CHAIN.test(line)) return undefined;
  const commands: Word[][] = [[]];
  for (const { 0: text, index: pos } of line.matchAll(TOKEN)) {
    const value = text[0] === '"' || text[0] === "'" ? text.slice(1, -1) : text;
    if (text === '&&') commands.push([]);
    else commands.at(-1)!.push({ type: 'Word', text, value, pos, end: pos + text.length });
  }
  return commands.map((words) => {
    const [name, args] = [words[0], words.slice(1)];
    return {
      type: 'Command',
      pos: name.pos,
      end: words.at(-1)!.end,
      name,
      prefix: [],
      suffix: args,
      args,
      redirects: [],
    };
  });
}
