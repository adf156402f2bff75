import type { Code } from '../guide/outline.js';
import type { Block, CommandBlock, FileBlock, GuideFile } from '../model/guide.js';
import { grammarFor, highlight } from './highlight.js';
import { type Html, markup } from './html.js';

// The guide's blocks, as they stand in its prose.

const FORM_LABELS: Partial<Record<FileBlock['form']['kind'], string>> = {
  append: 'appended',
  excerpt: 'excerpt',
  show: 'quoted',
};

function figure(lines: readonly string[], grammar: string, caption?: Html): Html {
  const code = highlight(lines, grammar).map((line, i) => [i > 0 && '\n', line]);
  return markup`<figure class="block">
    ${caption && markup`<figcaption>${caption}</figcaption>`}<pre><code>${code}</code></pre>
  </figure>`;
}

/** A fence or code tag. `block` is what the guide reads it as, where it is more than an illustration. */
export function codeFigure(file: GuideFile, code: Code, block: Block | undefined): Html {
  const language = /[\w+#-]+/.exec(file.lines[code.start].slice(code.infoStart, code.infoEnd))?.[0] ?? 'text';
  if (!block) return figure(code.lines, language);
  if (block.kind === 'command') return figure(code.lines, /^\s*[$%>] /.test(code.lines[0]) ? 'shell' : 'bash');
  const label = FORM_LABELS[block.form.kind];
  const caption = markup`<a data-file="${block.path}">${block.path}</a>${label && markup`<span>${label}</span>`}`;
  return figure(code.lines, block.form.kind === 'diff' ? 'diff' : grammarFor(block.path), caption);
}

export function markerFigure({ text }: CommandBlock): Html {
  return markup`<p class="marker"><span>Git</span><code>${text}</code></p>`;
}
