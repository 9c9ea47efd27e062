#include "writer/convert/container_meta.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/guard.h"
#include "log/codec.h"
#include "writer/json_text.h"

#include <cjson/cJSON.h>
#include <inttypes.h>
#include <sys/random.h>

static void put_text(struct buffer *out, const char *text)
{
    AUTO_FREE char *spelling = json_spelling(text ? text : "");
    put_bytes(out, spelling, strlen(spelling));
}

// A UUID of version 7: the time in milliseconds, and 74 random bits. Debian 12's libuuid has none.
static void put_new_id(struct buffer *out)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t time = (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / MILLISECOND;
    uint64_t bits[2];
    // Early in a boot there is no randomness yet, and waiting for it would hold up the program.
    if (getrandom(bits, sizeof(bits), GRND_NONBLOCK) != sizeof(bits)) {
        bits[0] = (uint64_t)getpid();
        bits[1] = clock_now();
    }
    AUTO_FREE char *id =
        alloc_format("%08" PRIx64 "-%04" PRIx64 "-7%03" PRIx64 "-%04" PRIx64 "-%012" PRIx64,
                     time >> 16 & UINT32_MAX, time & 0xFFFF, bits[0] & 0xFFF,
                     0x8000 | (bits[0] >> 12 & 0x3FFF), bits[1] & 0xFFFFFFFFFFFF);
    put_text(out, id);
}

static void put_run(struct buffer *out, const cJSON *metadata)
{
    const cJSON *arguments = cJSON_GetObjectItemCaseSensitive(metadata, "args"), *argument;
    put_text(out, cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(metadata, "program")));
    put_number(out, (uint64_t)cJSON_GetArraySize(arguments));
    cJSON_ArrayForEach(argument, arguments)
        put_text(out, cJSON_GetStringValue(argument));
    put_text(out, cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(metadata, "workdir")));
}

struct error *container_meta_write(struct members *members, bool has_line_counts)
{
    AUTO_FREE char *path = alloc_format("%s/trace_metadata.json", members->file.folder);
    AUTO_BUFFER struct buffer text = { 0 };
    struct error *error = file_read(path, &text);
    if (error)
        return error;
    cJSON *metadata = cJSON_Parse(buffer_string(&text));
    if (!metadata)
        return error_new("%s is not valid JSON", path);
    const uint16_t head[] = { META_VERSION, META_FLAGS | (has_line_counts ? META_LINE_COUNTS : 0),
                              0, 0 };
    AUTO_BUFFER struct buffer meta = { 0 };
    buffer_add_string(&meta, META_SIGNATURE);
    buffer_add(&meta, head, sizeof(head));
    put_new_id(&meta);
    put_run(&meta, metadata);
    put_text(&meta, "ctrace");
    cJSON_Delete(metadata);
    members_add(members, MEMBER_META, meta.bytes, meta.size);
    return NULL;
}
