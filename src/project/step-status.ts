import type { Status } from '../preview/view.js';
import type { Finding } from './results/check.js';

export function statusOf(findings: readonly Finding[]): Status {
  const [side, ...others] = new Set(findings.map((finding) => finding.side));
  return side === undefined ? 'synced' : others.length > 0 ? 'both' : side === 'unknown' ? 'differs' : side;
}
