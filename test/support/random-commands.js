// Random built-in and git commands over a few names, so that they often meet each other's files.
import fc from 'fast-check';

const one = (...choices) => fc.constantFrom(...choices);
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
/** A template whose holes are arbitraries. */
const sh = (texts, ...holes) =>
  fc.tuple(...holes).map((values) => texts.map((text, i) => text + (values[i] ?? '')).join(''));
const some = (arbitrary, maxLength) => fc.array(arbitrary, { minLength: 1, maxLength }).map((all) => all.join(' '));

const file = one('a', 'b.txt', 'c.log', '.env', '"x y"', 'é.txt', 'l');
const folder = one('d', 'e', 'd/e', 'l');
const plainPath = weighted([5, file], [3, folder], [4, sh`${folder}/${file}`]);
const glob = one(
  ...[
    '*',
    '*.txt',
    'd/*',
    '*/*',
    '?',
    '[a-c]*',
    '[!a]*',
    '.e*',
    '*/',
    'd/*.log',
    '"x "*',
    '[[:alpha:]]',
    '*.{txt,log}',
  ],
);
const path = weighted(
  [14, plainPath],
  [3, glob],
  [1, sh`${plainPath}${one('/', '/.', '/../a')}`],
  [1, sh`${one('./', '../')}${plainPath}`],
  [1, one('.', '$V', '"$V"', '${W:-a}', '{a,b.txt}', 'd/{a,e}', 'x\\ y', 'f{1..3}')],
);
const pathspec = weighted([6, path], [2, one('.', "'*.txt'", "'d/*'", "'*'", "'[a-c]*'", "'?'", ':/', '..')]);

const piece = one(
  ...['one', 'two', "'a  b'", '"$V"', '$V', '${V}', '$W', '"${W:-no  ne}"', '${W:-"p  q"}', '${W-x y}', '""', "'$V'"],
  ...['\\$', '"\\"q\\""', '"a\\b"', "'\\n'", "'\\t'", "$'\\x41\\n'", '\\\\', 'é', '\\*', "'*'", '*', '{1,2}', '{a..c}'],
  ...[
    '{x}',
    '{,y}',
    '{01..3}',
    '{a,{b,c}}',
    '{"a,b",c}',
    '$(echo in  ner)',
    '"$(cat a)"',
    '`echo tick`',
    'x#y',
    '%',
    '=',
  ],
  ...['[', ']', "'\\c'", "'\\0101'", '-n', '{$V,z}', '"it\'s"', '{5..1..2}'],
);
const word = fc.array(piece, { minLength: 1, maxLength: 2 }).map((all) => all.join(''));
const format = one(
  ...["'%s\\n'", "'%s'", "'%s-%s\\n'", "'%5s|%-5s|'", "'%b'", "'%.2s'", "'100%%\\n'", "'\\101\\x42\\r\\n'", "'%c'"],
);
const redirect = sh`${one('>', '>', '>>', '>|', '2>/dev/null >')} ${weighted([8, plainPath], [1, path])}`;
const bodyLine = one(
  'text',
  '$V and ${W}',
  '\\$V \\\\ \\n',
  '\ttabbed',
  '"q" \'s\' \\"',
  '',
  '$(echo x)',
  '# no',
  'on\\\ne',
);
const heredoc = sh`cat ${redirect} <<${one('', '-')}${one('EOF', "'EOF'", '"EOF"', '\\EOF')}\n${bodyLine}\n${bodyLine}\nEOF`;
const ignoreRule = one(
  ...[
    '*.log',
    'd',
    'd/',
    '/a',
    '!a',
    '!*.log',
    'e/',
    '*',
    '!*/',
    'd/*',
    '!d/e',
    '**/e',
    '.*',
    'x y',
    'l/',
    '!e',
    'd/**',
  ],
);

