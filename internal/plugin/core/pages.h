// Memory straight from the system: zeroed, and costing nothing until it is touched.
#pragma once

#include <stddef.h>

// pages_new returns NULL if there is no room.
void *pages_new(size_t bytes);
void pages_free(void *pages, size_t bytes);

// pages_touch has the system map the pages now, and not when the audio thread first uses them.
void pages_touch(void *pages, size_t bytes);
