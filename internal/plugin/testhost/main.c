// Testhost loads a plugin, and does what each argument says in turn.
//
//	testhost lv2|vst3|clap LIBRARY [COMMAND...]
//
// A command is one argument, such as "create 0" or "at 4800 2 6.5"; see obey.
// Sound files are raw floats, one channel after another. Answers go out a line each.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

#ifdef _WIN32
#include <windows.h>
static void *open_library(const char *path) { return LoadLibraryA(path); }
void *find_symbol(void *library, const char *name) { return (void *)GetProcAddress(library, name); }
static bool unload(void *library, const char *path) { return FreeLibrary(library) && !GetModuleHandleA(path); }
#else
#include <dlfcn.h>
static void *open_library(const char *path) { return dlopen(path, RTLD_LAZY); }
void *find_symbol(void *library, const char *name) { return dlsym(library, name); }
static bool unload(void *library, const char *path) { return dlclose(library) == 0 && !dlopen(path, RTLD_LAZY | RTLD_NOLOAD); }
#endif

void fail(const char *file, int line, const char *condition) {
	fprintf(stderr, "%s:%d: not so: %s\n", file, line, condition);
	exit(1);
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

size_t stream_read(Stream *s, void *bytes, size_t size) {
	size = least(least(size, 7), s->size - s->read);
	memcpy(bytes, s->bytes + s->read, size);
	s->read += size;
	return size;
}

size_t stream_write(Stream *s, const void *bytes, size_t size) {
	size = least(least(size, 7), sizeof s->bytes - s->size);
	memcpy(s->bytes + s->size, bytes, size);
	s->size += size;
	return size;
}

static size_t read_file(const char *path, void *bytes, size_t room) {
	FILE *file = fopen(path, "rb");
	REQUIRE(file);
	size_t size = fread(bytes, 1, room, file);
	fclose(file);
	return size;
}

static void write_file(const char *path, const void *bytes, size_t size) {
	FILE *file = fopen(path, "wb");
	REQUIRE(file);
	REQUIRE(fwrite(bytes, 1, size, file) == size);
	fclose(file);
}

enum { MAX_SAMPLES = 1 << 24 };

// How the next sound is played. Its changes count frames from its start.
static Block plan;
static bool uneven, in_place;
static uint32_t block_frames = 256;

static void play(Host *h, const char *path) {
	static const uint32_t sizes[] = {0, 1, 333, 64, 5000, 17, MAX_BLOCK};
	const size_t bytes = h->sound.count * sizeof(float), frames = h->sound.count / h->guest->channels;
	float *out = calloc(1, bytes + 1);
	REQUIRE(out);
	const float *in = in_place ? memcpy(out, h->sound.samples, bytes) : h->sound.samples;
	uint32_t next = 0;
	for (size_t at = 0, i = 0; at < frames; i++) {
		Block b = {.frames = least(uneven ? sizes[i % (sizeof sizes / sizeof *sizes)] : block_frames, frames - at), .tempo = plan.tempo};
		for (uint32_t c = 0; c < h->guest->channels; c++) b.in[c] = (float *)in + c * frames + at, b.out[c] = out + c * frames + at;
		for (; next < plan.change_count && plan.changes[next].frame < at + b.frames; next++) {
			b.changes[b.change_count] = plan.changes[next];
			b.changes[b.change_count++].frame -= at;
		}
		h->format->process(h->guest, &b);
		at += b.frames;
	}
	write_file(path, out, bytes);
	free(out);
	plan.change_count = 0;
}

static void deactivate(Host *h) {
	if (h->sample_rate > 0) h->format->deactivate(h->guest);
	h->sample_rate = 0;
}

static void destroy(Host *h) {
	deactivate(h);
	if (h->guest) h->format->destroy(h->guest);
	h->guest = NULL;
}

// after returns what follows a verb, or NULL if the command has another.
static const char *after(const char *command, const char *verb) {
	size_t n = strlen(verb);
	return strncmp(command, verb, n) == 0 && (!command[n] || command[n] == ' ') ? command + n + !!command[n] : NULL;
}

static void obey(Host *h, const char *command) {
	const Format *f = h->format;
	const char *rest;
	unsigned id, n;
	double value;
	char text[TEXT_SIZE] = "";
	Stream stream = {0};
	if (sscanf(command, "create %u", &n) == 1) {
		destroy(h);
		REQUIRE(n < KIND_COUNT);
		h->guest = f->create(h->library, &kinds[n]);
	} else if (sscanf(command, "channels %u", &n) == 1) {
		h->guest->channels = n;
	} else if (sscanf(command, "activate %lf", &value) == 1) {
		deactivate(h);
		if (f->activate(h->guest, value)) h->sample_rate = value; else puts("refused");
	} else if ((rest = after(command, "sound"))) {
		h->sound.count = read_file(rest, h->sound.samples, MAX_SAMPLES * sizeof(float)) / sizeof(float);
	} else if (sscanf(command, "at %u %u %lf", &n, &id, &value) == 3) {
		REQUIRE(plan.change_count < MAX_CHANGES);
		plan.changes[plan.change_count++] = (Change){n, id, value};
	} else if (sscanf(command, "tempo %lf", &value) == 1) {
		plan.tempo = value;
	} else if (sscanf(command, "blocks %u", &n) == 1) {
		block_frames = n, uneven = false;
	} else if (after(command, "uneven")) {
		uneven = true;
	} else if (after(command, "in-place")) {
		in_place = true;
	} else if ((rest = after(command, "play"))) {
		play(h, rest);
	} else if (after(command, "reset")) {
		f->reset(h->guest);
	} else if (after(command, "latency")) {
		printf("%u\n", f->latency(h->guest));
	} else if (sscanf(command, "get %u", &id) == 1) {
		printf("%g\n", f->get(h->guest, id));
	} else if (sscanf(command, "reported %u", &id) == 1) {
		printf("%g\n", h->guest->reported[id]);
	} else if (after(command, "notices")) {
		printf("%d\n", h->guest->notices);
	} else if (sscanf(command, "set %u %lf", &id, &value) == 2) {
		f->set(h->guest, id, value);
	} else if ((rest = after(command, "save"))) {
		REQUIRE(f->save(h->guest, &stream));
		write_file(rest, stream.bytes, stream.size);
	} else if ((rest = after(command, "load"))) {
		stream.size = read_file(rest, stream.bytes, sizeof stream.bytes);
		if (!f->load(h->guest, &stream)) puts("refused");
	} else if (after(command, "list")) {
		f->list(h->guest);
	} else if (sscanf(command, "text %u %lf", &id, &value) == 2) {
		puts(f->to_text(h->guest, id, value, text) ? text : "refused");
	} else if (sscanf(command, "parse %u %127[^\n]", &id, text) == 2) {
		if (f->from_text(h->guest, id, text, &value)) printf("%g\n", value); else puts("refused");
	} else if (after(command, "stress")) {
		stress(h);
#ifdef __linux__
	} else if (after(command, "compare-process")) {
		compare_process(h);
	} else if (after(command, "crowd")) {
		crowd(h);
	} else if (after(command, "fork")) {
		play_in_child(h);
	} else if (after(command, "speed")) {
		measure_speed(h);
#endif
	} else {
		fail(__FILE__, __LINE__, command);
	}
}

int main(int count, char **args) {
	REQUIRE(count >= 3);
#ifdef __linux__
	note_process();
#endif
	Host h = {
	    .format = strcmp(args[1], "lv2") == 0 ? &lv2_format : strcmp(args[1], "vst3") == 0 ? &vst3_format : &clap_format,
	    .library = open_library(args[2]),
	    .sound.samples = malloc(MAX_SAMPLES * sizeof(float)),
	};
	REQUIRE(h.library && h.sound.samples);
	h.format->enter(h.library);
	for (int i = 3; i < count; i++) obey(&h, args[i]);
	destroy(&h);
	h.format->leave(h.library);
	REQUIRE(unload(h.library, args[2]));
	free(h.sound.samples);
	return 0;
}
