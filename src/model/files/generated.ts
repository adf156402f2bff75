/** Written by tools, large, and not what a tutorial shows. A translation's lock is among them. */
export function isGenerated(path: string): boolean {
  return /\.(lock|audit|map|min\.\w+)$|(^|\/)(package-lock\.json|pnpm-lock\.yaml|go\.sum|node_modules\/|\.yarn\/)/.test(
    path,
  );
}
