// The layouts of CodeTracer's two binary files, for their writers and their readers.
// docs/internals/trace-folder.md describes them. Fixed integers are little-endian, as on x86-64.
#pragma once
#include <stdint.h>
#include <string.h>

#define CONTAINER_FILE "trace.ct"
#define BINARY_EVENTS_FILE "trace.bin"

#define CODETRACER_SIGNATURE "\xC0\xDE\x72\xAC\xE2"

// trace.ct

// Version 5, no encryption or shards, the size of a block, and 31 slots in the directory.
#define CONTAINER_HEADER CODETRACER_SIGNATURE "\x05\0\0\0\x10\0\0\x1F\0\0\0"
#define META_SIGNATURE "CTMD"
#define DIRECT_BLOCK (1ULL << 63) // marks the locator of a member that has a single block

enum {
    CONTAINER_HEADER_SIZE = sizeof(CONTAINER_HEADER) - 1,
    CONTAINER_BLOCK_SIZE = 4096,
    MAP_SLOTS = 511, // for blocks of data or of further maps; one more leads to the upper map
    MOST_MEMBER_BLOCKS = MAP_SLOTS + MAP_SLOTS * MAP_SLOTS,

    META_VERSION = 7,            // CodeTracer takes exactly one version
    META_FLAGS = 0x1F00,         // there are the four streams and the tables
    META_LINE_COUNTS = 1 << 14,  // each path says how many addresses its lines take
    USUAL_LINE_COUNT = 100000,   // without that flag
    CONTAINER_STDERR_EVENT = 14, // trace.json has kind 0 for both streams
    LAST_CONTAINER_EVENT = 23,
};

enum { STEP_AT_ADDRESS = 0, STEP_BY_CHANGE = 1, STEP_VALUES = 0, NO_RESULT = 0xFF };

// A table or a stream is two members: its data, and then where the parts of that start.
enum container_member {
    MEMBER_META = 0,
    MEMBER_PATHS = 1,
    MEMBER_FUNCTIONS = 3,
    MEMBER_TYPES = 5,
    MEMBER_NAMES = 7,
    MEMBER_STEPS = 9,
    MEMBER_VALUES = 11,
    MEMBER_CALLS = 13,
    MEMBER_EVENTS = 15,
    MEMBER_COUNT = 17,
};

struct directory_slot {
    uint64_t size, locator, name;
};

static inline const char *member_name(enum container_member member)
{
    static const char *const NAMES[MEMBER_COUNT] = {
        "meta.dat",   "paths.dat",    "paths.off",    "funcs.dat",  "funcs.off",  "types.dat",
        "types.off",  "varnames.dat", "varnames.off", "steps.dat",  "steps.idx",  "values.dat",
        "values.idx", "calls.dat",    "calls.idx",    "events.dat", "events.idx",
    };
    return NAMES[member];
}

// The name as a number in base 40, whose lowest digit is its first character.
static inline uint64_t member_code(enum container_member member)
{
    static const char DIGITS[] = " 0123456789abcdefghijklmnopqrstuvwxyz.";
    const char *name = member_name(member);
    uint64_t code = 0;
    for (size_t i = strlen(name); i-- > 0;)
        code = code * 40 + (uint64_t)(strchr(DIGITS, name[i]) - DIGITS);
    return code;
}

static inline uint32_t records_per_frame(enum container_member stream)
{
    return stream == MEMBER_STEPS ? 4096 : stream == MEMBER_EVENTS ? 64 : 256;
}

// trace.bin

#define BINARY_HEADER CODETRACER_SIGNATURE "\x01\0\0"
#define SEEK_TABLE_MAGIC 0x184D2A5EU
#define SEEK_FOOTER_MAGIC 0x8F92EAB1U

enum { BINARY_HEADER_SIZE = sizeof(BINARY_HEADER) - 1 };

// The seek table of Zstandard is a head, an entry for each frame, and a footer.
struct seek_head {
    uint32_t magic, size; // of the entries and the footer
};

struct seek_entry {
    uint32_t packed_size, size;
};

struct __attribute__((packed)) seek_footer {
    uint32_t frame_count;
    uint8_t flags;
    uint32_t magic;
};
