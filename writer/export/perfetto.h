// The sink that writes Chrome's trace JSON, for Perfetto. Its clock counts steps, so it wants the
// threads in their true order.
#pragma once
#include "writer/export/export.h"

// Each variable with one of the `watched` names, which it borrows, becomes a counter.
struct sink *perfetto_create(const struct export_context *context, const char *const *watched,
                             size_t watched_count);
