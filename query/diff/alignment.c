#include "query/diff/alignment.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "model/code_tokens.h"

// The table of common lengths has 16-bit entries, and must fit in a few megabytes.
enum { MOST_TABLE_ENTRIES = 4 << 20 };

struct line_scan {
    bool in_comment, has_body;
    long braces;
};

static uint64_t hash_code(struct source_line line, struct line_scan *scan)
{
    uint64_t hash = 0;
    struct code_token token;
    while ((token = code_token_next(&line, &scan->in_comment)).size) {
        scan->has_body |= *token.text == '{';
        scan->braces += (*token.text == '{') - (*token.text == '}');
        for (size_t i = 0; i <= token.size; i++)
            hash = (hash ^ (i < token.size ? (uint8_t)token.text[i] : 0x100)) * 0x100000001b3;
    }
    return hash;
}

static void read_function(struct alignment *self, unsigned side, const struct source_text *sources)
{
    const struct function *function = self->functions[side];
    struct line_scan scan = { 0 };
    for (uint32_t line = function->line; !scan.has_body || scan.braces > 0; line++) {
        struct source_line text = source_line(sources, function->file, line);
        if (!text.text)
            return;
        vector_push(&self->lines[side], (struct aligned_line){ .hash = hash_code(text, &scan) });
    }
}

static bool is_equal(const struct alignment *self, size_t a, size_t b)
{
    return self->lines[0].items[a].hash &&
           self->lines[0].items[a].hash == self->lines[1].items[b].hash;
}

static void pair(struct alignment *self, size_t a, size_t b)
{
    self->lines[0].items[a].partner = self->functions[1]->line + (uint32_t)b;
    self->lines[1].items[b].partner = self->functions[0]->line + (uint32_t)a;
}

// Pairs a longest common subsequence of the lines that start at `first` in both versions.
static void pair_middle(struct alignment *self, size_t first, size_t rows, size_t columns)
{
    size_t width = columns + 1;
    if (!rows || !columns || (rows + 1) * width > MOST_TABLE_ENTRIES)
        return;
    AUTO_FREE uint16_t *common = alloc_zeroed((rows + 1) * width, sizeof(*common));
    for (size_t a = rows; a--;)
        for (size_t b = columns; b--;)
            common[a * width + b] =
                is_equal(self, first + a, first + b)
                    ? common[(a + 1) * width + b + 1] + 1
                    : MAX(common[(a + 1) * width + b], common[a * width + b + 1]);
    for (size_t a = 0, b = 0; a < rows && b < columns;) {
        if (is_equal(self, first + a, first + b))
            pair(self, first + a++, first + b++);
        else if (common[(a + 1) * width + b] >= common[a * width + b + 1])
            a++;
        else
            b++;
    }
}

static void pair_lines(struct alignment *self)
{
    const struct aligned_line *a = self->lines[0].items, *b = self->lines[1].items;
    size_t first = 0, end_a = self->lines[0].count, end_b = self->lines[1].count;
    for (; first < end_a && first < end_b && a[first].hash == b[first].hash; first++)
        pair(self, first, first);
    while (end_a > first && end_b > first && a[end_a - 1].hash == b[end_b - 1].hash)
        pair(self, --end_a, --end_b);
    pair_middle(self, first, end_a - first, end_b - first);
}

struct alignment *alignment_create(const struct function *const functions[2],
                                   const struct source_text sources[2])
{
    struct alignment *self = NEW(struct alignment);
    for (unsigned side = 0; side < 2; side++) {
        self->functions[side] = functions[side];
        read_function(self, side, &sources[side]);
    }
    if (!self->lines[0].count || !self->lines[1].count)
        self->lines[0].count = self->lines[1].count = 0;
    pair_lines(self);
    for (unsigned side = 0; side < 2; side++) {
        uint32_t gap = 0;
        vector_each(line, &self->lines[side]) {
            line->gap = gap;
            gap += line->partner && line->hash;
        }
    }
    return self;
}

void alignment_destroy(struct alignment *alignment)
{
    vector_free(&alignment->lines[0]);
    vector_free(&alignment->lines[1]);
    free(alignment);
}

static const struct aligned_line *line_at(const struct alignment *self, unsigned side,
                                          const struct step_place *place)
{
    const struct function *function = self->functions[side];
    uint32_t index = place->line - function->line;
    return place->file == function->file && index < self->lines[side].count
               ? &self->lines[side].items[index]
               : NULL;
}

bool alignment_is_edited(const struct alignment *alignment, unsigned side,
                         const struct step_place *place)
{
    const struct aligned_line *line = line_at(alignment, side, place);
    return line && !line->partner;
}

bool alignment_is_same_line(const struct alignment *alignment, const struct step_place places[2])
{
    const struct aligned_line *a = line_at(alignment, 0, &places[0]);
    const struct aligned_line *b = line_at(alignment, 1, &places[1]);
    if (a && b)
        return a->partner ? a->partner == places[1].line : !b->partner && a->gap == b->gap;
    // There is no source, or the line lies elsewhere: it was inlined or included.
    uint32_t lines[2];
    for (unsigned side = 0; side < 2; side++) {
        const struct function *function = alignment->functions[side];
        lines[side] =
            places[side].line - (places[side].file == function->file ? function->line : 0);
    }
    return lines[0] == lines[1];
}

bool alignment_matches(const struct alignment *alignment, const struct source_text sources[2],
                       const struct step_place places[2])
{
    if (alignment_is_same_line(alignment, places))
        return true;
    if (line_at(alignment, 0, &places[0]) && line_at(alignment, 1, &places[1]))
        return false;
    uint64_t hash = hash_code(place_text(&sources[0], &places[0]), &(struct line_scan){ 0 });
    return hash && hash == hash_code(place_text(&sources[1], &places[1]), &(struct line_scan){ 0 });
}

uint32_t alignment_rank(const struct alignment *alignment, unsigned side,
                        const struct step_place *place)
{
    const struct function *function = alignment->functions[side];
    const struct aligned_line *line = line_at(alignment, side, place);
    if (line)
        return 1 + 2 * line->gap + (line->partner != 0);
    if (place->file != function->file || place->line < function->line)
        return 0;
    return 2 + 2 * MIN(place->line - function->line, (uint32_t)INT32_MAX / 2);
}

struct step_place alignment_counterpart(const struct alignment *alignment, unsigned side,
                                        const struct step_place *place)
{
    const struct function *own = alignment->functions[side], *other = alignment->functions[!side];
    const struct aligned_line *line = line_at(alignment, side, place);
    if (place->file != own->file || (line && !line->partner))
        return (struct step_place){ 0 };
    return (struct step_place){ 0, other, other->file,
                                line ? line->partner : place->line - own->line + other->line };
}
