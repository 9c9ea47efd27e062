#include "query/diff/finding.h"

void finding_free(struct finding *finding)
{
    buffer_free(&finding->name);
    buffer_free(&finding->texts[0]);
    buffer_free(&finding->texts[1]);
}

bool diff_has_findings(const struct diff_result *result)
{
    for (unsigned kind = 0; kind < FINDING_KINDS; kind++)
        if (result->findings[kind].is_found)
            return true;
    return result->list.count || result->lines[0].count || result->lines[1].count;
}

void diff_result_free(struct diff_result *result)
{
    for (size_t kind = 0; kind < FINDING_KINDS; kind++)
        finding_free(&result->findings[kind]);
    vector_each(finding, &result->list)
        finding_free(finding);
    vector_free(&result->list);
    vector_free(&result->lines[0]);
    vector_free(&result->lines[1]);
}
