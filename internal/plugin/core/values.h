// The value of every control, and its text and saved forms. Any thread may use
// any of these: none waits, allocates or depends on the locale.
#pragma once

#include <stdatomic.h>
#include <stddef.h>

#include "table.h"

typedef struct {
	_Atomic double of[CONTROL_COUNT];
} Values;

// A ControlSet has the bit 1 << id for each control in it.
typedef uint64_t ControlSet;
_Static_assert(CONTROL_COUNT <= 64, "a ControlSet is too small");

// control_clamp returns the nearest valid value, or the default for a NaN.
double control_clamp(const Control *c, double value);

// control_format writes as much as fits of a value's text. control_parse reads
// that, a decimal comma, a share as a percentage, and a choice by its number.
void control_format(const Control *c, double value, bool with_unit, char *text, size_t size);
bool control_parse(const Control *c, const char *text, double *value);

// copy_text copies as much as fits, and ends it with a zero.
void copy_text(char *to, size_t size, const char *from);

void values_init(Values *v);

// values_set takes a value from the host. It ignores a NaN, a meter and an
// unknown id. For a new choice of preset, it returns the other controls that changed.
ControlSet values_set(Values *v, uint32_t id, double value);

// A Transfer reads or writes up to size bytes of a host's stream. It returns
// how many: 0 at the end, and less on an error.
typedef int64_t Transfer(void *stream, void *bytes, uint32_t size);

// values_load changes nothing if the state is damaged, or from a newer release.
bool values_save(const Values *v, Transfer *write, void *stream);
bool values_load(Values *v, Transfer *read, void *stream);