const writing = weighted(
  [5, sh`echo ${one('', '', '-n', '-e')} ${some(word, 2)} ${redirect}`],
  [2, sh`printf ${format} ${some(word, 3)} ${redirect}`],
  [1, sh`printf ${one('%d', '%03d', '%-4d.', '%4d')} ${one('7', '-12', '0', '')} ${redirect}`],
  [3, sh`touch ${some(path, 3)}`],
  [4, sh`mkdir ${one('', '-p', '-p')} ${some(weighted([5, folder], [1, path]), 2)}`],
  [1, sh`cat ${some(path, 2)} ${redirect}`],
  // A pipe's two ends run at once, so its first looks at no file.
  [1, sh`echo ${one('piped', '"$V"')} | tee ${one('', '-a')} ${some(plainPath, 2)}`],
  [1, sh`cat ${one('< a', '<<< $V', '<<< "two  words"')} ${redirect}`],
  [2, sh`echo '${ignoreRule}' >> ${one('', '', 'd/')}.gitignore`],
);
const moving = weighted(
  [3, sh`mv ${one('', '', '', '-f', '-T')} ${some(path, 2)} ${path}`],
  [3, sh`cp ${one('', '', '-r', '-r', '-a', '-p', '-rT', '-f')} ${some(path, 2)} ${path}`],
  [2, sh`rm ${one('', '-f', '-r', '-rf', '-d')} ${some(path, 2)}`],
  [1, sh`rmdir ${one('', '-p')} ${path}`],
  [1, sh`chmod ${one('+x', '755', '644', 'u+x', 'a-x', 'g+w', 'u=rw', '-R +x', '-R u+X', '-x')} ${some(file, 2)}`],
  [1, sh`chmod -R ${one('+x', '755')} ${path}`],
  [
    2,
    sh`ln ${one('-s', '-sf', '-sfn')} ${one('a', 'd', 'd/e', '../a', 'gone', 'b.txt')} ${one('l', 'l', 'd/l', 'e', 'a')}`,
  ],
);
const state = weighted(
  [3, sh`cd ${weighted([3, folder], [3, one('..', '-', '..', '.', 'd/..', '-P l')])}`],
  [
    2,
    sh`${one('', 'export ')}${one('V=', 'W=', 'V+=')}${one('a', "'x y'", "'*.txt'", 'd/e', '', '" b.txt "', '$W', "'[ab]'")}`,
  ],
  [1, one('unset V', 'mkdir -p d/e && cd $_', 'pushd d', 'popd')],
);
const simple = weighted([5, writing], [3, moving], [1, state]);
const compound = fc.oneof(
  sh`${simple} ${one('&&', '||')} ${simple}`,
  sh`${simple} && ${simple} || ${simple}`,
  sh`(cd ${folder} && ${simple})`,
  sh`{ ${simple}; ${simple}; } || ${simple}`,
  sh`{ echo ${word}; echo ${word}; } ${redirect}`,
  sh`for V in ${some(path, 2)}; do echo "$V" >> list; done`,
);

const message = one('-m one', '-m "two words"', "-m 'a' -m 'b  '", '-m "$V."', "-m '# hash' -m x", '--message=long');
const git = weighted(
  [4, sh`git add ${one('-A', '.', '-u', '--all')}`],
  [4, sh`git add ${one('', '', '', '-f', '-u', '-A')} ${some(pathspec, 2)}`],
  [5, sh`git commit ${one('', '', '', '-a', '-a', '--allow-empty', '--amend')} ${message}`],
  [3, sh`git add -A && git commit ${message}`],
  [1, sh`git commit ${message} ${pathspec}`],
  [2, sh`git rm ${one('', '-r', '-f', '-rf', '--cached', '-r --cached', '-rf --ignore-unmatch')} ${some(pathspec, 2)}`],
  [2, sh`git mv ${one('', '', '-f')} ${some(path, 2)} ${path}`],
  [
    2,
    sh`git tag ${one('', '', '-f', `-a -m note`, "-m '# hash' -m kept")} ${one('v1', 'v2', 'v3')} ${one('', '', 'HEAD~1')}`,
  ],
  [
    2,
    sh`git ${one('restore', 'restore --staged', 'restore -SW', 'checkout --', 'checkout HEAD --', 'reset --')} ${pathspec}`,
  ],
  [1, one('git reset', 'git reset --hard', 'git checkout -f', 'git -C d add .', 'git tag -f v1 && git tag -d v1')],
);

const START = ['mkdir -p d/e', 'echo 1 > a', 'echo 2 > b.txt', 'echo 3 > d/a', 'echo 4 > d/e/c.log', 'V=a'];

export const commandSequences = fc
  .tuple(
    one([], START, [...START, 'git add -A && git commit -m start']),
    fc.array(weighted([9, simple], [1, heredoc], [2, compound], [8, git]), { maxLength: 50, size: 'max' }),
  )
  .map(([start, commands]) => [...start, ...commands]);
