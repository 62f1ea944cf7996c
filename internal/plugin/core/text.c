// Values as text. The C library's conversions follow the host's locale, so they are not used.

#include <string.h>

#include "values.h"

void copy_text(char *to, size_t size, const char *from) {
	if (size == 0) return;
	while (--size > 0 && *from) *to++ = *from++;
	*to = 0;
}

static void append(char *text, size_t size, const char *more) {
	size_t length = strlen(text);
	copy_text(text + length, size - length, more);
}

void control_format(const Control *c, double value, bool with_unit, char *text, size_t size) {
	if (size == 0) return;
	value = control_clamp(c, value);
	if (c->choices) {
		copy_text(text, size, c->choices[(int)value]);
		return;
	}
	const int decimals = c->max - c->min < 100 ? 2 : 1;
	uint32_t digits = (uint32_t)(__builtin_fabs(value) * (decimals == 2 ? 100 : 10) + 0.5);
	const bool negative = value < 0 && digits > 0;
	char number[16] = {0};
	size_t at = sizeof number - 1;
	for (int place = 0; digits > 0 || place <= decimals; place++, digits /= 10) {
		if (place == decimals) number[--at] = '.';
		number[--at] = (char)('0' + digits % 10);
	}
	if (negative) number[--at] = '-';
	copy_text(text, size, number + at);
	if (with_unit && *c->unit) {
		append(text, size, " ");
		append(text, size, c->unit);
	}
}

static const char *skip_spaces(const char *text) {
	while (*text == ' ' || *text == '\t' || *text == '\r' || *text == '\n') text++;
	return text;
}

static int lower(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }

// is_word tells whether text is the word, but for case and the spaces around it.
static bool is_word(const char *text, const char *word) {
	for (text = skip_spaces(text); *word; text++, word++) {
		if (lower(*text) != lower(*word)) return false;
	}
	return !*skip_spaces(text);
}

// read_number returns what follows the number, or NULL if there is none.
static const char *read_number(const char *text, double *number) {
	double digits = 0, scale = *text == '-' ? -1 : 1;
	bool point = false, any = false;
	if (*text == '-' || *text == '+') text++;
	for (;; text++) {
		if (*text >= '0' && *text <= '9') {
			digits = 10 * digits + (*text - '0');
			if (point) scale *= 10;
			any = true;
		} else if ((*text == '.' || *text == ',') && !point) {
			point = true;
		} else {
			*number = digits / scale;
			return any ? text : NULL;
		}
	}
}

bool control_parse(const Control *c, const char *text, double *value) {
	for (int i = 0; c->choices && i <= c->max; i++) {
		if (is_word(text, c->choices[i])) {
			*value = i;
			return true;
		}
	}
	double number;
	const char *rest = read_number(skip_spaces(text), &number);
	if (!rest) return false;
	if (!c->choices && !*c->unit && is_word(rest, "%")) {
		number /= 100;
	} else if (!is_word(rest, "") && !is_word(rest, c->unit)) {
		return false;
	}
	*value = control_clamp(c, number);
	return true;
}
