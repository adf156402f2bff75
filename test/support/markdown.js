// The pieces of a Markdown guide, each with the blank line that follows it.

export const fence = (info, body, ticks = '```') => `${ticks}${info}\n${body}${ticks}\n\n`;
export const listing = (path, body) => fence(`text file="${path}"`, body);
export const session = (...commands) => fence('console', commands.map((command) => `$ ${command}\n`).join(''));
export const marker = (message) => `GIT: git add -A && git commit -m "${message}"\n\n`;

/** The line, counted from 1, on which a piece of text first stands. */
export const lineOf = (text, piece) => text.slice(0, text.indexOf(piece)).split('\n').length;
