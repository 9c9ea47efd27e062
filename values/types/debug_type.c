#include "values/types/debug_type.h"

#include "base/alloc.h"

#include <string.h>

const struct debug_member *variant_for(const struct debug_type *type, const uint8_t *tag_bytes)
{
    unsigned __int128 tag = 0;
    const struct debug_member *other = NULL;
    if (type->tag)
        memcpy(&tag, tag_bytes, MIN(type->tag->type->size, sizeof(tag)));
    if (type->tag && type->tag->bit_size)
        tag &= variant_tag_mask(type);
    for (const struct debug_member *at = type->members; at < type->members + type->member_count;
         at++) {
        if (at->has_tag && at->tag == tag)
            return at;
        other = at->has_tag ? other : at;
    }
    return other;
}
