#include "tracer/cpu/calling_convention.h"

enum word_class { WORD_EMPTY, WORD_INTEGER, WORD_SSE, WORD_SSE_UP, WORD_X87, WORD_X87_UP };
enum { RAX = RESULT_REGISTER, XMM0 = FIRST_VECTOR_REGISTER, ST0 = 33 };

static void merge(struct result_classes *classes, uint64_t word, enum word_class added)
{
    enum word_class present = classes->words[word];
    if (present == WORD_EMPTY || present == added || added == WORD_INTEGER)
        classes->words[word] = added;
    else if (present == WORD_INTEGER)
        return;
    else if (present >= WORD_X87 || added >= WORD_X87)
        classes->in_memory = true;
    else
        classes->words[word] = WORD_SSE;
}

void result_add_scalar(struct result_classes *classes, enum scalar_class class, uint64_t offset,
                       uint64_t size)
{
    if (!size)
        return;
    if (offset % size || offset + size > RESULT_MAX_SIZE) {
        classes->in_memory = true;
        return;
    }
    static const enum word_class first[] = { WORD_INTEGER, WORD_SSE, WORD_X87 };
    static const enum word_class further[] = { WORD_INTEGER, WORD_SSE_UP, WORD_X87_UP };
    for (uint64_t word = offset / 8; word * 8 < offset + size; word++)
        merge(classes, word, word == offset / 8 ? first[class] : further[class]);
}

size_t result_parts(const struct result_classes *classes, uint64_t size, bool is_complex,
                    struct result_part parts[2])
{
    const uint8_t *words = classes->words;
    if (is_complex && words[0] == WORD_X87) {
        parts[0] = (struct result_part){ ST0, 16 };
        parts[1] = (struct result_part){ ST0 + 1, 16 };
        return 2;
    }
    if (classes->in_memory || size > 16 || (words[0] == WORD_X87) != (words[1] == WORD_X87_UP))
        return 0;
    if (words[0] == WORD_X87 || (words[0] == WORD_SSE && words[1] == WORD_SSE_UP)) {
        parts[0] = (struct result_part){ words[0] == WORD_X87 ? ST0 : XMM0, 16 };
        return 1;
    }
    unsigned integers = 0, floats = 0;
    size_t count = size > 8 ? 2 : 1;
    for (size_t i = 0; i < count; i++) {
        // A word of padding takes no register, and any will do to fill it.
        unsigned number = words[i] == WORD_EMPTY     ? RAX
                          : words[i] == WORD_INTEGER ? RAX + integers++
                                                     : XMM0 + floats++;
        parts[i] = (struct result_part){ number, 8 };
    }
    return count;
}
