// One history, spelled three ways: as a guide, as a stream for git fast-import, and as a bash script.

const LINES = 60;

function lineOf(file, line, version) {
  return `export const value${line} = compute(${file}, 'version ${version}');`;
}

/** Each step lists 60 lines of one of 50 files, with one line changed since the last listing. */
export function listingSteps(count) {
  const files = new Map();
  return Array.from({ length: count }, (_, step) => {
    const file = step % 50;
    const lines = [...(files.get(file) ?? Array.from({ length: LINES }, (_, line) => lineOf(file, line, 0)))];
    const changed = 2 + (Math.floor(step / 50) % (LINES - 2));
    lines[changed] = lineOf(file, changed, step + 1);
    files.set(file, lines);
    return { message: `Step ${step + 1}`, writes: [{ path: `src/module${file}.js`, lines }] };
  });
}

/** 5,000 files in 100 folders, added by the first 100 steps. Each later step changes one line with a diff. */
export function diffSteps(count) {
  const pathOf = (file) => `src/part${Math.floor(file / 50)}/module${file % 50}.js`;
  const linesOf = (file) => Array.from({ length: 10 }, (_, line) => lineOf(file, line, 0));
  return Array.from({ length: count }, (_, step) => {
    const message = `Step ${step + 1}`;
    if (step < 100)
      return {
        message,
        writes: Array.from({ length: 50 }, (_, n) => ({ path: pathOf(step * 50 + n), lines: linesOf(step * 50 + n) })),
      };
    const file = (step * 37) % 5000;
    const [old, fresh] = [linesOf(file), lineOf(file, 5, step)];
    const diff = [` ${old[4]}`, `-${old[5]}`, `+${fresh}`, ` ${old[6]}`];
    return { message, writes: [{ path: pathOf(file), lines: old.with(5, fresh), diff }] };
  });
}

/** Each step adds a function to one of 50 files. The guide shows each function, and the edited guide changes each. */
export function growingSteps(count) {
  const functionOf = (step, rate) => [
    `export function price${step}(order${step}) {`,
    `  const amount${step} = order${step}.total * ${rate};`,
    `  return format(amount${step}, 'label ${step}');`,
    '}',
  ];
  const files = new Map();
  const steps = Array.from({ length: count }, (_, step) => {
    const path = `src/module${step % 50}.js`;
    files.set(path, [...(files.get(path) ?? ['// Prices.']), '', ...functionOf(step, 2)]);
    return { message: `Step ${step + 1}`, writes: [{ path, lines: files.get(path) }] };
  });
  const guideWith = (rate) =>
    steps
      .map(({ message }, step) => `## ${message}\n\n\`\`\`js\n${functionOf(step, rate).join('\n')}\n\`\`\`\n`)
      .join('\n');
  return { steps, guide: guideWith(2), edited: guideWith(3) };
}

/** The history after a rebase that changed the first line of step 2's first file. */
export function withSecondStepAmended(steps) {
  const { path } = steps[1].writes[0];
  return steps.map((step) => ({
    ...step,
    writes: step.writes.map((write) =>
      write.path === path ? { ...write, lines: write.lines.with(0, '// Amended.') } : write,
    ),
  }));
}

export function guideFor(steps) {
  const block = ({ path, lines, diff }) =>
    `\`\`\`${diff ? 'diff' : 'js'} title="${path}"\n${(diff ?? lines).join('\n')}\n\`\`\`\n\n`;
  const section = ({ message, writes }) =>
    `## ${message}\n\nSome prose about *this* step, with \`code\` in it.\n\n${writes.map(block).join('')}GIT: git add . && git commit -m "${message}"\n\n`;
  return `# A long guide\n\n${steps.map(section).join('')}`;
}

/** The guide as most published ones are: no block names its file, and nothing marks a commit. */
export function bareGuideFor(steps) {
  return guideFor(steps).replace(/ title=".*"$|^GIT: .*\n\n/gm, '');
}

export function streamFor(steps) {
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const change = ({ path, lines }) => `M 100644 inline ${path}\n${data(`${lines.join('\n')}\n`)}`;
  return steps
    .map(
      ({ message, writes }) =>
        `commit refs/heads/main\ncommitter Bench <bench@example.com> 1700000000 +0000\n${data(`${message}\n`)}${writes.map(change).join('')}`,
    )
    .join('');
}

export function scriptFor(steps) {
  const write = ({ path, lines }) => `cat > ${path} <<'EOF'\n${lines.join('\n')}\nEOF\n`;
  return `git init -q repo\ncd repo\nmkdir src\n${steps.map(({ message, writes }) => `${writes.map(write).join('')}git add .\ngit commit -qm "${message}"\n`).join('')}`;
}
