// Random programs that can be written in many styles. An edit is made to the program and not to its text,
// so the right result on either side is known without asking the product.

export function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  let names = 0;
  const below = (count) => Math.floor(next() * count);
  return {
    below,
    chance: (share) => next() < share,
    pick: (items) => items[below(items.length)],
    name: () => `${['load', 'item', 'sum', 'user', 'page'][below(5)]}${++names}`,
  };
}

const assigned =
  (sign, prefix = '') =>
  ({ target, callee }) => [`${target ? `${prefix}${target} ${sign} ` : ''}${callee}(`, ')'];
const keyOf = ({ target, callee }) => (target ? `${target}-${callee}` : callee);

/** By file ending. In the two data formats, a call is a key with a list, and a branch is a nested mapping. */
export const LANGUAGES = {
  js: {
    ...{
      units: ['  ', '    ', '\t'],
      quotes: ["'", '"'],
      semicolons: [';', ''],
      remark: '//',
      top: '// Helpers.',
      close: '}',
    },
    ...{
      head: (name) => `function ${name}(options) {`,
      branch: (test) => `if (${test}) {`,
      call: assigned('=', 'const '),
    },
  },
  py: {
    ...{ units: ['  ', '    '], quotes: ["'", '"'], remark: '#', top: '# Helpers.' },
    ...{ head: (name) => `def ${name}(options):`, branch: (test) => `if ${test} // 2:`, call: assigned('=') },
  },
  go: {
    ...{ units: ['\t', '    '], quotes: ['"'], commas: [','], remark: '//', top: 'package main', close: '}' },
    ...{ head: (name) => `func ${name}(options int) {`, branch: (test) => `if ${test} {`, call: assigned(':=') },
  },
  yaml: {
    ...{ units: ['  ', '    '], quotes: ["'", '"'], remark: '#', top: '# Settings.' },
    ...{ head: (name) => `${name}:`, branch: (test) => `${test}:`, call: (call) => [`${keyOf(call)}: [`, ']'] },
  },
  json: {
    ...{
      units: ['  ', '    ', '\t'],
      quotes: ['"'],
      commas: [''],
      close: '}',
      between: ',',
      bare: (name) => `"${name}"`,
    },
    ...{
      head: (name) => `"${name}": {`,
      branch: (test) => `"${test}": {`,
      call: (call) => [`"${keyOf(call)}": [`, ']'],
    },
  },
};

/** `since` is the step that writes it. */
export function newCall(random, since) {
  const argument = () => (random.chance(0.3) ? { text: random.name() } : random.pick(['options', random.name()]));
  const args = [{ text: random.name() }, ...Array.from({ length: random.below(3) }, argument)];
  return { id: random.name(), since, target: random.chance(0.6) && random.name(), callee: random.name(), args };
}

export function newFunction(random, since, steps) {
  const statement = (at) =>
    random.chance(0.25)
      ? { id: random.name(), since: at, test: random.name(), body: [newCall(random, at), newCall(random, at)] }
      : newCall(random, at);
  const body = [newCall(random, since), ...Array.from({ length: 4 + random.below(3) }, () => statement(since))];
  if (since + 1 < steps && random.chance(0.5))
    body.splice(2, 0, statement(since + 1 + random.below(steps - since - 1)));
  return { name: random.name(), since, body };
}

export function newStyle(random, language = 'js') {
  const { units, quotes, semicolons = [''], commas = ['', ','], remark } = LANGUAGES[language];
  return {
    language,
    unit: random.pick(units),
    quote: random.pick(quotes),
    semicolon: random.pick(semicolons),
    comma: random.pick(commas),
    remark: remark ? ` ${remark} note this` : '',
    wrapped: new Set(),
    remarked: new Set(),
  };
}

export function callsIn(body) {
  return body.flatMap((statement) => (statement.body ? callsIn(statement.body) : statement));
}

export function writeBody(body, step, style, indent) {
  const { call, branch, close, between = '', bare = (name) => name } = LANGUAGES[style.language];
  const shown = body.filter(({ since }) => since <= step);
  return shown.flatMap((statement, at) => {
    const comma = at < shown.length - 1 ? between : '';
    if (statement.body) {
      const inner = writeBody(statement.body, step, style, indent + style.unit);
      return [indent + branch(statement.test), ...inner, ...(close ? [indent + close + comma] : [])];
    }
    const args = statement.args.map((arg) => (arg.text ? style.quote + arg.text + style.quote : bare(arg)));
    const [opening, closing] = call(statement);
    const end = closing + style.semicolon + comma + (style.remarked.has(statement.id) ? style.remark : '');
    if (!style.wrapped.has(statement.id)) return indent + opening + args.join(', ') + end;
    const lines = args.map((arg, i) => indent + style.unit + arg + (i < args.length - 1 ? ',' : style.comma));
    return [indent + opening, ...lines, indent + (style.language === 'yaml' ? ' ' : '') + end];
  });
}

export function writeFunction({ name, body }, step, style) {
  const { head, close } = LANGUAGES[style.language];
  return [head(name), ...writeBody(body, step, style, style.unit), ...(close ? [close] : [])];
}

/** A file of these functions, each given as its lines. */
export function writeFile(functions, { language, unit }) {
  if (language !== 'json')
    return [LANGUAGES[language].top, ...functions.flatMap((lines) => ['', ...lines])].join('\n') + '\n';
  return `{\n${functions.map((lines) => lines.map((line) => unit + line).join('\n')).join(',\n')}\n}\n`;
}

/** Each takes a call and the list that holds it. `step` is where new code belongs. */
export const EDITS = {
  rename: (random, call) => (call.callee = random.name()),
  retext: (random, call) => (call.args[0] = { text: random.name() }),
  append: (random, call) => call.args.push(random.name()),
  prepend: (random, call) => call.args.unshift(random.name()),
  shorten: (random, call) => (call.args.length > 1 ? call.args.pop() : call.args.push({ text: random.name() })),
  assign: (random, call) => (call.target = call.target ? false : random.name()),
  insert: (random, call, body, step) => body.splice(body.indexOf(call), 0, newCall(random, step)),
  follow: (random, call, body, step) => body.splice(body.indexOf(call) + 1, 0, newCall(random, step)),
  remove: (random, call, body) => body.length > 1 && body.splice(body.indexOf(call), 1),
  guard: (random, call, body) =>
    body.splice(body.indexOf(call), 1, { id: random.name(), since: call.since, test: random.name(), body: [call] }),
};

export function listOf(call, body) {
  return body.includes(call)
    ? body
    : body.map((statement) => statement.body && listOf(call, statement.body)).find(Boolean);
}
