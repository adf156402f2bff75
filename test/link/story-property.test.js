// Cuts random fragments from a random history, restyles them, edits both sides, and compares every step and block
// with what the edited program says that they should be.
import test from 'ava';
import { check, link, sync, build } from '../../dist/lib/index.js';
import { hasParser, parsed } from '../support/parsers.js';
import { Desk } from '../support/desk.js';
import {
  callsIn,
  EDITS,
  LANGUAGES,
  listOf,
  newFunction,
  newStyle,
  randomFrom,
  writeBody,
  writeFile,
  writeFunction,
} from '../support/programs.js';

const [SEED, RUNS] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 20)];
const STEPS = 4;
const steps = [...Array(STEPS).keys()];

class Story {
  constructor(seed) {
    const random = (this.random = randomFrom(seed));
    this.layout = ['commits', 'tags', 'branches', 'folders'][seed % 4];
    const language = (this.language = Object.keys(LANGUAGES)[seed % 5]);
    this.style = newStyle(random, language);
    this.functions = steps.flatMap((step) =>
      [0, 1].map(() => ({ ...newFunction(random, step, STEPS), file: `src/part${random.below(3)}.${language}` })),
    );
    this.blocks = this.functions.map((shown) => {
      const style = random.chance(0.4) ? this.style : newStyle(random, language);
      for (const { id } of style === this.style ? [] : callsIn(shown.body))
        if (random.chance(0.2)) style.remarked.add(id);
      const form = random.pick(['whole', 'flush left', ...(language === 'json' ? [] : ['elided']), 'diff']);
      return { shown, style, form, step: shown.since, hidden: form === 'elided' ? shown.body.at(-1) : undefined };
    });
    for (const shown of this.functions) {
      const step = shown.body.find(({ since }) => since > shown.since)?.since;
      if (step) this.blocks.push({ shown, step, style: this.style, form: random.pick(['whole', 'diff']) });
    }
    this.blocks.sort((a, b) => a.step - b.step);
  }

  files(step) {
    const present = this.functions.filter(({ since }) => since <= step);
    const textOf = (path) =>
      writeFile(
        present.filter(({ file }) => file === path).map((shown) => writeFunction(shown, step, this.style)),
        this.style,
      );
    return Object.fromEntries(present.map(({ file }) => [file, textOf(file)]));
  }

  write({ shown, style, form, step, hidden }) {
    const [lines, { close, remark }] = [writeFunction(shown, step, style), LANGUAGES[this.language]];
    if (form === 'flush left') return writeBody(shown.body, step, style, '');
    if (form === 'elided')
      return writeFunction({ ...shown, body: shown.body.filter((one) => one !== hidden) }, step, style).toSpliced(
        close ? -1 : Infinity,
        0,
        `${style.unit}${remark} ...`,
      );
    if (form === 'whole') return lines;
    const signs = shown.body.flatMap((one) =>
      writeBody([one], step, style, '').map(() => (one.since === step ? '+' : ' ')),
    );
    return lines.map((line, at) => (signs[at - 1] ?? (step === shown.since ? '+' : ' ')) + line);
  }

  /** Each block's text. */
  texts() {
    return this.blocks.map(
      (block) => `\`\`\`${block.form === 'diff' ? 'diff' : this.language}\n${this.write(block).join('\n')}\n\`\`\`\n`,
    );
  }

  /** Edits a call in the middle of a function, where every block of it shows both neighbours. */
  edit(shown) {
    const call =
      this.random.pick(callsIn(shown.body.slice(1, -2)).filter(({ since }) => since === shown.since)) ?? shown.body[0];
    const besideLater = shown.body.some(
      (one, i) => one.since > shown.since && [shown.body[i - 1], shown.body[i + 1]].includes(call),
    );
    const kinds = Object.keys(EDITS).filter(
      (kind) =>
        !/insert|follow|remove|guard/.test(kind) ||
        (call !== shown.body[0] && !besideLater && listOf(call, shown.body) === shown.body),
    );
    const kind = this.random.pick(kinds);
    EDITS[kind](this.random, call, listOf(call, shown.body), shown.since);
    return kind;
  }
}

const page = (texts) => texts.map((text, i) => `## Part ${i + 1}\n\nSome prose.\n\n${text}`).join('\n');
const refOf = ({ layout }, step) => (layout === 'commits' ? `main~${STEPS - 1 - step}` : `v${step}`);

/** Each time a new repo, as after a force push and a fresh clone. */
function publish(desk, story) {
  desk.bash('rm -rf repo && git init -q -b main repo', '.');
  for (const step of steps) {
    for (const [path, text] of Object.entries(story.files(step)))
      desk.write(`repo/${story.layout === 'folders' ? `v${step}/` : ''}${path}`, text);
    const name = { tags: `git tag v${step}`, branches: `git branch v${step}` }[story.layout] ?? '';
    if (story.layout !== 'folders') desk.bash(`git add -A; git commit -qm "Step ${step}"; ${name}`);
  }
}

function filesIn(desk, story, step) {
  if (story.layout !== 'folders') return desk.files(refOf(story, step));
  return Object.fromEntries(Object.keys(story.files(step)).map((path) => [path, desk.read(`repo/v${step}/${path}`)]));
}

for (let seed = SEED; seed < SEED + RUNS; seed++) {
  test.serial(`edits on both sides arrive exactly: story ${seed}`, async (t) => {
    const [desk, story] = [new Desk(t), new Story(seed)];
    if (story.layout !== 'commits') desk.config = { steps: { [story.layout]: 'v*' } };
    publish(desk, story);
    const texts = story.texts();
    desk.guide = page(texts);
    const { blocks } = await link(desk.options());
    t.deepEqual(
      blocks.map(({ status, path, step }) => [status, path, step]),
      story.blocks.map(({ shown, step }) => ['same', shown.file, step + 1]),
    );

    const inRepo = story.random.pick(story.functions);
    const inGuide = story.random.pick(story.functions.filter((shown) => shown !== inRepo));
    t.log(story.layout, story.language, story.edit(inRepo));
    publish(desk, story);
    t.log(story.edit(inGuide));
    const edited = story.blocks.findIndex(({ shown }) => shown === inGuide);
    desk.guide = page(texts.with(edited, story.texts()[edited]));

    t.false((await check(desk.options())).ok);
    t.true((await sync(desk.options())).ok);
    t.deepEqual((await build(desk.options())).warnings, []);
    await sync(desk.options());
    t.deepEqual(
      steps.map((step) => filesIn(desk, story, step)),
      steps.map((step) => story.files(step)),
    );
    t.is(desk.guide, page(story.texts()));
    const written = steps.flatMap((step) => Object.values(filesIn(desk, story, step)));
    if (hasParser(story.language)) t.false(parsed(story.language, written).includes(null));
    const before = desk.snapshot();
    t.deepEqual((await check(desk.options({ strict: true }))).findings, []);
    for (const command of [sync, build]) await command(desk.options());
    t.deepEqual(desk.snapshot(), before);
  });
}
