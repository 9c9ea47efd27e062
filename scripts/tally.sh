# shellcheck shell=bash
# Counts results for the line `N passed, N failed` that ends a run of tests or checks.
passed=0
failed=0

# tally PASSED FAILED STATUS: a command that failed is never counted as all passes.
tally() {
    passed=$((passed + $1))
    failed=$((failed + ($2 == 0 && $3 != 0 ? 1 : $2)))
}

# check TITLE COMMAND...: runs a command that counts as one result.
check() {
    echo "== $1"
    if "${@:2}"; then
        tally 1 0 0
    else
        echo "FAILED: $1"
        tally 0 1 1
    fi
}

# counted COUNTER COMMAND...: runs a command of many results. COUNTER is given its output, and
# prints the numbers passed and failed.
counted() {
    local log status good bad
    log=$(mktemp)
    "${@:2}" 2>&1 | tee "$log"
    status=${PIPESTATUS[0]}
    read -r good bad < <("$1" <"$log")
    rm -f "$log"
    tally "${good:-0}" "${bad:-0}" $((status != 0 || ${good:-0} + ${bad:-0} == 0))
}

# A counter for a last line such as `2 failed, 30 passed, 1 error in 9s`.
count_last_line() {
    tail -n 1 | awk '{
        for (i = 2; i <= NF; i++) {
            if ($i ~ /^passed/) good += $(i - 1)
            if ($i ~ /^(failed|error)/) bad += $(i - 1)
        }
    } END { print good + 0, bad + 0 }'
}

finish() {
    echo "$passed passed, $failed failed"
    ((failed == 0))
}
