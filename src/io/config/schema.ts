import * as v from 'valibot';
import { isRefName } from '../../model/files/paths.js';

function described<Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.OptionalSchema<v.GenericSchema<v.InferInput<Schema>, v.InferOutput<Schema>>, undefined> {
  return v.optional(v.pipe(schema, v.description(description)));
}

function isRegularExpression(source: string): boolean {
  try {
    new RegExp(source);
    return true;
  } catch {
    return false;
  }
}

function isPattern(source: string): boolean {
  return isRegularExpression(source) && new RegExp(`${source}|`).exec('')!.length > 1;
}

function isInnerFolder(path: string): boolean {
  return !/^[/~]|[\\:]|(^|\/)\.\.(\/|$)/.test(path);
}

const text = v.pipe(v.string(), v.nonEmpty('it is empty'));
const texts = v.union([text, v.array(text)], 'it should be a text or a list of texts');
const rule = v.union(
  [v.picklist(['run', 'skip']), v.strictObject({ as: text })],
  'it should be "run", "skip" or { "as": "PREFIX" }',
);
const person = v.union(
  [
    v.pipe(v.string(), v.regex(/^[^<>\n]+ <[^<>\n]*>$/, 'it should be "Name <email>"')),
    v.strictObject({ name: text, email: v.string() }),
  ],
  'it should be "Name <email>"',
);

/** A pattern for the names of refs. It must have one of the placeholders that tell them apart. */
function refPattern(example: string, ...telling: string[]): v.GenericSchema<string> {
  const filled = (pattern: string): string => pattern.replace(/\{(number|slug|chapter)\}/g, 'x');
  return v.pipe(
    text,
    v.check((pattern) => !/[{}]/.test(filled(pattern)), 'its placeholders can be {number}, {slug} and {chapter}'),
    v.check(
      (pattern) => telling.some((placeholder) => pattern.includes(placeholder)),
      `it should have ${telling.join(' or ')}, as in "${example}"`,
    ),
    v.check(
      (pattern) => isRefName(filled(pattern)) && !pattern.startsWith('refs/'),
      `it should give a short name that git allows, as "${example}" does`,
    ),
  );
}

export const ConfigSchema = v.strictObject({
  $schema: described(v.string(), 'The JSON Schema, for editors.'),
  guide: described(texts, 'A path, a glob or a list. Several files are one guide, in order.'),
  order: described(
    v.picklist(['names', 'contents']),
    "The order of a glob's pages: by their names, which is the default, or as the site's table of contents has them.",
  ),
  repo: described(text, "The example repo's folder."),
  branch: described(text, 'The branch that holds the steps.'),
  from: described(text, 'A commit that the guide starts from, and does not describe.'),
  steps: described(
    v.union(
      [
        v.strictObject({ tags: texts }),
        v.strictObject({ branches: texts }),
        v.strictObject({ folders: texts }),
        v.strictObject({ files: texts }),
      ],
      'it should have one of "tags", "branches", "folders" and "files", with a glob or a list',
    ),
    "For a linked guide: the tags, branches, folders or numbered files that are its steps. By default they are the branch's commits.",
  ),
  newCommits: described(
    v.picklist(['fold', 'add']),
    'For a linked guide: whether a new commit that changes shown lines corrects their blocks, or gets a section.',
  ),
  stepsBy: described(v.picklist(['commits', 'headings']), 'Whether each git commit or each heading makes a step.'),
  stepTags: described(
    refPattern('step-{number}', '{number}', '{slug}'),
    'A pattern for a tag on each step, which build keeps current, such as step-{number} or {slug}.',
  ),
  chapterBranches: described(
    refPattern('end-{chapter}', '{chapter}', '{number}', '{slug}'),
    'A pattern for a branch at the last step of each guide file, which build keeps current, such as end-{chapter}.',
  ),
  root: described(text, "What the guide calls the project's folder, such as ~/dev/shop."),
  commands: described(
    v.record(text, rule),
    'What to do with external commands, by prefix. The longest prefix wins, and "*" stands for all others.',
  ),
  timeout: described(
    v.pipe(v.number(), v.minValue(0.1), v.maxValue(86_400)),
    'Seconds that one external command, or one command of verify, may take.',
  ),
  exclude: described(texts, 'Globs for files that are no part of any step.'),
  author: described(person, 'The identity on new commits.'),
  verify: described(text, 'The command that verify runs at every step.'),
  setup: described(text, 'The command that verify runs before a step, where what it installs may have changed.'),
  setupInputs: described(texts, 'Globs for more files whose change makes verify run the set-up command again.'),
  keep: described(v.array(text), 'Folders that verify keeps from step to step, such as node_modules.'),
  scrub: described(
    v.array(v.pipe(text, v.check(isRegularExpression, 'it should be a regular expression'))),
    'Regular expressions for text that verify ignores in output.',
  ),
  outputBlocks: described(
    v.boolean(),
    'Whether verify takes a plain text block after a shell block for its output, as if it were marked "output".',
  ),
  templates: described(text, 'A folder whose files override the built-in templates.'),
  lock: described(text, "The lock's path."),
  fragments: described(
    v.picklist(['replace', 'merge']),
    'Whether a listing replaces its file (the default), or is merged into it by declarations.',
  ),
  weakNames: described(v.boolean(), 'Whether a path comment, a caption or the sentence above a block names its file.'),
  filePatterns: described(
    v.array(v.pipe(text, v.check(isPattern, 'it should be a regular expression with a group for the path'))),
    'More ways to name a file: regular expressions with a group for the path.',
  ),
  pathPrefix: described(
    v.pipe(text, v.check(isInnerFolder, 'it should be a folder inside the project, such as "src"')),
    'A folder that the titles of blocks leave out, such as src.',
  ),
  tabs: described(v.array(text), 'Which of several alternative tabs to take, by label or language.'),
});

export type Config = v.InferOutput<typeof ConfigSchema>;
