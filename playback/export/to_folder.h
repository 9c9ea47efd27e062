// `ctrace export codetracer`: a trace's folder written anew, unpacked or filtered.
#pragma once
#include "playback/export/settings.h"

MUST_USE struct error *export_to_folder(struct playback *playback,
                                        const struct export_settings *settings, const char *folder);
