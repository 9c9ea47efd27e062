// The flight recorder behind --last: keeps the latest steps, and of older moments only the calls
// that are still open, each with the step that led into the next.
#pragma once
#include "tracer/record/narrator.h"

struct flight;

struct flight *flight_create(uint64_t steps);
void flight_destroy(struct flight *flight);

void flight_add(struct flight *flight, const struct moment *moment);

// All steps so far, and how many of them were dropped.
uint64_t flight_steps_seen(const struct flight *flight);
uint64_t flight_steps_dropped(const struct flight *flight);

// Tells the open calls, then what was kept.
void flight_replay(const struct flight *flight, struct narrator *narrator);
