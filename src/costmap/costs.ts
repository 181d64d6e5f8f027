// Nav2's names for the special costs. 1 to 252 are graded.
export const FREE_COST = 0;
export const MAX_GRADED_COST = 252;
/** The robot's centre here means a collision. */
export const INSCRIBED_COST = 253;
export const LETHAL_COST = 254;
export const UNKNOWN_COST = 255;
