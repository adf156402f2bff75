import type { FormatHtml } from '../../model/format.js';

export const ASCIIDOC_HTML: FormatHtml = {
  linkDefinition: /^:[\w-]+: \S/,
  embed: (html) => ['++++', html, '++++'],
  render: (source) => source,
};
