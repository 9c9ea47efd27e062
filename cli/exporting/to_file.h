// The exports that are one file each. `path` "-" is stdout.
#pragma once
#include "cli/exporting/export_settings.h"

MUST_USE struct error *export_to_appmap(struct reading *reading,
                                        const struct export_settings *settings, const char *path);
MUST_USE struct error *export_to_graphery(struct reading *reading,
                                          const struct export_settings *settings, const char *path);
MUST_USE struct error *export_to_perfetto(struct reading *reading,
                                          const struct export_settings *settings, const char *path);
MUST_USE struct error *export_to_html(struct reading *reading,
                                      const struct export_settings *settings, const char *path);
MUST_USE struct error *export_to_lcov(struct reading *reading,
                                      const struct export_settings *settings, const char *path);
