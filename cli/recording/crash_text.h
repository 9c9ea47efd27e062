// Prints the reports that follow a fatal signal.
#pragma once
#include "query/why/chain.h"
#include "session/crash/crash_report.h"
#include "session/crash/thread_report.h"

void say_crash(const struct crash_report *report);
void say_value_origin(const struct chain *chain);
void say_threads(const struct thread_report *report);
