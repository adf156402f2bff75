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

export function newStyle(random) {
  return {
    unit: random.pick(['  ', '    ', '\t']),
    quote: random.pick(["'", '"']),
    semicolon: random.pick([';', '']),
    wrapped: new Set(),
    remarked: new Set(),
  };
}

export function callsIn(body) {
  return body.flatMap((statement) => (statement.body ? callsIn(statement.body) : statement));
}

export function writeBody(body, step, style, indent) {
  return body.flatMap((statement) => {
    if (statement.since > step) return [];
    if (statement.body) {
      const inner = writeBody(statement.body, step, style, indent + style.unit);
      return [`${indent}if (${statement.test}) {`, ...inner, `${indent}}`];
    }
    const { id, target, callee } = statement;
    const args = statement.args.map((arg) => (arg.text ? style.quote + arg.text + style.quote : arg));
    const start = `${indent}${target ? `const ${target} = ` : ''}${callee}(`;
    const end = `)${style.semicolon}${style.remarked.has(id) ? ' // note this' : ''}`;
    if (!style.wrapped.has(id)) return start + args.join(', ') + end;
    return [start, ...args.map((arg, i) => indent + style.unit + arg + (i < args.length - 1 ? ',' : '')), indent + end];
  });
}

export function writeFunction({ name, body }, step, style) {
  return [`function ${name}(options) {`, ...writeBody(body, step, style, style.unit), '}'];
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
  remove: (random, call, body) => body.splice(body.indexOf(call), 1),
  guard: (random, call, body) =>
    body.splice(body.indexOf(call), 1, { id: random.name(), since: call.since, test: random.name(), body: [call] }),
};

export function listOf(call, body) {
  return body.includes(call)
    ? body
    : body.map((statement) => statement.body && listOf(call, statement.body)).find(Boolean);
}
