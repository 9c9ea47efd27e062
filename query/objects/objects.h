// Sinks that report the objects of a run to a listener, and then hand each event on. Steps and
// calls reach `next` without their values. Finishing one finishes `next`; it destroys no other
// sink.
#pragma once
#include "model/objects.h"
#include "model/sink.h"
#include "run/run.h"

// The events must be the run's latest, in their true order, as a step filter gives them. All that
// the open frames reach is kept up to date, however far away it is.
struct sink *objects_of_run(struct run *run, struct object_listener *listener, struct sink *next);

// For a trace without a log. Each variable is one cell, and holds what it was last seen to reach.
struct sink *objects_of_events(struct object_listener *listener, struct sink *next);
