// A model of a tutorial for random stories. A step sets numbered slots of files, and each line
// carries its slot's number, so steps can be dropped, moved and squashed as a clean rebase would.
import { structuredPatch } from 'diff';
import fc from 'fast-check';

const slotOf = (line) => Number(/\d+/.exec(line)[0]);
const linesOf = (text = '') => text.split('\n').slice(0, -1);

export function toSteps(patches) {
  const slots = new Map();
  return patches.map(({ message, tags, sets }) => {
    for (const set of sets) slots.set(`${set.path} ${set.slot}`, set);
    const files = {};
    for (const { path, line } of [...slots.values()].sort((a, b) => a.slot - b.slot))
      if (line) files[path] = `${files[path] ?? ''}${line}\n`;
    return { message, tags, files };
  });
}

export function toPatches(steps) {
  return steps.map(({ message, tags, files }, i) => {
    const before = steps[i - 1]?.files ?? {};
    const only = (a, b, path) => linesOf(a[path]).filter((line) => !linesOf(b[path]).includes(line));
    const sets = Object.keys({ ...before, ...files }).flatMap((path) => [
      ...only(before, files, path).map((line) => ({ path, slot: slotOf(line) })),
      ...only(files, before, path).map((line) => ({ path, slot: slotOf(line), line })),
    ]);
    return { message, tags, sets };
  });
}

