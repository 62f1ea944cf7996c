#include "pages.h"

#include <stdint.h>

#ifdef _WIN32
#include <windows.h>

void *pages_new(size_t bytes) { return VirtualAlloc(NULL, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE); }

void pages_free(void *pages, size_t bytes) {
	if (pages) VirtualFree(pages, 0, MEM_RELEASE);
}
#else
#include <sys/mman.h>

void *pages_new(size_t bytes) {
	void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
	return pages == MAP_FAILED ? NULL : pages;
}

void pages_free(void *pages, size_t bytes) {
	if (pages) munmap(pages, bytes);
}
#endif

enum { SMALLEST_PAGE = 4096 };

void pages_touch(void *pages, size_t bytes) {
	volatile char *byte = pages;
	for (size_t i = 0; i < bytes; i += SMALLEST_PAGE) {
		char kept = byte[i];
		byte[i] = kept;
	}
}

static void read_pages(uintptr_t start, size_t bytes) {
	for (uintptr_t at = start & -(uintptr_t)SMALLEST_PAGE; at < start + bytes; at += SMALLEST_PAGE) (void)*(const volatile char *)at;
}

// Each system's linker has a name for the start of the library.
#if defined _WIN32
extern const IMAGE_DOS_HEADER __ImageBase;

void pages_touch_code(void) {
	const uintptr_t base = (uintptr_t)&__ImageBase;
	read_pages(base, ((const IMAGE_NT_HEADERS *)(base + __ImageBase.e_lfanew))->OptionalHeader.SizeOfImage);
}
#elif defined __APPLE__
extern const char text_start[] __asm__("segment$start$__TEXT"), text_end[] __asm__("segment$end$__TEXT");

void pages_touch_code(void) { read_pages((uintptr_t)text_start, (uintptr_t)text_end - (uintptr_t)text_start); }
#else
#include <link.h>

extern const ElfW(Ehdr) __ehdr_start __attribute__((visibility("hidden")));

void pages_touch_code(void) {
	const uintptr_t base = (uintptr_t)&__ehdr_start;
	const ElfW(Phdr) *segments = (const ElfW(Phdr) *)(base + __ehdr_start.e_phoff);
	for (const ElfW(Phdr) *s = segments; s < segments + __ehdr_start.e_phnum; s++) {
		if (s->p_type == PT_LOAD) read_pages(base + s->p_vaddr, s->p_memsz);
	}
}
#endif
