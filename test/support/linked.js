// A small shop in three steps, and a desk for guides that only show parts of it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { copyFolder, Desk } from './desk.js';
import { lastingFolder } from './environment.js';
import { fence } from './markdown.js';

export const IMPORT = "import { loadPrices } from './prices.js';\n\n";
export const TOTAL = `export function total(items) {
  const prices = loadPrices('retail');
  let sum = 0;
  for (const item of items) {
    sum += prices[item.name] * item.quantity;
  }
  return Math.round(sum);
}
`;
export const TAX = `export function withTax(amount, region) {
  const rate = region === 'north' ? 0.25 : 0.1;
  const extra = amount * rate;
  return amount + extra;
}
`;
export const RECEIPT = `export function receipt(order) {
  const heading = 'Thank you';
  const rows = order.entries.map(describe);
  return [heading, ...rows].join(' / ');
}
`;
export const CART = IMPORT + TOTAL;

/** Each step is a message and the files that it changes. */
export const SHOP = [
  ['Add the cart', { 'src/cart.js': CART, 'settings.ini': 'currency = euro\nlanguage = dutch\n' }],
  ['Add tax', { 'src/tax.js': TAX }],
  ['Add a receipt', { 'src/cart.js': `${CART}\n${RECEIPT}` }],
];

export const js = (body, more) => fence(more ? `js ${more}` : 'js', body);
export const page = (...blocks) =>
  `# A shop\n\n${blocks.map((block, at) => `Part ${at + 1} goes like this:\n\n${block}`).join('')}That is all.\n`;
export const GUIDE = page(js(TOTAL), js(TAX), js(RECEIPT));
export const LOCK = 'book/guide.md.lock';

export const prefixed = (prefix, text) => text.replace(/.*\n/g, (line) => prefix + line);
export const crlf = (text) => text.replaceAll('\n', '\r\n');
/** With double quotes, no semicolons and four spaces. */
export const restyled = (text) => text.replaceAll("'", '"').replace(/;$/gm, '').replace(/^ +/gm, '$&$&');

/** Replaces every occurrence, of which there must be one at least. */
export function swap(text, from, to) {
  assert.ok(text.includes(from), `${from} is not in\n${text}`);
  return text.replaceAll(from, () => to);
}

/** Each block as `same src/a.js 2`, or `unlinked`. */
export const linksOf = ({ blocks }) => blocks.map(({ status, path, step }) => [status, path, step].join(' ').trim());
export const SHOP_LINKS = ['same src/cart.js 1', 'same src/tax.js 2', 'same src/cart.js 3'];

/** The folder of each repo that has been made, by what it was made from. */
const made = new Map();

export class LinkedDesk extends Desk {
  /** `layout` is commits, tags, branches or folders. The last three name their steps step-1, step-2 and so on. */
  constructor(t, { guide = GUIDE, steps = SHOP, layout = 'commits', guideName } = {}) {
    super(t, guideName);
    Object.assign(this, { guide, layout, names: steps.map((_, at) => `step-${at + 1}`) });
    if (layout !== 'commits') this.config = { steps: { [layout]: 'step-*' } };
    const key = JSON.stringify([steps, layout, Object.entries(process.env).filter(([name]) => /^GIT_/.test(name))]);
    if (made.has(key)) {
      copyFolder(made.get(key), this.path('repo'));
      // The index knows the files by their inodes and times.
      if (layout !== 'folders') this.bash('git update-index -q --refresh');
    } else {
      this.#makeRepo(steps, layout);
      made.set(key, lastingFolder('repo'));
      copyFolder(this.path('repo'), made.get(key));
    }
  }

  #makeRepo(steps, layout) {
    this.bash(layout === 'folders' ? 'mkdir repo' : 'git init -q repo', '.');
    let all = {};
    for (const [at, [message, files]] of steps.entries()) {
      all = { ...all, ...files };
      if (layout === 'folders') this.put(all, `repo/${this.names[at]}`);
      else this.commit(message, files, { date: `2021-03-01T10:${10 + at}:00Z` });
      if (layout === 'tags') this.bash(`git tag ${this.names[at]}`);
      if (layout === 'branches') this.bash(`git branch ${this.names[at]}`);
    }
  }

  static async linked(t, setup) {
    const desk = new LinkedDesk(t, setup);
    await desk.link();
    return desk;
  }

  /** Null deletes a file. */
  put(files, folder = 'repo') {
    for (const [path, text] of Object.entries(files)) {
      if (text === null) fs.rmSync(this.path(`${folder}/${path}`), { force: true });
      else this.write(`${folder}/${path}`, text);
    }
  }

  commit(message, files, { date = '2022-01-01T10:00:00Z' } = {}) {
    this.put(files);
    this.bash(`git add -A && git commit -qm '${message}' --date ${date}`);
  }

  edit(from, to) {
    this.guide = swap(this.guide, from, to);
  }

  change(name, from, to) {
    this.write(name, swap(this.read(name), from, to));
  }

  /** Runs `git rebase -i` over all commits, with a sed script for its list. */
  rebase(script) {
    this.bash(`GIT_SEQUENCE_EDITOR="sed -i.old -e '${script}'" git rebase -qi --root`);
  }

  /** Amends a step, counted from 1, with what `work` does to the working tree. */
  amendWith(step, work) {
    this.rebase(`${step}s/^pick/edit/`);
    work();
    this.bash('git add -A && git commit -q --amend --no-edit && git rebase --continue');
  }

  amend(step, path, from, to) {
    this.amendWith(step, () => this.change(`repo/${path}`, from, to));
  }

  /** A file's text at each step, or undefined where the step lacks it. */
  versions(path) {
    if (this.layout === 'folders')
      return this.names
        .map((name) => `repo/${name}/${path}`)
        .map((at) => (this.exists(at) ? this.read(at) : undefined));
    const revisions = this.layout === 'commits' ? this.log().map(({ id }) => id) : this.names;
    return revisions.map((revision) => this.files(revision)[path]);
  }

  refs() {
    return this.bash('git for-each-ref');
  }

  /** The files that differ from a snapshot. */
  writtenSince(before) {
    const [old, now] = [before, this.snapshot()].map((files) => new Map(files.map((file) => [file[0], file.join()])));
    return [...new Set([...old.keys(), ...now.keys()])].filter((path) => old.get(path) !== now.get(path));
  }

  /** The work fails with such a message, and writes nothing. */
  async assertRefuses(t, work, expectation) {
    const before = this.snapshot();
    const error = await t.throwsAsync(work, expectation);
    t.deepEqual(this.writtenSince(before), []);
    return error;
  }

  /** The sides agree, and no command writes anything. */
  async assertStill(t, more) {
    const before = this.snapshot();
    t.deepEqual((await this.check(more)).findings, []);
    t.true((await this.sync(more)).ok);
    await this.build(more);
    t.deepEqual(this.writtenSince(before), []);
  }
}

/** A linked guide of one step. Each block is its language and its text. */
export function linkedFiles(t, files, blocks, { steps = [], ...setup } = {}) {
  const guide = page(...blocks.map(([language, text]) => fence(language, text)));
  return LinkedDesk.linked(t, { guide, steps: [['Start', files], ...steps], ...setup });
}

export const messagesOf = (notices) => notices.map(({ place, message }) => `${place?.line}: ${message}`).join('\n');
