declare module 'diff3' {
  type Region = { ok: string[] } | { conflict: { a: string[]; o: string[]; b: string[] } };
  export default function diff3Merge(a: string[], base: string[], b: string[]): Region[];
}
