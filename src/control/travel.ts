/** With no odometer, travel is measured as speed × milliseconds. The default robot has about this much in a millimetre. */
export const TRAVEL_PER_MM = 123;
/** The original's loop is the longest, at 8 ms. Anything far beyond that is a gap in a recording. */
export const LONGEST_LOOP_MS = 100;
