#include "base/assertion.h"

#include "tests/unit/unit.h"

#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static bool check_is_small(int number)
{
    return ASSERT(number < 10);
}

TEST(the_first_deferred_failure_is_kept)
{
    assertions_defer(true);
    ck_assert(check_is_small(1));
    ck_assert_ptr_null(assertion_failure());
    ck_assert(!check_is_small(10));
    ck_assert(!ASSERT(getpid() < 0));
    ck_assert_str_eq(assertion_failure(),
                     "internal error: `number < 10` does not hold in check_is_small()");
}

TEST(any_other_failure_aborts_with_its_message)
{
    int ends[2], status;
    char message[200] = "";
    ck_assert_int_eq(pipe(ends), 0);
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_DUMPABLE, 0);
        dup2(ends[1], STDERR_FILENO);
        _exit(check_is_small(10));
    }
    close(ends[1]);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
    ck_assert_int_gt(read(ends[0], message, sizeof(message) - 1), 0);
    ck_assert_ptr_nonnull(strstr(message, "ctrace: internal error: `number < 10`"));
}
