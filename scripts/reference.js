// Writes the two files that are made from the source: the command reference and the config's JSON Schema.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { toJsonSchema } from '@valibot/to-json-schema';
import { ConfigSchema } from '../dist/lib/io/config/schema.js';

const ORDER = ['link', 'audit', 'build', 'sync', 'check', 'verify', 'init', 'preview', 'watch', 'export', 'compare'];

function flagTable(flags) {
  const rows = flags.map(({ name, type, helpValue, options, multiple, description }) => {
    const value = type === 'option' ? ` ${helpValue ?? options.join('\\|')}` : '';
    return `| \`--${name}${value}\` | ${description}${multiple ? ' May be repeated.' : ''} |`;
  });
  return ['| Flag | Meaning |', '| --- | --- |', ...rows].join('\n');
}

function commandsPage() {
  const { commands } = JSON.parse(fs.readFileSync(new URL('../oclif.manifest.json', import.meta.url), 'utf8'));
  const all = Object.values(commands).sort((a, b) => ORDER.indexOf(a.id) - ORDER.indexOf(b.id));
  const isShared = ({ name }) => all.every(({ flags }) => name in flags);
  const sections = all.map(({ id, summary, description, flags, examples }) => {
    const shown = examples.map((example) => example.replace('<%= config.bin %>', 'repo-builder'));
    const own = Object.values(flags).filter((flag) => !isShared(flag));
    return [
      `## ${id}`,
      [summary, description].filter(Boolean).join(' '),
      `\`\`\`sh\n${shown.join('\n')}\n\`\`\``,
      flagTable(own),
    ].join('\n\n');
  });
  return `<!-- Made from the commands by \`npm run reference\`. -->

# Commands

\`\`\`
repo-builder COMMAND [GUIDE...] [FLAGS]
\`\`\`

GUIDE is one or more files or globs, in order. It defaults to \`guide\` in the [config](config.md).
Results go to standard output; progress, warnings and errors go to standard error.

| Exit code | Meaning |
| --- | --- |
| 0 | Done, or in sync. |
| 1 | The sides disagree: drift, a conflict, a refusal to overwrite work, a step that fails \`verify\`, or a folder that \`compare\` finds different. |
| 2 | The job cannot be done: usage, config or a faulty guide. |

Every command takes these flags. With \`--json\` it prints what its [API function](api.md) returns, or
\`{ "ok": false, "error": … }\`.

${flagTable(Object.values(all[0].flags).filter(isShared))}

${sections.join('\n\n')}

## autocomplete

Sets up shell completion for bash, zsh or PowerShell, and prints the line for your shell's start-up file.

\`\`\`sh
repo-builder autocomplete zsh
\`\`\`
`;
}

export function referenceFiles() {
  // Checks that JSON Schema cannot express, such as "is a regular expression", are left to the program.
  const schema = { title: 'repo-builder config', ...toJsonSchema(ConfigSchema, { errorMode: 'ignore' }) };
  return { 'docs/commands.md': commandsPage(), 'docs/config.schema.json': `${JSON.stringify(schema, undefined, 2)}\n` };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of Object.entries(referenceFiles()))
    fs.writeFileSync(new URL(`../${path}`, import.meta.url), text);
}
