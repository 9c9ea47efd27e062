// The machine code that is copied into the traced program.
#pragma once
#include <stdint.h>

// Starts with a struct probe_labels.
extern const uint8_t probe_image[], probe_image_end[];

// See tracer/probe/rescue.h.
extern const uint8_t rescue_image[], rescue_image_end[];
