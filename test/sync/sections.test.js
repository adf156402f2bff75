// Which prose goes with a step.
import test from 'ava';
import { becomes } from '../support/becomes.js';
import { fence, marker, session } from '../support/markdown.js';

const block = (name) => fence(`text title="${name}.txt"`, `${name}\n`);
const step = (name) => block(name) + marker(name);
const history = (names) =>
  [...names].map((message, i) => ({
    message,
    files: Object.fromEntries([...names.slice(0, i + 1)].map((name) => [`${name}.txt`, `${name}\n`])),
  }));
const added = (name) => `## ${name}\n\n${step(name)}`;
const page = (section, names, end = '## End\n') => `# Title\n\nIntro.\n\n${[...names].map(section).join('')}${end}`;

const withExercise = (name) => `## ${name}\n\n### Code\n\n${step(name)}### Exercise\n\nTry ${name}.\n\n`;
test(
  'sub-headings move with their step',
  becomes,
  history('acb'),
  page(withExercise, 'acb'),
  ['moved'],
  page(withExercise, 'abc'),
);
test(
  'a new section follows the sub-headings, at the level of the steps',
  becomes,
  history('axb'),
  page((name) => (name === 'x' ? added : withExercise)(name), 'axb'),
  ['added'],
  page(withExercise, 'ab'),
);

const item = (name) => `1. Write ${name}:\n\n${step(name).replace(/^(?=.)/gm, '   ')}   That is ${name}.\n\n`;
const list = (names) => `# Title\n\n## Steps\n\n${[...names].map(item).join('')}## End\n`;
test(
  'list items move whole, under the heading that they share',
  becomes,
  history('bac'),
  list('bac'),
  ['moved'],
  list('abc'),
);
test(
  'a new step in a list is an item',
  becomes,
  history('axb'),
  list('ab').replace('1. Write b', `1. x\n\n${step('x').replace(/^(?=.)/gm, '   ')}1. Write b`),
  ['added'],
  list('ab'),
);

const withAfterword = (name) => `## ${name}\n\n${step(name)}That was ${name}.\n\n`;
test(
  'the last step keeps its afterword, where the others have one',
  becomes,
  history('acb'),
  page(withAfterword, 'acb', ''),
  ['moved'],
  page(withAfterword, 'abc', ''),
);

const inFolder = `## a\n\n${session('mkdir src', 'cd src', 'touch a', 'git add .', 'git commit -m a', 'cd ..')}`;
const plain = `## b\n\n${session('touch b', 'git add .', 'git commit -m b')}`;
test(
  'a cd that ends a shell block stays with its commit',
  becomes,
  [
    { message: 'b', files: { b: '' } },
    { message: 'a', files: { b: '', 'src/a': '' } },
  ],
  `${plain}${inFolder}## End\n`,
  ['moved'],
  `${inFolder}${plain}## End\n`,
);
