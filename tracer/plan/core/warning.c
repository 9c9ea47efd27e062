#include "tracer/plan/core/warning.h"

void plan_warn(const struct plan *plan, const char *format, ...)
{
    AUTO_BUFFER struct buffer message = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&message, format, arguments);
    va_end(arguments);
    if (plan->options.warn)
        plan->options.warn(plan->options.warn_context, buffer_string(&message));
}
