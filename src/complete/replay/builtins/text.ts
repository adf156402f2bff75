import { Blob } from '../../../model/blob.js';
import { decodeBytes, encodeText } from '../../../model/files/raw-bytes.js';
import { Problem } from '../../../model/problem.js';
import { unescapeText } from '../../../text/shell/quote.js';
import { countBytes, joinBlobs, putFile, readFile, resolve, resolveFile } from '../disk.js';
import { type Call, eachOf, readOptions } from './call.js';

/** Text with its escapes undone, up to any `\c`, which ends all output. */
function unescapedUpToStop(text: string): { text: string; stops: boolean } {
  const stop = [...text.matchAll(/\\./gs)].find(([escape]) => escape === '\\c');
  return { text: unescapeText(text.slice(0, stop?.index), 'echo'), stops: stop !== undefined };
}

export function echo({ machine, args }: Call): string {
  const count = args.findIndex((arg) => !/^-[neE]+$/.test(arg));
  const flags = args.slice(0, count < 0 ? args.length : count).join('');
  const written = count < 0 ? '' : args.slice(count).join(' ');
  countBytes(machine, written.length);
  const { text, stops } =
    flags.lastIndexOf('e') > flags.lastIndexOf('E') ? unescapedUpToStop(written) : { text: written, stops: false };
  return text + (stops || flags.includes('n') ? '' : '\n');
}

function convert(directive: string, value: string): string {
  const [, flags, width, precision, kind] = /^%([-0]*)(\d*)(?:\.(\d+))?([sbdic])$/.exec(directive) ?? [];
  if (
    !kind ||
    width.length > 6 ||
    (kind === 'b' && unescapedUpToStop(value).stops) ||
    (/[di]/.test(kind) && precision) ||
    (/[di]/.test(kind) && !/^(-?[1-9]\d*|0|)$/.test(value))
  ) {
    throw new Problem(`the built-in printf cannot print "${value}" as ${directive}`, {
      hint: 'It knows %s, %b, %c, %d and %%. Write the text out, or use a file block.',
    });
  }
  const whole =
    kind === 'b' ? unescapeText(value, 'echo') : kind === 's' ? value : value || (kind === 'c' ? '\0' : '0');
  // Widths count bytes.
  const bytes = encodeText(whole).subarray(0, kind === 'c' ? 1 : precision ? Number(precision) : undefined);
  const [text, room] = [decodeBytes(bytes), Math.max(Number(width) - bytes.length, 0)];
  if (flags.includes('-')) return text + ' '.repeat(room);
  return flags && /[di]/.test(kind) ? text.replace(/(?=\d)/, '0'.repeat(room)) : ' '.repeat(room) + text;
}

export function printf({ machine, args }: Call): string {
  const [format = '', ...values] = args[0] === '--' ? args.slice(1) : args;
  if (args[0] !== '--' && /^-./.test(format))
    throw new Problem(`printf takes ${format} for an option`, {
      hint: 'Put -- before a format that starts with a dash.',
    });
  const parts = format.split(/(%[-\d.]*.?)/s);
  let [result, used] = ['', 0];
  // The format is used again while values remain.
  do {
    for (const [i, part] of parts.entries()) {
      const text =
        i % 2 === 0 ? unescapeText(part, 'printf') : part === '%%' ? '%' : convert(part, values[used++] ?? '');
      countBytes(machine, text.length);
      result += text;
    }
  } while (used > 0 && used < values.length);
  return result;
}

export function cat(call: Call): void {
  const { machine, input, output, outputFile } = call;
  const { operands } = readOptions(call, 'u');
  eachOf(operands.length > 0 ? operands : ['-'], (path) => {
    if (path === '/dev/null') return;
    const blob = path === '-' ? input : readFile(machine, path);
    if (!blob) throw new Problem('cat would wait for typed input', { hint: "Give it a heredoc: cat > FILE <<'EOF'." });
    if (path !== '-' && resolve(machine, path) === outputFile)
      throw new Problem(`cat reads ${path} while it writes to it`, { hint: 'Write to another file, then mv it.' });
    output.push(blob);
  });
}

export function tee(call: Call): void {
  const { machine, input = Blob.of('') } = call;
  const options = readOptions(call, 'a|append');
  call.output.push(input);
  eachOf(options.operands, (path) => {
    if (path === '/dev/null') return;
    const at = resolveFile(machine, path);
    const old = options.has('a') ? machine.disk.leaf(at) : undefined;
    putFile(machine, at, path, old ? joinBlobs(machine, [old.blob, input]) : input);
  });
}
