// Values and types of trace.json as trace.ct has them. One of CodeTracer's decoders goes by the
// position of a key, so the fields that ctrace adds are left out.
#pragma once
#include "base/vector.h"
#include "writer/convert/own_json.h"

enum { KNOWN_FLOATS = 4096, LONGEST_KNOWN_FLOAT = 31 };

struct known_float {
    double number;
    uint8_t size;
    char text[LONGEST_KNOWN_FLOAT];
};

struct known_value {
    struct buffer json, cbor;
};

// All zeros, with `json` set, knows no types.
struct value_coder {
    struct own_json *json;
    VECTOR(bool) fits_double;          // by the id of a type: it is a float, and no wider than that
    struct known_float *floats;        // Most come again at the next step, and strtod() is slow.
    VECTOR(struct known_value) latest; // by the id of a name
    size_t latest_size;                // of all their buffers
};

// Reads the payload of a Type event, and adds its record.
void type_record(struct value_coder *coder, struct buffer *out);

// Reads a value, and adds it.
void value_cbor(struct value_coder *coder, struct buffer *out);

// The same, but faster if the latest variable of that name had the same value, as most do.
void variable_cbor(struct value_coder *coder, uint64_t name, struct buffer *out);

void value_coder_free(struct value_coder *coder);
