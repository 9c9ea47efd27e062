// The numbers of run.ctrace. docs/internals/log-format.md describes the format, which never changes
// once it is released.
#pragma once
#include <stdint.h>

#define LOG_FILE "run.ctrace"
#define LOG_MAGIC "ctrace\0\n"
#define LOG_INDEX_MAGIC "ctindex\n"

enum { LOG_VERSION = 2, LOG_MAGIC_SIZE = 8 };

// All numbers of fixed width are little-endian.
struct log_start {
    char magic[LOG_MAGIC_SIZE];
    uint64_t version;
};

struct log_trailer {
    uint64_t index_offset;
    char magic[LOG_MAGIC_SIZE];
};

enum chunk_kind {
    CHUNK_HEAD = 1,
    CHUNK_SCHEMA,
    CHUNK_STEPS,
    CHUNK_PAGES,
    CHUNK_CHANGED_PAGES, // where the pages are that the latest CHUNK_STEPS has changed
    CHUNK_ALL_PAGES,     // in its place: where all pages are
    CHUNK_INDEX,
    CHUNK_LINES, // see log/code_lines.h; if there is one, it comes just before the index
};

// A Zstandard frame follows.
struct chunk_header {
    uint32_t checksum; // CRC-32 of the rest of the header, and of the frame
    uint32_t kind;
    uint32_t packed_size, size;
    uint64_t first_step, step_count; // of a CHUNK_STEPS
};

// What a log may ask of its reader.
enum {
    LARGEST_CHUNK = 256 << 20,
    MOST_SCHEMA_BYTES = 256 << 20,
    LONGEST_PAGE_CHAIN = 64,
    MOST_CHANGED_PAGE_LISTS = 64, // between two lists of all pages
    MOST_READ_PAGES =
        1 << 19, // that a reader holds; past half of that, it starts anew at the next chunk
    MOST_STORED_PAGES = 1 << 24,
    MOST_SPECIAL_RANGES = 1 << 20,
    LONGEST_PLACE = 320,
    DEEPEST_TYPE = 200,
    MOST_TYPE_PARTS = 1 << 18,
    MOST_LOG_DEPTH = 16,
    MOST_LOG_ELEMENTS = 1000000,
    MOST_LOG_TEXT = 10000000,
};

enum { HEAD_IS_NEAR = 1, HEAD_FORGETS = 2 };

enum schema_record {
    SCHEMA_TEXT,
    SCHEMA_TYPE,
    SCHEMA_ALIAS,
    SCHEMA_TARGET,
    SCHEMA_VARIABLE,
    SCHEMA_SITE,
    SCHEMA_DERIVED,
    SCHEMA_CODE,
    SCHEMA_THREAD,
    SCHEMA_VTABLE,
    SCHEMA_THROW,
    SCHEMA_UNLOAD,
    SCHEMA_VISITED,
};

enum { CHUNK_HAS_IO = 1, CHUNK_HAS_ERROR = 2, CHUNK_HAS_FAILED_CALL = 4 }; // in a SCHEMA_VISITED
enum { RUN_IS_FORGOTTEN = 1, RUN_IS_OLD = 2, RUN_FLAGS = 4 }; // beside the length of a page's run

enum type_flag {
    TYPE_IS_CONST = 1,
    TYPE_IS_SIGNED = 2,
    TYPE_IS_VECTOR = 4,
    TYPE_IS_POLYMORPHIC = 8,
    TYPE_IS_RUST = 16,
    TYPE_IS_VIEW = 32,
    TYPE_IS_UNICODE = 64,
    TYPE_POINTS_TO_ONE = 128,
    TYPE_IS_BIG_ENDIAN = 256,
};

enum { MEMBER_IS_BASE = 1, MEMBER_HAS_TAG = 2 };
enum { VARIABLE_IS_ARGUMENT = 1, VARIABLE_MAY_BE_OPTIMISED_OUT = 2, VARIABLE_HAS_GAPS = 4 };

// How a fact's bytes came to be.
enum fact_source {
    FACT_SEEN,        // nothing is known of when
    FACT_SINCE_STEP,  // the step before still saw the old bytes
    FACT_SINCE_FRAME, // the latest step of one of the thread's frames did
    FACT_WRITTEN,     // the running line wrote them
};

// The first number of each operation in a CHUNK_STEPS.
enum op {
    // Plus the source times 16, FACT_IN_FRAME, and the size less one.
    OP_SHORT_FACT = 0,
    // Plus the source times 2, and 1 if it is in the frame.
    OP_LONG_FACT = 64,
    OP_PLACE = 72,
    OP_REGION,
    OP_UNREADABLE,
    OP_WITHHELD,
    OP_CERTAIN,
    // Those above add to the latest visit. The rest end it.
    OP_KEY_FRAME = 80,
    OP_THREAD,
    OP_FRAME_ADDRESS,
    OP_MARK,
    OP_IO,
    OP_THREAD_END,
    OP_MAPPINGS,
    OP_BLOCK,
    OP_CODE_CHANGE,
    OP_WAY,
    OP_UNSEEN,
    OP_FORGET,
    OP_RANGE,
    OP_WRITER,
    OP_FACT,
    OP_SET_REGION,
    // Plus WRITE_IN_FRAME, the size less one, and the count of bytes that follow less one.
    OP_SHORT_WRITE = 96,
    OP_STALE = 127, // the ranges to which optimised code has yet to store what its source says
    OP_VISIT = 128, // plus the number of the site
};

enum { WRITE_IN_FRAME = 16, WRITE_SIZES = 15 };
enum { LOOSE_FACT_IN_FRAME = 4, LOOSE_FACT_HAS_NO_BYTES = 8 }; // beside the source of an OP_FACT
enum { WAY_IS_WHOLE = 1, WAY_SEES_WRITES = 2, WAY_IS_THREADED = 4 };

// What is special about a range of addresses.
enum range_kind {
    RANGE_PLAIN,
    RANGE_ZEROS,   // a byte of which nothing else is known is 0
    RANGE_LIBRARY, // a library changes it unseen
    RANGE_SHARED,  // so may another process
};

enum { FACT_IN_FRAME = 8, LONGEST_SHORT_FACT = 8 };
enum { PLACE_STATE_MASK = 7, PLACE_IN_FRAME = 8, PLACE_AT_ADDRESS = 16 };
enum { COVER_IS_ONE_BYTE = 64, COVER_HAS_END = 128 }; // beside a region's kind and flags
