import type { Command, Word } from 'unbash';

/** A word that means just what it says, or what joins two commands. */
const TOKEN = / *(?:([\w./:+,@%-]+|"[^"$`\\!\n]*"|'[^'\n]*')(?= |$)|(&&|&|;)(?= ))/y;
const PROGRAM = /^(git|mkdir|touch|mv|cp|rm|cd|chmod)$/;

export interface PlainCommand {
  readonly node: Command;
  readonly isJoined: boolean;
}

/**
 * Reads a line of everyday commands with plain words, as nearly every marker is, into the nodes
 * that the shell parser would give, in a fraction of its time. Undefined for any other line.
 */
export function readPlainCommands(text: string): PlainCommand[] | undefined {
  const chain: { words: Word[]; isJoined: boolean }[] = [{ words: [], isJoined: false }];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(text);
    if (!token) return undefined;
    const [written, end] = [token[1], TOKEN.lastIndex];
    if (written === undefined) chain.push({ words: [], isJoined: token[2] === '&&' });
    else {
      const value = written[0] === '"' || written[0] === "'" ? written.slice(1, -1) : written;
      chain[chain.length - 1].words.push({ type: 'Word', text: written, value, pos: end - written.length, end });
    }
  }
  if (!chain.every(({ words }) => words.length > 0 && PROGRAM.test(words[0].text))) return undefined;
  return chain.map(({ words, isJoined }) => {
    const args = words.slice(1);
    const { pos } = words[0];
    return {
      isJoined,
      node: {
        type: 'Command',
        pos,
        end: words[words.length - 1].end,
        name: words[0],
        prefix: [],
        suffix: args,
        args,
        redirects: [],
      },
    };
  });
}
