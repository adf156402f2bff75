/** Whether some file system would take this name for `.git`: any case, NTFS spellings, HFS+ invisibles. */
export function isGitName(name: string): boolean {
  if (!/g/i.test(name)) return false;
  const visible = name.replace(/[\u200C-\u200F\u202A-\u202E\u206A-\u206F\uFEFF]/g, '');
  return /(^|\\)(\.git|git~1)[. ]*($|[:\\])/i.test(visible);
}

export function isSafeName(name: string): boolean {
  return name !== '' && name !== '.' && name !== '..' && !/[/\0]/.test(name) && !isGitName(name);
}

export function isSafePath(path: string): boolean {
  return path.split('/').every(isSafeName);
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

/** The folders that hold a path, innermost first, without the top. */
export function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let folder = parentOf(path); folder !== ''; folder = parentOf(folder)) folders.push(folder);
  return folders;
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function joinPath(folder: string, name: string): string {
  return folder && name ? `${folder}/${name}` : folder || name;
}

/** The path as seen from a folder that holds it, or undefined. The folder itself is ''. */
export function pathWithin(folder: string, path: string): string | undefined {
  if (folder === '') return path;
  if (path === folder) return '';
  return path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : undefined;
}

/** Git's rules for the name of a branch or tag. */
export function isRefName(name: string): boolean {
  const forbidden = /[\0- \x7f~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock($|\/)|^[/-]|[/.]$/;
  return name !== '' && name !== '@' && !forbidden.test(name);
}

/** The path that an address spells with `%` escapes. */
export function decodedAddress(address: string): string {
  return address.replace(/(%[\da-f]{2})+/gi, (escaped) => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString());
}
