// SIMD values of two 64-bit numbers.

// @inline
export function sumOfPair(values: v128): f64 {
  return f64x2.extract_lane(values, 0) + f64x2.extract_lane(values, 1);
}
