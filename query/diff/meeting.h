// Leads two runs that have taken different branches to where they meet again. The one that is
// further up in the function goes on, and passes over its calls, until both have the same line next
// or both return. A run that has gone back to the head of a loop counts as being at the end of that
// loop, so it waits for the other to finish the same turn.
#pragma once
#include "query/diff/comparison.h"

// The runs have just taken this different branch. Returns false if one ends before they meet.
bool meet_again(struct comparison *self, struct finding *finding);
