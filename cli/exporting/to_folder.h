// `ctrace export codetracer`: a trace's folder written anew, unpacked or filtered.
#pragma once
#include "cli/exporting/export_settings.h"

MUST_USE struct error *export_to_folder(struct reading *reading,
                                        const struct export_settings *settings, const char *folder);
