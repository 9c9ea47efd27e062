// The exports that are one file each. `path` "-" is stdout.
#pragma once
#include "playback/export/settings.h"

MUST_USE struct error *export_to_appmap(struct playback *playback,
                                        const struct export_settings *settings, const char *path);
MUST_USE struct error *export_to_graphery(struct playback *playback,
                                          const struct export_settings *settings, const char *path);
MUST_USE struct error *export_to_perfetto(struct playback *playback,
                                          const struct export_settings *settings, const char *path);
MUST_USE struct error *export_to_html(struct playback *playback,
                                      const struct export_settings *settings, const char *path);
MUST_USE struct error *export_to_lcov(struct playback *playback,
                                      const struct export_settings *settings, const char *path);
