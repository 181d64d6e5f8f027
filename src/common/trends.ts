// Bits that spare a search some looking. With one clear, no cell of a run has changed that way.
// The costmap's kernel is compiled against this file too.
export const MAY_BE_DEARER = 1;
export const MAY_BE_CHEAPER = 2;
