import { languageOf } from './languages.js';

// How comments are written, for what a page puts into one: file names, callouts, highlights and elisions.
// Such marks are known by their own words, so the opening may be that of any language.

/** The usual openings and closings, as patterns. */
export const OPENING = String.raw`(?:\/{2,9}|#|--|;|\/\*|<!--|\{\/\*)`;
export const CLOSING = String.raw`(?:\*\/\}?|-->)`;
/** The same, with those of template languages. */
export const TEMPLATE_OPENING = String.raw`(?:${OPENING}|<%#|\{#|\{\{!-*|\{\{--)`;
export const TEMPLATE_CLOSING = String.raw`(?:${CLOSING}|%>|#\}|-*\}\})`;

/** A line comment in the file's language, as its opening and closing. */
export function commentFor(path: string): [string, string] {
  const language = languageOf(path);
  if (/^(html|xml|markdown|vue|svelte|erb)$/.test(language)) return ['<!-- ', ' -->'];
  if (language === 'css') return ['/* ', ' */'];
  if (/^(sql|lua|haskell)$/.test(language)) return ['-- ', ''];
  const hashed = /^(python|ruby|perl|elixir|r|julia|yaml|toml|bash|makefile|cmake|dockerfile|text|ini|hcl)$/;
  return [hashed.test(language) ? '# ' : '// ', ''];
}
