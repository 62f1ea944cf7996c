#include "pages.h"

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

void pages_touch(void *pages, size_t bytes) {
	enum { SMALLEST_PAGE = 4096 };
	volatile char *byte = pages;
	for (size_t i = 0; i < bytes; i += SMALLEST_PAGE) {
		char kept = byte[i];
		byte[i] = kept;
	}
}
