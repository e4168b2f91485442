/**
 * V8 makes every array of a message one of boxed values. Once a small function such as `dot` has
 * seen one of those, it boxes each array of numbers that it is given, which makes it several times slower.
 */

/** Replaces the arrays of numbers within a received value by plain ones. */
export function unboxNumbers<T>(value: T): T {
  const seen = new Set<object>();
  const visit = (item: unknown): unknown => {
    if (typeof item !== 'object' || item === null || ArrayBuffer.isView(item)) return item;
    if (Array.isArray(item) && item.every((entry) => typeof entry === 'number')) {
      const numbers: number[] = [];
      for (const entry of item) numbers.push(entry);
      return numbers;
    }
    if (seen.has(item)) return item;
    seen.add(item);
    const record = item as Record<string, unknown>;
    for (const key of Object.keys(record)) record[key] = visit(record[key]);
    return item;
  };
  return visit(value) as T;
}
