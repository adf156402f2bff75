import { commentFor } from '../code/comments.js';
import { directiveIn } from '../formats/outline.js';
import { captionFor } from '../guide/code-block.js';
import { encodePath, looksLikePath, nameAsWritten, withoutPathPrefix } from '../guide/names/naming.js';
import type { Content } from '../model/format.js';
import type { FileBlock } from '../model/guide.js';
import type { Spelling } from './spelling.js';

/** `key="path"`, which can name any path. */
export function pathAttribute(key: string, path: string): string {
  return /["`<>\\\p{Cc}\p{Cs}\u2028\u2029]|--|[#:]L\d|\.\w+(?::\d|\s?\{[\d, -]+\}$)|\*\/|^\s|\s$/u.test(path)
    ? `${key}="${encodePath(path)}" encoded`
    : `${key}="${path}"`;
}

/** Whether a title that is just this path is read as this path. */
function isTitle(path: string): boolean {
  return looksLikePath(path) && /^[\p{L}\p{N}_./@()[\]$-]+$/u.test(path);
}

/** Our own spelling, for a new guide and for what the guide's spelling cannot say. */
export function plainFrame(spelling: Spelling, content: Content): string[] {
  const { path, language, flags, lines } = content;
  const { file, sample, namesWeakly } = spelling;
  // Only `file` takes a backslash as it stands.
  const name = pathAttribute((!path.includes('\\') && file.format.reader.pathKeys[0]) || 'file', path);
  const allFlags = [...flags, ...(namesWeakly ? ['weak-names'] : [])];
  const needsAttribute = !isTitle(path) || Boolean(spelling.rules.pathPrefix);
  const own = file.format.writer.listing?.({
    ...content,
    page: file,
    pathAttribute: name,
    needsAttribute,
    flags: allFlags,
  });
  if (own) return own;
  const block = framed(spelling, language, ['', name, ...allFlags].join(' '), lines);
  const showsCaptions = file.format.writer.needsCaptions && (!sample || sample.frame.start < sample.frame.opening);
  const caption = showsCaptions ? captionFor(path, file) : undefined;
  return caption ? [caption, '', ...block] : block;
}

function withPath(
  { naming: { span }, frame }: FileBlock,
  path: string,
  from = frame.prefix.length,
  to?: number,
): string {
  const line = frame.file.lines[span.line];
  return line.slice(from, span.start) + path + line.slice(span.end, to);
}

/** The block with its file named as the guide's sample names its own. The caller checks that it reads back. */
export function frameLike(spelling: Spelling, sample: FileBlock, content: Content): string[] {
  const { language, lines } = content;
  const { naming, frame } = sample;
  const path = withoutPathPrefix(content.path, naming.pathPrefix);
  const named = { path, pathAttribute: pathAttribute('file', content.path), needsAttribute: !isTitle(path) };
  const own = frame.file.format.writer.listing?.({ ...content, ...named, page: spelling.file }, sample);
  if (own) return own;
  const flags = content.flags.map((flag) => ` ${flag}`).join('');
  const attribute = frame.attributes.find(
    ({ valueSpan }) => valueSpan.line === naming.span.line && valueSpan.start === naming.span.start,
  );
  const opening = frame.file.lines[frame.opening];
  const point = frame.body.start - naming.span.line > 1 ? [''] : [];
  switch (naming.kind) {
    case 'attribute':
    case 'bracket': {
      const name = withPath(sample, path, attribute!.span.start, attribute!.span.end);
      const braces = /\{( ?)[^}]*$/.exec(opening.slice(0, attribute!.span.start));
      const caption =
        frame.file.lines[frame.start] === captionFor(nameAsWritten(sample), frame.file)
          ? captionFor(path, frame.file)
          : undefined;
      const lead = opening[attribute!.span.start - 1];
      if (lead === ':') return framed(spelling, language, `:${name}${flags}`, lines);
      if (lead === '(') return framed(spelling, language, `(${name})${flags}`, lines);
      if (braces?.[0].startsWith('{.')) return framed(spelling, '', `{.${language} ${name}${flags}}`, lines);
      const info = braces ? ` {${braces[1]}${name}${flags}${braces[1]}}` : ` ${name}${flags}`;
      return [...(caption ? [caption, ''] : []), ...framed(spelling, language, info, lines)];
    }
    case 'colon':
      return framed(spelling, language, `:${path}${flags}`, lines);
    case 'option':
      return framed(spelling, `{code-block} ${language}`, flags, [withPath(sample, path), '', ...lines]);
    case 'directive':
      return [
        directiveFor(spelling, [pathAttribute('file', path), ...content.flags]),
        ...framed(spelling, language, '', lines),
      ];
    case 'sentence':
      return plainFrame(spelling, content);
    case 'path-comment': {
      const word = /\b[Ii]n $/.exec(frame.file.lines[naming.span.line].slice(0, naming.span.start))?.[0] ?? '';
      return framed(spelling, language, flags, [commentFor(path).join(word + path), ...point, ...lines]);
    }
    default:
      if (naming.span.line >= (frame.leadIn === undefined ? frame.opening + 1 : frame.opening))
        return framed(spelling, language, flags, [withPath(sample, path), ...lines]);
      if (naming.span.line === frame.opening) return plainFrame(spelling, content);
      return [withPath(sample, path, frame.margin.length), '', ...framed(spelling, language, flags, lines)];
  }
}

export function directiveFor({ file }: Spelling, attributes: readonly string[]): string {
  return directiveIn(file, attributes.join(' '));
}

export function framed({ file, fence }: Spelling, language: string, info: string, lines: readonly string[]): string[] {
  return file.format.writer.block(language, info, lines, fence);
}
