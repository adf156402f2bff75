// Writes sample guides with each format's own writer, so that a new row of the table is tested with no edit here.
import { FORMATS } from '../../dist/lib/formats/index.js';

const paragraph = (lines) => `${lines.join('\n')}\n\n`;

/** The pieces of a guide, each with the blank line that follows it. */
function piecesOf(format) {
  const { name, writer, templateEnding, namingExample } = format;
  const guideName = `guide.${templateEnding}`;
  const block = (language, info, lines) => paragraph(writer.block(language, info, lines, '```'));
  return {
    name,
    format,
    guideName,
    /** The attribute that the format's authors name a file with. */
    pathKey: / (\w+)="/.exec(namingExample)?.[1] ?? 'file',
    /** Whether a block's own line takes attributes such as `ins={2}`. */
    numbersMarks: !block('js', ' ins={1}', ['a']).includes('repo-builder'),
    block,
    shell: (lines) => block(writer.shellLanguage, '', lines),
    heading: (text) => paragraph(writer.heading(2, text, false)),
    marker: (commands) => paragraph([writer.marker.join(commands)]),
    comment: (text) => paragraph([writer.comment({ path: guideName, format, lines: [] }).join(text)]),
  };
}

export const EVERY_FORMAT = FORMATS.map(piecesOf);

/** Seeds take the formats in turn, so that a further format adds no runs. */
export const formatFor = (turn) => EVERY_FORMAT[turn % EVERY_FORMAT.length];
