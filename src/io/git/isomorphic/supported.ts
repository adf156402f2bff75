// What isomorphic-git would misread or spoil, in a repo or in a checkout.
import { join } from 'node:path';
import { foreignConversionOf } from '../../../model/attributes/conversion.js';
import { attributesOf } from '../../../model/attributes/rules.js';
import { hasRawBytes } from '../../../model/files/raw-bytes.js';
import { isFile, type Tree } from '../../../model/tree.js';
import { namesIn, readText, realPath, statOf } from '../../files.js';
import type { Location } from '../location.js';
import { type GitConfig, pathFrom, userFile } from './config.js';
import { needsGit } from './needs-git.js';

const HARMLESS_EXTENSION =
  /^extensions\.(objectformat=sha1|refstorage=files|(noop|preciousobjects|relativeworktrees)=.*)$/;
const FORMATS: Record<string, string> = {
  'extensions.objectformat=sha256': 'a SHA-256 repo',
  'extensions.refstorage=reftable': 'a repo with a reftable',
};

function hasLines(path: string, pattern = /^[^#\s]/m): boolean {
  return pattern.test(readText(path) ?? '');
}

function isTrusted({ gitDir, workDir }: Location, config: GitConfig): boolean {
  const [user, top] = [process.geteuid?.(), realPath(workDir ?? gitDir)];
  const owners = [user, user === 0 ? Number(process.env.SUDO_UID) : user];
  return (
    user === undefined ||
    [top, realPath(gitDir)].every((folder) => owners.includes(statOf(folder)?.uid)) ||
    config.machine.some(({ key, value }) => key === 'safe.directory' && (value === '*' || pathFrom('/', value) === top))
  );
}

export function requireReadable(location: Location, config: GitConfig): void {
  const { commonDir } = location;
  for (const { key, value } of config.local) {
    const setting = `${key}=${value}`;
    if (/^(extensions\.partialclone=|remote\..*\.promisor=(?!false))/.test(setting)) throw needsGit('a partial clone');
    const isNewer = key === 'core.repositoryformatversion' && Number(value) > 1;
    if (isNewer || (key.startsWith('extensions.') && !HARMLESS_EXTENSION.test(setting)))
      throw needsGit(FORMATS[setting] ?? `a repo with ${setting}`);
  }
  if (namesIn(join(commonDir, 'objects/pack')).some((name) => name.endsWith('.promisor')))
    throw needsGit('a partial clone');
  if (hasLines(join(commonDir, 'objects/info/alternates'))) throw needsGit("a repo that borrows another's objects");
  if (hasLines(join(commonDir, 'info/grafts'))) throw needsGit('a repo with grafts');
  if (!isTrusted(location, config)) throw needsGit("another user's repo");
}

export function requireWritable(config: GitConfig): void {
  if (config.isOn('core.sharedrepository') && config.get('core.sharedrepository') !== 'umask')
    throw needsGit('writing with core.sharedRepository');
}

/** The `eol` of a tree's own .gitattributes is the one conversion that a checkout makes here. */
export function requirePlainCheckout(
  { commonDir }: Location,
  config: GitConfig,
  tree: Tree,
  paths: readonly string[],
): void {
  if (config.isOn('core.autocrlf') && config.get('core.autocrlf') !== 'input')
    throw needsGit('a checkout with core.autocrlf');
  if (config.get('core.eol') === 'crlf') throw needsGit('a checkout with core.eol=crlf');
  if (config.isOn('core.sparsecheckout')) throw needsGit('a sparse checkout');
  const global = pathFrom(commonDir, config.get('core.attributesfile') ?? userFile('attributes'));
  for (const file of [join(commonDir, 'info/attributes'), global])
    if (hasLines(file, /^[^#\n].*[ \t][-!]?(text|eol|crlf|binary|filter|ident|working-tree-encoding)\b/m))
      throw needsGit(`a checkout with the conversions of ${file}`);
  for (const path of paths) {
    const leaf = tree.leaf(path);
    // The library would write the first wrongly into the index, and could not read the second back.
    if (hasRawBytes(path) || /\.\.[/\\]/.test(path)) throw needsGit(`checking out the name ${JSON.stringify(path)}`);
    if (!isFile(leaf)) continue;
    const attributes = attributesOf(tree, path);
    const conversion = attributes.get('ident') === true ? 'ident' : foreignConversionOf(attributes, leaf);
    if (conversion) throw needsGit(`checking out ${path} with ${conversion}`);
  }
}
