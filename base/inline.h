// For the few functions through which every step of a run passes. The compiler's own choices there
// cost a third of a recording's time.
#pragma once

// On a definition that is not static, it takes effect when the program is optimised as a whole.
#define ALWAYS_INLINE inline __attribute__((always_inline))

// For a rare way, so that it takes no registers from the usual one.
#define NEVER_INLINE __attribute__((noinline))
