#include "session/process/git_facts.h"

#include "tests/unit/writer/scratch.h"

#define COMMIT "0123456789abcdef0123456789abcdef01234567"

TEST(a_checkout_is_found_above_the_source_and_its_url_loses_the_password)
{
    SCRATCH(folder);
    struct arena arena = { 0 };
    AUTO_FREE char *source = alloc_format("%s/src/a.c", folder);
    put_file(".git/HEAD", "ref: refs/heads/work\n");
    put_file(".git/packed-refs", "# pack-refs\n" COMMIT " refs/heads/work\n");
    put_file(".git/config", "[remote \"origin\"]\n\turl = /srv/other\n"
                            "[remote \"fork\"]\n\turl = https://ann:secret@example.org/a.git\n"
                            "[branch \"work\"]\n\tremote = fork ; a comment\n");
    ck_assert_ptr_null(git_facts_read(source, &arena).root); // the source does not exist yet
    put_file(source, "");
    struct git_facts facts = git_facts_read(source, &arena);
    ck_assert_str_eq(facts.root, folder);
    ck_assert_str_eq(facts.branch, "work");
    ck_assert_str_eq(facts.commit, COMMIT);
    ck_assert_str_eq(facts.repository, "https://example.org/a.git");

    put_file(".git/refs/heads/work", "ref: refs/heads/work\n");
    ck_assert_ptr_null(git_facts_read(source, &arena).commit);
    arena_free(&arena);
}
