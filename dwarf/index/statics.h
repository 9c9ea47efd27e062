// The index of a file's variables of static storage.
#pragma once
#include "dwarf/entries/reader.h"

struct statics *statics_read(struct reader *reader);
void statics_free(struct statics *statics);

// These do what their namesakes in debug_info.h say.
const struct debug_static *statics_all(const struct statics *statics, size_t *count);
const struct debug_static *statics_at(struct statics *statics, uint64_t address,
                                      bool is_thread_local);
const struct debug_variable *statics_variable(struct statics *statics,
                                              const struct debug_static *found);
