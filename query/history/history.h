// Every change of one value, with the line that made it. See docs/asking.md.
#pragma once
#include "model/sink.h"
#include "query/history/request.h"

// Wants the events in their true order. If nothing was reported, finishing it tells why.
struct sink *history_create(const struct history_request *request);
