// The facts about a process's program that tracer/engine/observer.h offers.
#pragma once
#include "tracer/engine/state/state.h"

void program_read(pid_t tid, struct program *program);
