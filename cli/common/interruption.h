// For the commands that write a file under a temporary name.
#pragma once

// From now on a signal that ends ctrace first removes what is unfinished, and a write beyond the
// limit on file sizes fails like any other.
void clear_up_if_interrupted(void);
