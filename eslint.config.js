import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const BASE = ['model', 'text', 'code'];
const PAGES = [...BASE, 'formats', 'forms', 'guide'];
const BELOW_ENGINES = [...PAGES, 'editing', 'io', 'preview', 'project'];

/** Imports run downward: each folder may import only from those listed for it. */
const LAYERS = {
  model: [],
  text: ['model'],
  code: ['model', 'text'],
  formats: BASE,
  forms: BASE,
  io: ['model', 'text'],
  guide: PAGES,
  editing: PAGES,
  preview: PAGES,
  project: BELOW_ENGINES,
  // Neither engine knows the other, and only the workspace knows both.
  complete: BELOW_ENGINES,
  linked: BELOW_ENGINES,
  audit: BELOW_ENGINES,
  workspace: [...BELOW_ENGINES, 'complete', 'linked', 'audit'],
  workflows: [...BELOW_ENGINES, 'workspace', 'audit'],
  cli: ['model', 'text', 'io', 'project', 'workflows'],
};

/** What only one folder may know. The others ask a format or a form's rules. */
const PRIVATE = {
  formats: [
    { selector: 'Literal[value=/^(markdown|textile)$/i]', message: "A format's name belongs in src/formats." },
    {
      selector:
        'ImportDeclaration[source.value=/formats.\\w+.\\w[\\w-]*\\.js$/]:not([source.value=/formats.[\\w-]+\\.js$/])',
      message: 'Use file.format.',
    },
  ],
  forms: [
    {
      selector: 'MemberExpression[property.name="kind"]:matches([object.name="form"], [object.property.name="form"])',
      message: "A form's kind belongs in src/forms. Use rulesOf.",
    },
    {
      selector: 'Property[key.name="kind"] > Literal[value=/^(listing|excerpt|append|show|diff|marked)$/]',
      message: 'Only src/forms makes forms.',
    },
  ],
};
const SYSTEM = ['node:fs', 'node:fs/*', 'node:child_process', 'node:http', 'node:net', 'cross-spawn', 'isomorphic-git'];

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const above = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${above.join('|')})/`,
      message: `${layer} may import from: ${allowed.join(', ') || 'nothing'}.`,
    },
    ...(layer === 'io'
      ? []
      : [{ group: SYSTEM, message: 'Only io touches the disk, git, processes and the network.' }]),
  ];
  const printing = ['stdout', 'stderr'].map((property) => ({
    object: 'process',
    property,
    message: 'Only cli prints.',
  }));
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': [
        'error',
        // The rule above does not see an import().
        ...above.map((other) => ({
          selector: `ImportExpression[source.value=/^(\\.\\..)+${other}\\W/]`,
          message: patterns[0].message,
        })),
        ...Object.entries(PRIVATE).flatMap(([owner, rules]) => (owner === layer ? [] : rules)),
      ],
      'no-restricted-properties': layer === 'cli' ? 'off' : ['error', ...printing],
    },
  };
});

export default typescript.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      'no-console': 'error',
      'prefer-const': ['error', { destructuring: 'all' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  ...layerRules,
  // These name the languages of code, of which Markdown is one.
  {
    files: ['src/code/languages.ts', 'src/code/syntax.ts', 'src/preview/highlight.ts'],
    rules: { 'no-restricted-syntax': 'off' },
  },
);
