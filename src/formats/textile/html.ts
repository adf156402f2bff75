import textile from 'textile-js';
import type { FormatHtml } from '../../model/format.js';

export const TEXTILE_HTML: FormatHtml = {
  linkDefinition: /^\[[^\]]+\](https?:\/\/|\/)\S+$/,
  embed: (html) => ['', html, ''],
  render: (source) => textile(source, { breaks: false }),
};
