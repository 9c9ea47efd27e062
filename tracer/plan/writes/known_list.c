#include "tracer/plan/writes/known_list.h"

#include "base/alloc.h"

#include <pthread.h>
#include <setjmp.h>
#include <sys/stat.h>

enum { FIRST = 1, SECOND = 2, THIRD = 4, BOTH = FIRST | SECOND };
enum {
    WORD = 8,
    STAT_SIZE = sizeof(struct stat),
    TIME_SIZE = 16,
    JUMP_BUFFER_SIZE = sizeof(jmp_buf),
    MUTEX_SIZE = sizeof(pthread_mutex_t),
    STRING_SIZE = 32
};

#define STRING "_ZNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE"
#define CONST_STRING "_ZNKSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE"
#define IDLE                                                                                       \
    {                                                                                              \
        0                                                                                          \
    }
// The members of a struct known_write, in order.
#define WRITES(rule, where, amount, size) .writes[0] = { RULE_##rule, where, amount, size }
#define ALSO(rule, where, amount, size) .writes[1] = { RULE_##rule, where, amount, size }

// clang-format off
const struct known_group known_groups[] = {
    // The allocator has sites of its own.
    { "", "malloc calloc realloc reallocarray free aligned_alloc memalign valloc "
          "malloc_usable_size", IDLE },
    { "", "posix_memalign", { WRITES(IF_ZERO, 1, 0, WORD) } },
    { "", "mmap mmap64", { WRITES(MAPS, 0, 0, 0) } },

    { "", "abs labs llabs div ldiv lldiv toupper tolower isalnum isalpha isblank iscntrl isdigit "
          "isgraph islower isprint ispunct isspace isupper isxdigit __ctype_b_loc "
          "__ctype_tolower_loc __ctype_toupper_loc __ctype_get_mb_cur_max __errno_location "
          "localeconv rand srand random srandom drand48 lrand48 mrand48 srand48 htonl htons ntohl "
          "ntohs getpid getppid gettid getuid geteuid getgid getpagesize clock difftime sleep "
          "usleep sched_yield close lseek lseek64 dup dup2 isatty munmap mprotect pthread_self "
          "pthread_getspecific pthread_equal", IDLE },
    { "", "acos acosf acosh asin asinf asinh atan atanf atan2 atan2f atanh cbrt cbrtf ceil ceilf "
          "copysign cos cosf cosh erf erfc exp expf exp2 exp2f expm1 fabs fabsf floor floorf fma "
          "fmaf fmax fmaxf fmin fminf fmod fmodf hypot hypotf ldexp ldexpf llrint llround log logf "
          "log10 log10f log1p log2 log2f lrint lrintf lround lroundf nearbyint nextafter pow powf "
          "powl remainder rint rintf round roundf scalbn sin sinf sinh sqrt sqrtf sqrtl tan tanf "
          "tanh tanhf tgamma trunc truncf __fpclassify __isinf __isnan", IDLE },
    { "", "frexp frexpf modff", { WRITES(FIXED, 1, 0, 4) } },
    { "", "modf time", { WRITES(FIXED, 1, 0, WORD) } },
    { "", "sincos", { WRITES(FIXED, 1, 0, WORD), ALSO(FIXED, 2, 0, WORD) } },
    { "", "sincosf", { WRITES(FIXED, 1, 0, 4), ALSO(FIXED, 2, 0, 4) } },

    { "", "strlen strchr strrchr strchrnul rawmemchr atoi atol atoll atof getenv wcslen open open64 "
          "access unlink", { .pointers = FIRST } },
    { "", "strcmp strcoll strcasecmp strstr strcasestr strspn strcspn strpbrk wcscmp",
      { .pointers = BOTH } },
    { "", "memcmp bcmp strncmp strncasecmp", { .pointers = BOTH, .count = 3 } },
    { "", "memchr memrchr", { .pointers = FIRST, .count = 3 } },
    { "", "strnlen", { .pointers = FIRST, .count = 2 } },
    { "", "memmem", IDLE },
    { "", "memcpy memmove mempcpy __memcpy_chk __memmove_chk __mempcpy_chk",
      { .pointers = BOTH, .count = 3, WRITES(COPY, 1, 3, 0) } },
    { "", "strncpy stpncpy __strncpy_chk",
      { .pointers = BOTH, .count = 3, WRITES(BYTES, 1, 3, 0) } },
    { "", "memset __memset_chk", { .pointers = FIRST, .count = 3, WRITES(FILL, 1, 3, 0) } },
    { "", "bzero explicit_bzero __explicit_bzero_chk",
      { .pointers = FIRST, .count = 2, WRITES(FILL, 1, 2, 0) } },
    { "", "strcpy stpcpy __strcpy_chk __stpcpy_chk", { .pointers = BOTH, WRITES(TEXT, 1, 0, 0) } },
    { "", "strcat __strcat_chk", { .pointers = BOTH, WRITES(APPENDED, 1, 0, 0) } },
    { "", "strncat __strncat_chk", { .pointers = FIRST, WRITES(APPENDED, 1, 3, 0) } },
    { "", "strdup", { .pointers = FIRST, WRITES(TEXT, KNOWN_RESULT, 0, 0) } },
    { "", "strndup", { .pointers = FIRST, .count = 2, WRITES(TEXT, KNOWN_RESULT, 0, 0) } },
    { "", "strtok", { .pointers = BOTH, WRITES(TOKEN, KNOWN_RESULT, 0, 0) } },
    { "", "strtok_r",
      { .pointers = BOTH, WRITES(TOKEN, KNOWN_RESULT, 0, 0), ALSO(FIXED, 3, 0, WORD) } },
    { "", "strtol strtoll strtoul strtoull strtod strtof strtold __isoc23_strtol __isoc23_strtoll "
          "__isoc23_strtoul __isoc23_strtoull", { .pointers = FIRST, WRITES(FIXED, 2, 0, WORD) } },

    { "", "sprintf", { .pointers = BOTH, .format = 2, WRITES(PRINTED, 1, 0, 0) } },
    { "", "snprintf", { .pointers = FIRST, .count = 2, .format = 3, WRITES(PRINTED, 1, 2, 0) } },
    { "", "__sprintf_chk", { .pointers = FIRST, .format = 4, WRITES(PRINTED, 1, 0, 0) } },
    { "", "__snprintf_chk",
      { .pointers = FIRST, .count = 2, .format = 5, WRITES(PRINTED, 1, 2, 0) } },
    { "", "printf", { .pointers = FIRST, .stream = KNOWN_STDOUT, .format = 1 } },
    { "", "__printf_chk", { .pointers = SECOND, .stream = KNOWN_STDOUT, .format = 2 } },
    { "", "fprintf", { .pointers = BOTH, .stream = 1, .format = 2 } },
    { "", "__fprintf_chk", { .pointers = FIRST | THIRD, .stream = 1, .format = 3 } },
    // These use up their va_list.
    { "", "vsprintf", { .pointers = FIRST, .format = 2, .has_list = true,
                        WRITES(PRINTED, 1, 0, 0), ALSO(CHANGES, 3, 0, 3 * WORD) } },
    { "", "vsnprintf", { .pointers = FIRST, .count = 2, .format = 3, .has_list = true,
                         WRITES(PRINTED, 1, 2, 0), ALSO(CHANGES, 4, 0, 3 * WORD) } },
    { "", "__vsnprintf_chk", { .pointers = FIRST, .count = 2, .format = 5, .has_list = true,
                               WRITES(PRINTED, 1, 2, 0), ALSO(CHANGES, 6, 0, 3 * WORD) } },
    { "", "vprintf", { .stream = KNOWN_STDOUT, .format = 1, .has_list = true,
                       WRITES(CHANGES, 2, 0, 3 * WORD) } },
    { "", "vfprintf", { .pointers = FIRST, .stream = 1, .format = 2, .has_list = true,
                        WRITES(CHANGES, 3, 0, 3 * WORD) } },
    { "", "__vfprintf_chk", { .pointers = FIRST, .stream = 1, .format = 3, .has_list = true,
                              WRITES(CHANGES, 4, 0, 3 * WORD) } },
    { "", "puts", { .pointers = FIRST, .stream = KNOWN_STDOUT } },
    { "", "putchar putchar_unlocked", { .stream = KNOWN_STDOUT } },
    { "", "fputs fputs_unlocked", { .pointers = BOTH, .stream = 2 } },
    { "", "fputc putc fputc_unlocked putc_unlocked ungetc", { .pointers = SECOND, .stream = 2 } },
    { "", "fwrite fwrite_unlocked", { .stream = 4 } },
    { "", "fflush fgetc getc fgetc_unlocked getc_unlocked __uflow __overflow feof ferror fileno "
          "clearerr ftell ftello fseek fseeko rewind flockfile funlockfile",
      { .pointers = FIRST, .stream = 1 } },
    { "", "getchar getchar_unlocked", { .stream = KNOWN_STDIN } },
    { "", "fopen fopen64", { .pointers = BOTH, .stream = KNOWN_RESULT } },
    { "", "fgets", { .pointers = FIRST | THIRD, .stream = 3, WRITES(LINE, 1, 2, 0) } },
    { "", "fread fread_unlocked", { .stream = 4, WRITES(ITEMS, 1, 2, 0) } },
    { "", "__fread_chk", { .stream = 5, WRITES(ITEMS, 1, 3, 0) } },
    { "", "getline", { .pointers = THIRD, .stream = 3, WRITES(GROWN_LINE, 1, 0, 0) } },
    { "", "getdelim __getdelim", { .stream = 4, WRITES(GROWN_LINE, 1, 0, 0) } },
    { "", "scanf __isoc99_scanf __isoc23_scanf",
      { .stream = KNOWN_STDIN, WRITES(SCANNED, 1, 0, 0) } },
    { "", "fscanf __isoc99_fscanf __isoc23_fscanf",
      { .pointers = FIRST, .stream = 1, WRITES(SCANNED, 2, 0, 0) } },
    { "", "sscanf __isoc99_sscanf __isoc23_sscanf",
      { .pointers = FIRST, WRITES(SCANNED, 2, 0, 0) } },

    { "", "read pread pread64 __read_chk",
      { .pointers = SECOND, .count = 3, WRITES(RESULT, 2, 3, 0) } },
    { "", "write pwrite pwrite64 send", { .pointers = SECOND, .count = 3 } },
    { "", "stat stat64 lstat lstat64 fstat fstat64", { WRITES(IF_ZERO, 2, 0, STAT_SIZE) } },
    { "", "pipe", { WRITES(IF_ZERO, 1, 0, WORD) } },
    { "", "clock_gettime", { WRITES(IF_ZERO, 2, 0, TIME_SIZE) } },
    { "", "gettimeofday", { WRITES(IF_ZERO, 1, 0, TIME_SIZE), ALSO(IF_ZERO, 2, 0, WORD) } },
    { "", "nanosleep", { WRITES(CHANGES, 2, 0, TIME_SIZE) } },
    { "", "_setjmp setjmp __sigsetjmp", { WRITES(CHANGES, 1, 0, JUMP_BUFFER_SIZE) } },
    { "", "longjmp _longjmp siglongjmp __longjmp_chk", { WRITES(JUMPS, 0, 0, 0) } },
    { "", "pthread_mutex_lock pthread_mutex_trylock pthread_mutex_unlock",
      { .pointers = FIRST, WRITES(CHANGES, 1, 0, MUTEX_SIZE) } },

    { "_Z", "nwm* nam* dlPv* daPv* NSaIcE* St18_Rb_tree_increment* St18_Rb_tree_decrement* "
            "St11_Hash_bytesPKvmm NSt6chrono3_V212s*_clock3nowEv", IDLE },
    { "", "__dynamic_cast", IDLE },
    { "", "__cxa_guard_acquire __cxa_guard_release", { WRITES(CHANGES, 1, 0, WORD) } },
    { "_ZNKSt8__detail20_Prime_rehash_policy", "*", { WRITES(CHANGES, 1, 0, 2 * WORD) } },
    { "_ZSt29_Rb_tree_insert_and_rebalance", "*", { WRITES(TREE, 2, 4, 0) } },
    { "_ZNSt8__detail15_List_node_base", "7_M_hookEPS0_ 9_M_unhookEv",
      { WRITES(LIST_NODE, 1, 0, 0) } },
    { CONST_STRING, "6substr*", { WRITES(STRING, 1, 0, 0) } },
    { CONST_STRING, "4size* 6length* 5empty* 5c_str* 4data* 8capacity* 8max_size* ixEm 2atEm "
                    "5beginEv 3endEv 4backEv 5frontEv 7compare* *find* 7_M_data* 11_M_is_local* "
                    "13_M_local_data* 16_M_get_allocator* 13get_allocator* 15_M_check_length* "
                    "8_M_check* 8_M_limit* 11_M_disjunct* cvSt17basic_string_view*", IDLE },
    { STRING, "D?Ev 10_M_disposeEv 10_M_destroyEm 13_M_local_dataEv 17_M_use_local_dataEv ixEm "
              "2atEm 5beginEv 3endEv 4backEv 5frontEv 4dataEv 16_M_get_allocatorEv 10_S_compareEmm",
      IDLE },
    { STRING, "C?EOS4_* aSEOS4_ 4swap* 6assignEOS4_",
      { WRITES(STRING, 1, 0, 0), ALSO(STRING, 2, 0, 0) } },
    { STRING, "12_Alloc_hiderC* 7_M_dataEPc", { WRITES(FIXED, 1, 0, WORD) } },
    { STRING, "11_M_capacityEm 9_M_lengthEm", { WRITES(CHANGES, 1, 0, STRING_SIZE) } },
    { STRING, "9_M_createERmm", { WRITES(CHANGES, 2, 0, WORD) } },
    { STRING, "7_S_copyE* 7_S_moveE*", { WRITES(BYTES, 1, 3, 0) } },
    { STRING, "9_S_assignE*", { WRITES(BYTES, 1, 2, 0) } },
    { STRING, "13_S_copy_charsE*", { WRITES(RANGE, 1, 3, 0) } },
    { STRING, "C?E* C?IS3_EE* aS* pL* 6append* 9_M_append* 6assign* 9_M_assign* 9push_back* 8pop_back* "
              "5clear* 7reserve* 6resize* 10_M_replace* 14_M_replace_aux* 7replace* 6insert* "
              "5erase* 8_M_erase* 9_M_mutate* 13_M_set_length* 12_M_construct*",
      { WRITES(STRING, 1, 0, 0) } },
};
// clang-format on

const size_t known_group_count = COUNT_OF(known_groups);
