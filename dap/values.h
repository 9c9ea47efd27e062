// The requests for variables, expressions and memory.
#pragma once
#include "dap/session.h"

request_handler values_variables, values_evaluate, values_data_breakpoint_info, values_read_memory;
