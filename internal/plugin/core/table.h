// The plugins, their controls and the presets. The build writes table.c and
// table_sizes.h from the Go tables (see ../tables.go).
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "table_sizes.h"

#define VENDOR "vibfx"

// EACH_KIND(X) gives X each Kind's fields in this order, for tables that must be constant.
typedef struct {
	const char *uri, *clap_id, *name, *description;
	uint32_t channels, latency_ms;
	uint32_t vst3_id[4];
} Kind;

typedef enum { ROLE_PARAM, ROLE_PRESET, ROLE_METER } Role;

// A Control is something that a host shows. Its index in controls is its permanent id.
typedef struct {
	Role role;
	uint32_t number; // the engine's, for a parameter or a meter
	const char *name, *unit;
	double min, max, initial;
	const char *const *choices; // one for each whole value up to max; or NULL
	int lv2_port;               // counted from the port after "enabled"; or -1
} Control;

extern const Kind kinds[KIND_COUNT];
extern const Control controls[CONTROL_COUNT];

// The values that each choice of CONTROL_PRESET gives; NaN for a control that it leaves alone.
extern const double presets[PRESET_COUNT][CONTROL_COUNT];
