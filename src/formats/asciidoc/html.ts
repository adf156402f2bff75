import { convert } from '@asciidoctor/core';
import type { FormatHtml } from '../../model/format.js';
import { findLine } from '../../text/lines.js';

const DEFINITION = /^:[\w-]+: \S/;
/** The preview has its own highlighter, and nothing for icons or a table of contents to lead to. */
const ATTRIBUTES = { showtitle: '', 'source-highlighter!': '', 'icons!': '', 'toc!': '', 'sectanchors!': '' };

export const ASCIIDOC_HTML: FormatHtml = {
  linkDefinition: DEFINITION,
  commentEnd(lines, at) {
    const delimiter = lines[at].trimEnd();
    return /^\/{4,}$/.test(delimiter) ? findLine(lines, at + 1, (line) => line.trimEnd() === delimiter) + 1 : undefined;
  },
  embed: (html) => ['++++', html, '++++'],
  async render(source) {
    // An attribute has to be set before it is used, and those of the whole page come last.
    const lines = source.split('\n');
    const definitions = lines.filter((line) => DEFINITION.test(line) && !/ [\\+]$/.test(line));
    // In secure mode no file or URL is read: an include becomes a link.
    const options = { safe: 'secure', standalone: false, attributes: { ...ATTRIBUTES }, logger: null };
    return String(await convert([...definitions, '', ...lines].join('\n'), options));
  },
};
