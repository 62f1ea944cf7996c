#pragma once

typedef long jmp_buf[64]; // more than either processor needs

__attribute__((returns_twice)) int _setjmp(jmp_buf place);
_Noreturn void _longjmp(jmp_buf place, int value);
