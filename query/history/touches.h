// Which routes the facts of a log's latest visit concern.
#pragma once
#include "query/history/watches.h"
#include "run/replay.h"

typedef VECTOR(struct route *) route_list;

// Adds each route once that leads through or to bytes which have changed, and dates the last sight
// of the old ones.
void touches_find(struct watches *watches, const change_list *changes, route_list *touched);
