import type { Code, CodeHeader, FormatReader, GuideFile } from '../../model/format.js';
import { attributeOf } from '../../model/guide.js';
import { readBlocks } from './blocks.js';
import { calloutItems } from './callouts.js';
import type { Listing } from './listings.js';
import { readPreprocessing } from './preprocessor.js';

/** The roles that mean one of our attributes. */
const ROLES = new Map([
  ['skipme', 'skip'],
  ['currentcontents', 'show'],
]);

function header(_: GuideFile, code: Code): CodeHeader {
  const { language, roles, attributes, hasLineNumbers } = (code as Listing).metadata;
  const flags = roles.flatMap((role) => (ROLES.has(role.key) ? { ...role, key: ROLES.get(role.key)! } : []));
  const countsFrom = Math.max((hasLineNumbers && parseInt(attributeOf(attributes, 'start')?.value ?? '')) || 1, 1);
  const own = attributes.map((one) => (one.key === 'highlight' ? { ...one, countsFrom } : one));
  return { language, attributes: [...own, ...flags], optionLines: 0 };
}

export const ASCIIDOC_READER: FormatReader = {
  comments: { opening: /^\/\/(?!\/)\s*/ },
  labels: {
    label: /^\[(?:\[[^[\]\n]+\]|[#.][^[\]\n]+|id=[^[\]\n]+)\]$/,
    id: /\[\[([^\s,[\]]+)|^\[[^\s,#\]]*#([^\s,.%\]]+)|^\[(?:.*[, ])?id=["']?([^\s"',\]]+)/gm,
    reference: /(?:<<|\bxref:|\blink:(?=[^\s#:[]*#))(?:[^\s#,<>[]*#)?([^\s#,<>[]+)(?=[,>[])/g,
  },
  paragraphOpening: /^(?:\.+|\*{2,})\s+/,
  outline: (file) => [...readBlocks(file).outline],
  header,
  preprocessing: readPreprocessing,
  calloutItems,
  itemAround: (file, line) => readBlocks(file).items.find(({ start, end }) => start <= line && line < end),
  pathKeys: [],
  hasBareCommands: true,
  warnsOfMarkersInBlocks: true,
};
