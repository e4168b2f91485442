/** Numbers far beyond any real quantity in any units, whose squares and products would overflow. */
import type * as z from 'zod';

/** Booleans of solids work in 32 bits, which end at 3e38. */
const LARGEST = 1e30;
const SMALLEST = 1e-100;

/** A refinement that refuses each such number, at any depth. */
export function checkMagnitudes(
  value: unknown,
  issues: z.RefinementCtx,
  path: (string | number)[] = [],
): void {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    if (typeof inner === 'object') checkMagnitudes(inner, issues, [...path, key]);
    if (typeof inner !== 'number' || inner === 0) continue;
    const size = Math.abs(inner);
    if (size >= SMALLEST && size <= LARGEST) continue;
    const message = `${inner} is too ${size > 1 ? 'large' : 'small'} to compute with. Check its value and its units.`;
    issues.addIssue({ code: 'custom', path: [...path, key], message });
  }
}
