import { nameOf } from '../model/files/paths.js';

/** Language name, then the file endings and whole names that it covers. */
const LANGUAGES: Record<string, string> = {
  javascript: 'js mjs cjs',
  jsx: 'jsx',
  typescript: 'ts mts cts',
  tsx: 'tsx',
  json: 'json jsonc json5 .babelrc .eslintrc .prettierrc',
  html: 'html htm rhtml ejs njk',
  css: 'css',
  scss: 'scss sass',
  less: 'less',
  vue: 'vue',
  svelte: 'svelte',
  astro: 'astro',
  handlebars: 'hbs',
  erb: 'erb',
  xml: 'xml svg csproj plist xsl',
  markdown: 'md markdown',
  mdx: 'mdx',
  textile: 'textile',
  python: 'py pyi',
  ruby: 'rb rake gemspec Gemfile Rakefile Buildfile Vagrantfile',
  php: 'php',
  perl: 'pl pm',
  lua: 'lua',
  c: 'c h',
  cpp: 'cc cpp cxx hpp hh',
  csharp: 'cs',
  go: 'go',
  rust: 'rs',
  java: 'java',
  kotlin: 'kt kts',
  scala: 'scala',
  swift: 'swift',
  dart: 'dart',
  elixir: 'ex exs',
  erlang: 'erl',
  haskell: 'hs',
  ocaml: 'ml mli',
  clojure: 'clj cljs',
  r: 'r',
  julia: 'jl',
  zig: 'zig',
  groovy: 'groovy gradle',
  coffeescript: 'coffee',
  asm: 's asm',
  sql: 'sql',
  graphql: 'graphql gql',
  protobuf: 'proto',
  hcl: 'tf hcl',
  yaml: 'yml yaml',
  toml: 'toml',
  ini: 'ini cfg',
  diff: 'diff patch',
  bash: 'sh bash zsh',
  powershell: 'ps1',
  makefile: 'mk Makefile GNUmakefile',
  cmake: 'cmake CMakeLists.txt',
  dockerfile: 'Dockerfile Containerfile',
  gettext: 'po pot',
  tex: 'tex',
  text: 'txt LICENSE LICENCE README Procfile CHANGELOG COPYING CNAME Pipfile Justfile Caddyfile Brewfile CODEOWNERS',
};

const BY_NAME = new Map(
  Object.entries(LANGUAGES).flatMap(([language, names]) => names.split(' ').map((name) => [name, language] as const)),
);

export function knownLanguageOf(path: string): string | undefined {
  const name = nameOf(path);
  if (!name.includes('.')) return /^[A-Z]/.test(name) ? BY_NAME.get(name) : undefined;
  return BY_NAME.get(name) ?? BY_NAME.get(name.slice(name.lastIndexOf('.') + 1).toLowerCase());
}

export function languageOf(path: string): string {
  return knownLanguageOf(path) ?? 'text';
}

export function isLanguage(name: string): boolean {
  return Object.hasOwn(LANGUAGES, name);
}

/** Whether a block with this language shows source code, and not a session, output or plain text. */
export function isCodeLanguage(name: string): boolean {
  return !/^(text|bash|powershell|)$/.test(isLanguage(name) ? name : (BY_NAME.get(name) ?? ''));
}
