// Lets a thread that has run out of tiles take planes from the far end of another's.
//
// Cores are seldom equally fast, and small tiles would repeat too many cells. So each thread shows
// what is left of its tile in one word, its share, which it and the others change atomically.
import { SHARES, table, THREADS } from './_grid';
import { threadIndex } from './thread';

/** A share holds the end plane, the next plane and the tile, from its lowest bits up. */
const PLANE_BITS: i64 = 24;
const PLANE_MASK: i64 = (1 << PLANE_BITS) - 1;
export const NO_SHARE: i64 = 0;

// @inline
export function shareOf(tile: i32, next: i32, end: i32): i64 {
  return ((((<i64>tile) << PLANE_BITS) | next) << PLANE_BITS) | end;
}

// @inline
export function tileOf(share: i64): i32 {
  return <i32>(share >>> (2 * PLANE_BITS));
}

// @inline
export function nextOf(share: i64): i32 {
  return <i32>((share >> PLANE_BITS) & PLANE_MASK);
}

// @inline
export function endOf(share: i64): i32 {
  return <i32>(share & PLANE_MASK);
}

/** Each has a cache line of its own. */
// @inline
function placeOf(grid: usize, thread: i32): usize {
  return table(grid, SHARES) + ((<usize>thread) << 6);
}

export function offer(grid: usize, share: i64): void {
  atomic.store<i64>(placeOf(grid, threadIndex()), share);
}

/** Keeps the next plane of this thread's share for it. False if others have taken the rest. */
export function claimPlane(grid: usize): bool {
  const place = placeOf(grid, threadIndex());
  let share = atomic.load<i64>(place);
  while (nextOf(share) < endOf(share)) {
    const found = atomic.cmpxchg<i64>(place, share, share + (1 << PLANE_BITS));
    if (found === share) return true;
    share = found;
  }
  return false;
}

/** Takes the far half of the largest share. A last plane is not worth the one that must be repeated. */
export function steal(grid: usize): i64 {
  while (true) {
    let largest = NO_SHARE,
      place: usize = 0;
    for (let thread = 0; thread < <i32>table(grid, THREADS); thread++) {
      const share = atomic.load<i64>(placeOf(grid, thread));
      if (endOf(share) - nextOf(share) <= endOf(largest) - nextOf(largest)) continue;
      largest = share;
      place = placeOf(grid, thread);
    }
    const end = endOf(largest);
    const taken = (end - nextOf(largest)) >> 1;
    if (taken === 0) return NO_SHARE;
    if (atomic.cmpxchg<i64>(place, largest, largest - taken) === largest)
      return shareOf(tileOf(largest), end - taken, end);
  }
}
