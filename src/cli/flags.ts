import { Args, Flags } from '@oclif/core';

export const GUIDE_ARGS = {
  guide: Args.string({
    description: 'The guide: one or more files or globs, in order. Defaults to the config.',
    ignoreStdin: true,
  }),
};

export const COMMON_FLAGS = {
  repo: Flags.string({ description: "The example repo's folder.", helpValue: 'DIR' }),
  branch: Flags.string({
    description: 'The branch that holds the steps. Defaults to the checked-out one.',
    helpValue: 'NAME',
  }),
  from: Flags.string({ description: 'A commit that the guide starts from, and does not describe.', helpValue: 'REV' }),
  root: Flags.string({
    description: "What the guide calls the project's folder, such as '~/dev/shop'.",
    helpValue: 'PATH',
  }),
  config: Flags.string({ description: 'The config file. Defaults to the nearest one.', helpValue: 'FILE' }),
};

const PREFIXES = { multiple: true, multipleNonGreedy: true, helpValue: 'PREFIX' } as const;

export const PERMISSION_FLAGS = {
  allow: Flags.string({
    description: 'Run the external commands that start with these words. They are not sandboxed.',
    ...PREFIXES,
  }),
  skip: Flags.string({ description: 'Skip the commands that start with these words.', ...PREFIXES }),
  'allow-all': Flags.boolean({ description: 'Run every external command.' }),
};

export const FORMAT_FLAG = Flags.option({
  description: 'How to print the result.',
  options: ['text', 'json', 'github'] as const,
  default: 'text',
})();
