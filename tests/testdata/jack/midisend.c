// A JACK MIDI controller for tests: midisend NAME makes the port NAME:out, and sends
// each line of its input as one event. A line is bytes in hex, or "clock" and a tempo.
#include <jack/jack.h>
#include <jack/midiport.h>
#include <jack/ringbuffer.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct event {
	size_t size;
	unsigned char bytes[64];
};

static jack_port_t *port;
static jack_ringbuffer_t *queue;
static _Atomic double tick_microseconds; // 0 for no clock

static int process(jack_nframes_t frames, void *unused) {
	static double next_tick;
	void *buffer = jack_port_get_buffer(port, frames);
	struct event e;
	(void)unused;
	jack_midi_clear_buffer(buffer);
	while (jack_ringbuffer_read_space(queue) >= sizeof e) {
		jack_ringbuffer_read(queue, (char *)&e, sizeof e);
		jack_midi_event_write(buffer, 0, e.bytes, e.size);
	}
	// By the wall clock, as a drum machine keeps time however late the server runs.
	double now = (double)jack_get_time(), tick = tick_microseconds;
	if (tick == 0) next_tick = now;
	for (const unsigned char clock = 0xf8; tick > 0 && next_tick <= now; next_tick += tick) {
		jack_midi_event_write(buffer, 0, &clock, 1);
	}
	return 0;
}

int main(int argc, char **argv) {
	jack_client_t *client = argc == 2 ? jack_client_open(argv[1], JackNoStartServer, NULL) : NULL;
	if (!client) return 1;
	port = jack_port_register(client, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
	queue = jack_ringbuffer_create(1 << 16);
	if (!port || !queue || jack_set_process_callback(client, process, NULL) || jack_activate(client)) return 1;
	for (char line[256]; fgets(line, sizeof line, stdin);) {
		if (strncmp(line, "clock", 5) == 0) {
			tick_microseconds = 60e6 / 24 / atof(line + 5);
			continue;
		}
		struct event e = {0};
		while (e.size < sizeof e.bytes && sscanf(line + 2 * e.size, "%2hhx", &e.bytes[e.size]) == 1) e.size++;
		jack_ringbuffer_write(queue, (const char *)&e, sizeof e);
	}
	return jack_client_close(client);
}
