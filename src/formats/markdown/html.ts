import markdownIt from 'markdown-it';
import type { FormatHtml } from '../../model/format.js';
import { continuedPrefix, htmlCommentEnd } from '../outline.js';

const markdown = markdownIt({ html: true, linkify: true });
const indentedCode = markdown.renderer.rules.code_block;
// What is indented around a block stands in a component, or in a list that began in an earlier step. It is no code.
markdown.renderer.rules.code_block = (tokens, at, ...rest) =>
  tokens[at].content.includes('<div data-block=')
    ? markdown.render(tokens[at].content)
    : indentedCode(tokens, at, ...rest);

/** MDX and admonitions need a site generator. Their text is shown without them. */
function withoutExtensions(source: string): string {
  return source
    .replace(/^import .* from ['"].*$/gm, '')
    .replace(/^[ \t]*\{\/\*[^]*?\*\/\s*\}/gm, '')
    .replace(/^([ \t]*):{3,}[ \t]*([\w-]*)(.*)$/gm, (_, indent: string, kind: string, title: string) =>
      kind ? `\n${indent}**${title.trim().replace(/^\[|\]$/g, '') || kind[0].toUpperCase() + kind.slice(1)}**\n` : '',
    );
}

export const MARKDOWN_HTML: FormatHtml = {
  linkDefinition: /^ {0,3}\[[^\]^]+\]:\s*\S+(\s+["'(].*)?\s*$/,
  commentEnd: htmlCommentEnd,
  embed: (html, prefix) => [prefix + html, continuedPrefix(prefix)],
  render: (source) => markdown.render(withoutExtensions(source)),
};
