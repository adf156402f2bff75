import markdownIt from 'markdown-it';
import textile from 'textile-js';
import { readMarkdown } from '../guide/markdown.js';
import type { OutlineReader } from '../guide/outline.js';
import { readTextile } from '../guide/textile.js';
import type { Format } from '../model/guide.js';
import { SLOT } from './sanitize.js';

export interface Renderer {
  readonly outline: OutlineReader;
  /** A line that gives an address a name, which any part of the file may use. */
  readonly linkDefinition: RegExp;
  /** The result is not yet safe to show. */
  render(source: string): string;
}

const markdown = markdownIt({ html: true, linkify: true });
const indentedCode = markdown.renderer.rules.code_block;
// What is indented around a block stands in a component, or in a list that began in an earlier step. It is no code.
markdown.renderer.rules.code_block = (tokens, at, ...rest) =>
  tokens[at].content.search(SLOT) >= 0 ? markdown.render(tokens[at].content) : indentedCode(tokens, at, ...rest);

/** MDX and admonitions need a site generator. Their text is shown without them. */
function withoutExtensions(source: string): string {
  return source
    .replace(/^import .* from ['"].*$/gm, '')
    .replace(/^[ \t]*\{\/\*[^]*?\*\/\s*\}/gm, '')
    .replace(/^([ \t]*):{3,}[ \t]*([\w-]*)(.*)$/gm, (_, indent: string, kind: string, title: string) =>
      kind ? `\n${indent}**${title.trim().replace(/^\[|\]$/g, '') || kind[0].toUpperCase() + kind.slice(1)}**\n` : '',
    );
}

export const RENDERERS: Record<Format, Renderer> = {
  markdown: {
    outline: readMarkdown,
    linkDefinition: /^ {0,3}\[[^\]^]+\]:\s*\S+(\s+["'(].*)?\s*$/,
    render: (source) => markdown.render(withoutExtensions(source)),
  },
  textile: {
    outline: readTextile,
    linkDefinition: /^\[[^\]]+\](https?:\/\/|\/)\S+$/,
    render: (source) => textile(source, { breaks: false }),
  },
};
