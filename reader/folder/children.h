// The traces of a recording's other processes.
#pragma once
#include "base/vector.h"

#include <stdbool.h>

typedef VECTOR(char *) folder_list;

// The paths of the entries of `folder`/children, in the order of their process ids. A link in the
// place of that is not followed.
folder_list children_list(const char *folder);
void children_free(folder_list *list);

// False for a link too, which could lead anywhere.
bool children_is_folder(const char *path);
