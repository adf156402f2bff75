import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports run downward: each folder may import only from those listed for it. */
const LAYERS = {
  model: [],
  text: ['model'],
  guide: ['model'],
  io: ['model'],
  replay: ['model'],
  merge: ['model', 'replay'],
  rewrite: ['model', 'guide', 'replay', 'merge'],
  link: ['model', 'text', 'guide', 'merge', 'rewrite'],
  sources: ['model', 'io', 'link'],
  preview: ['model', 'guide', 'replay', 'merge'],
  workflows: ['model', 'text', 'link', 'sources', 'guide', 'io', 'replay', 'merge', 'rewrite', 'preview'],
  cli: ['model', 'replay', 'workflows'],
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
);