/** Makes the words of a story, each of which occurs nowhere else, and its choices. */
export class Teller {
  constructor(random) {
    this.below = (count) => random.nextInt(0, count - 1);
    this.words = 0;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  word() {
    return `w${String(++this.words).replace(/\d/g, (digit) => 'abcdefghij'[digit])}x`;
  }

  set(path, slot = this.below(400)) {
    return { path, slot, line: `const slot${slot} = '${this.word()}';` };
  }

  patch(earlier) {
    const path = this.pick(['a.js', 'a.js', 'lib/b.js', `${this.word()}.js`]);
    const known = earlier.flatMap(({ sets }) => sets).filter((set) => set.path === path && set.line);
    const added = Array.from({ length: known.length > 0 ? 1 + this.below(2) : 6 }, () => this.set(path));
    const changed =
      known.length > 0 && this.below(2)
        ? [this.below(3) ? this.set(path, this.pick(known).slot) : { ...this.pick(known), line: undefined }]
        : [];
    const second = this.below(4) ? [] : [this.set('c.js')];
    return { message: this.below(5) ? `Do ${this.word()}` : 'More', tags: [], sets: [...added, ...changed, ...second] };
  }

  /** One thing that an author does with git. */
  rebase(patches) {
    const at = this.below(patches.length);
    const [patch, next] = [patches[at], patches[at + 1]];
    const set = this.pick(patch.sets);
    const withSets = (sets) => patches.with(at, { ...patch, sets });
    const operations = {
      amend: () => set && withSets([...patch.sets, this.set(set.path, set.slot)]),
      extend: () => withSets([...patch.sets, this.set(set?.path ?? 'c.js')]),
      addFile: () => withSets([...patch.sets, this.set(`${this.word()}.js`)]),
      shrink: () => patch.sets.length > 1 && withSets(patch.sets.filter((other) => other !== set)),
      reword: () =>
        patches.with(at, { ...patch, message: `Do ${this.word()}${this.below(3) ? '' : '\n\nIt has a body.'}` }),
      insert: () => patches.toSpliced(at, 0, this.patch(patches.slice(0, at))),
      append: () => [...patches, this.patch(patches)],
      drop: () => patches.length > 1 && patches.toSpliced(at, 1),
      move: () => patches.toSpliced(at, 1).toSpliced(this.below(patches.length), 0, patch),
      squash: () => next && patches.toSpliced(at, 2, { ...patch, sets: [...patch.sets, ...next.sets] }),
      split: () =>
        patch.sets.length > 1 &&
        patches.toSpliced(
          at,
          1,
          { ...patch, sets: patch.sets.slice(0, -1) },
          { message: `Do ${this.word()}`, tags: [], sets: patch.sets.slice(-1) },
        ),
      retag: () => patches.map((other) => ({ ...other, tags: other === patch ? ['v1'] : [] })),
      rename: () => {
        const path = `moved/${this.word()}.js`;
        return (
          set &&
          patches.map((other) => ({
            ...other,
            sets: other.sets.map((old) => (old.path === set.path ? { ...old, path } : old)),
          }))
        );
      },
    };
    const name = this.pick(Object.keys(operations));
    return { name: `${name} ${at + 1}`, patches: operations[name]() || patches };
  }
}

/** A change to a file, in any of the forms that an author might choose. */
function blockFor(teller, { block, shell, pathKey, numbersMarks }, path, before, after) {
  const name = ` ${pathKey}="${path}"`;
  if (after === undefined) return shell([`$ rm ${path}`]);
  const forms = [
    () => block('javascript', `${name} whole`, linesOf(after)),
    () => shell(['$ mkdir -p lib moved', `$ cat > ${path} <<'EOF'`, ...linesOf(after), 'EOF']),
  ];
  if (before === undefined) return forms[teller.below(5) ? 0 : 1]();
  const rowsWith = (context) =>
    structuredPatch('', '', before, after, '', '', { context }).hunks.map(({ lines }) => lines);
  const [rows] = rowsWith(1000);
  const numbers = (sign) => rows.flatMap((row, i) => (row[0] === sign ? [i + 1] : []));
  const marks = Object.entries({ ins: '+', del: '-' }).map(([key, sign]) =>
    numbers(sign).length > 0 ? ` ${key}={${numbers(sign)}}` : '',
  );
  forms.push(
    () =>
      block(
        'diff',
        name,
        rowsWith(2).flatMap((lines) => ['@@', ...lines]),
      ),
    () =>
      numbersMarks
        ? block(
            'javascript',
            name + marks.join(''),
            rows.map((row) => row.slice(1)),
          )
        : block('diff', name, rows),
    () =>
      block(
        'javascript',
        name,
        rows.map((row) => row.slice(1) + ({ '+': ' // [!code ++]', '-': ' // [!code --]' }[row[0]] ?? '')),
      ),
  );
  if (after.startsWith(before))
    forms.push(() => block('javascript', `${name} append`, linesOf(after.slice(before.length))));
  if (rows[0][0] === ' ' && rows.at(-1)[0] === ' ')
    forms.push(() =>
      block('javascript', name, [
        ...rowsWith(1).flatMap((lines) => [
          '// ...',
          ...lines.filter((row) => row[0] !== '-').map((row) => row.slice(1)),
        ]),
        '// ...',
      ]),
    );
  return teller.pick(forms)();
}

/** A section of a guide, in one of `EVERY_FORMAT`. Each line of prose starts with "Prose". */
export function sectionFor(teller, format, { message, files, tags = [] }, before) {
  const prose = () => `Prose  *${teller.word()}*,\\ as __written__. \n\n`;
  const paths = Object.keys({ ...before, ...files }).filter((path) => before[path] !== files[path]);
  const commit = `git commit${paths.length > 0 ? '' : ' --allow-empty'} -m "${message.replaceAll('\n\n', '" -m "')}"`;
  const commands = ['git add .', commit, ...tags.map((tag) => `git tag ${tag}`)];
  const ending = teller.pick([
    `GIT: ${commands.join(' && ')}\n\n`,
    `NOTE: *GIT*: ${commands.join(' & ')}\n\n`,
    format.comment(`GIT: ${commands.join('; ')}`),
    format.shell(commands.map((command) => `$ ${command}`)),
  ]);
  return [
    format.heading('A section'),
    ...paths.flatMap((path) => [prose(), blockFor(teller, format, path, before[path], files[path])]),
    ending,
    prose(),
  ].join('');
}

/** A seeded stream of choices. */
export function randomFrom(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 2000 });
  return { nextInt: (least, most) => least + (numbers.pop() % (most - least + 1)) };
}
