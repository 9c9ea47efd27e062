// Writes the sample's records into a folder, a few to a file, as seeds for ring_records.c.
#include "base/alloc.h"
#include "base/guard.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/sample_run.h"

enum { RECORDS_PER_SEED = 3 };

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    const struct buffer *records = &sample_run()->records;
    for (size_t start = 0, end; start < records->size; start = end) {
        AUTO_FREE char *path = alloc_format("%s/records-%zu", argv[1], start);
        end = sample_records_end(start, RECORDS_PER_SEED);
        fuzz_write_seed(path, records->bytes + start, end - start);
    }
    return 0;
}
