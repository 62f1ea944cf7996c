// Saved state, the same in VST3 and CLAP. In little-endian order it holds:
//
//	"vibfx\0\0\0"
//	the version, 32 bits
//	the number of values, 32 bits
//	each control's value by id, as a double in its own unit; 0 for a meter
//	the CRC-32 of all that
//
// Controls that are newer than the state get their defaults.

#include <string.h>

#include "values.h"

enum { VERSION = 1 };
static const char MAGIC[8] = "vibfx";

typedef struct {
	char magic[8];
	uint32_t version, count;
	double values[CONTROL_COUNT];
} State;

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a State is stored as it lies in memory");

static uint32_t crc32(const State *state, size_t size) {
	const uint8_t *bytes = (const uint8_t *)state;
	uint32_t crc = UINT32_MAX;
	for (size_t i = 0; i < size; i++) {
		crc ^= bytes[i];
		for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
	}
	return ~crc;
}

// A stream may take or give a few bytes at a time.
static bool transfer_all(Transfer *transfer, void *stream, void *bytes, uint32_t size) {
	for (uint32_t done = 0; done < size;) {
		int64_t n = transfer(stream, (char *)bytes + done, size - done);
		if (n <= 0 || n > size - done) return false;
		done += (uint32_t)n;
	}
	return true;
}

bool values_save(const Values *v, Transfer *write, void *stream) {
	State state = {.version = VERSION, .count = CONTROL_COUNT};
	memcpy(state.magic, MAGIC, sizeof MAGIC);
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) state.values[id] = controls[id].role == ROLE_METER ? 0 : v->of[id];
	uint32_t crc = crc32(&state, sizeof state);
	return transfer_all(write, stream, &state, sizeof state) && transfer_all(write, stream, &crc, sizeof crc);
}

bool values_load(Values *v, Transfer *read, void *stream) {
	State state;
	const uint32_t head = offsetof(State, values);
	if (!transfer_all(read, stream, &state, head)) return false;
	if (memcmp(state.magic, MAGIC, sizeof MAGIC) != 0 || state.version != VERSION || state.count > CONTROL_COUNT) return false;

	uint32_t crc, body = state.count * sizeof(double);
	if (!transfer_all(read, stream, state.values, body) || !transfer_all(read, stream, &crc, sizeof crc)) return false;
	if (crc != crc32(&state, head + body)) return false;
	for (uint32_t id = 0; id < CONTROL_COUNT; id++) {
		const Control *c = &controls[id];
		if (c->role != ROLE_METER) v->of[id] = id < state.count ? control_clamp(c, state.values[id]) : c->initial;
	}
	return true;
}
