// The exit statuses of ctrace itself.
#pragma once

// As `env` and `timeout` have them.
enum { STATUS_FAILED = 125, STATUS_CANNOT_RUN = 126, STATUS_NOT_FOUND = 127 };

// Of the commands that read a trace, as `diff` has them.
enum { STATUS_NEGATIVE = 1, STATUS_TROUBLE = 2 };
