#include "writer/text/output.h"

#include <errno.h>

void text_output_write(struct text_output *output)
{
    struct buffer *text = &output->text;
    if (text->size && !output->errnum && fwrite(text->bytes, text->size, 1, output->file) != 1)
        output->errnum = errno ? errno : EIO;
    text->size = 0;
}

struct error *text_output_finish(struct text_output *output)
{
    text_output_write(output);
    if (!output->errnum && fflush(output->file) != 0)
        output->errnum = errno;
    return output->errnum ? error_os(output->errnum, "cannot write the output") : NULL;
}
