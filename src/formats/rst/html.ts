import type { FormatHtml } from '../../model/format.js';
import { entity } from '../escaping.js';

export const RST_HTML: FormatHtml = {
  linkDefinition: /^\.\. _[^:]+: \S+$/,
  embed: (html, prefix) => [prefix + html, ''],
  render: (source) => source.replace(/&/g, entity),
};
