import { Blob } from '../../model/blob.js';
import { Problem } from '../../model/problem.js';
import { unescapeText } from '../../model/shell-quote.js';
import { countBytes, joinBlobs, putFile, readFile, requireParent, resolve } from '../disk.js';
import { type Call, readOptions } from './call.js';

export function echo({ machine, args }: Call): string {
  const count = args.findIndex((arg) => !/^-[neE]+$/.test(arg));
  const flags = args.slice(0, count < 0 ? args.length : count).join('');
  const text = count < 0 ? '' : args.slice(count).join(' ');
  countBytes(machine, text.length);
  return (
    (flags.lastIndexOf('e') > flags.lastIndexOf('E') ? unescapeText(text, 'echo') : text) +
    (flags.includes('n') ? '' : '\n')
  );
}

function convert(directive: string, value: string): string {
  const [, flags, width, precision, kind] = /^%([-0]*)(\d*)(?:\.(\d+))?([sbdic])$/.exec(directive) ?? [];
  if (!kind || width.length > 6 || (/[di]/.test(kind) && !/^(-?[1-9]\d*|0|)$/.test(value))) {
    throw new Problem(`the built-in printf cannot print "${value}" as ${directive}`, {
      hint: 'It knows %s, %b, %c, %d and %%. Write the text out, or use a file block.',
    });
  }
  const whole =
    kind === 'b' ? unescapeText(value, 'echo') : kind === 'c' ? value.slice(0, 1) : kind === 's' ? value : value || '0';
  const text = precision && /[sb]/.test(kind) ? whole.slice(0, Number(precision)) : whole;
  if (flags.includes('-')) return text.padEnd(Number(width));
  return flags && /[di]/.test(kind)
    ? text.replace(/\d+/, (digits) => digits.padStart(Number(width) - text.length + digits.length, '0'))
    : text.padStart(Number(width));
}

export function printf({ machine, args }: Call): string {
  const [format = '', ...values] = args[0] === '--' ? args.slice(1) : args;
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

export function cat(call: Call): Blob[] {
  const { operands } = readOptions(call, 'u');
  return (operands.length > 0 ? operands : ['-']).map((path) => {
    if (path === '/dev/null') return Blob.of('');
    if (path !== '-') return readFile(call.machine, path);
    if (!call.input)
      throw new Problem('cat would wait for typed input', { hint: "Give it a heredoc: cat > FILE <<'EOF'." });
    return call.input;
  });
}

export function tee(call: Call): Blob[] {
  const { machine, input = Blob.of('') } = call;
  const options = readOptions(call, 'a|append');
  for (const path of options.operands) {
    const at = resolve(machine, path);
    requireParent(machine, at, path);
    const old = options.has('a') ? machine.disk.leaf(at) : undefined;
    putFile(machine, at, path, old ? joinBlobs(machine, [old.blob, input]) : input);
  }
  return [input];
}
