// Memory straight from the system: zeroed, and costing nothing until it is touched.
#pragma once

#include <stddef.h>

// pages_new returns NULL if there is no room.
void *pages_new(size_t bytes);
void pages_free(void *pages, size_t bytes);

// pages_touch has the system map the pages now, and not when the audio thread first uses them.
void pages_touch(void *pages, size_t bytes);

// pages_touch_code maps this library's own code and tables. The audio thread would
// otherwise wait for the disk, or for the lock on the process's map, at each first use.
void pages_touch_code(void);
