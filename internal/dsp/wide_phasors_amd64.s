// Phasors and their harmonics, for AVX-512.

#include "textflag.h"
#include "wide_amd64.h"
#include "phasors_amd64.h"

#define TWICE Z20

// func harmonicsWide(sums *[12]complex64, re, im, cos, sin *float32, n int)
TEXT ·harmonicsWide(SB), NOSPLIT, $0-48
	MOVQ   re+8(FP), DI
	MOVQ   im+16(FP), SI
	MOVQ   cos+24(FP), DX
	MOVQ   sin+32(FP), R8
	MOVQ   n+40(FP), CX
	XORQ   BX, BX
	ZERO4(Z0, Z1, Z2, Z3)
	ZERO4(Z4, Z5, Z6, Z7)
	ZERO4(Z8, Z9, Z10, Z11)
	ZERO4(Z12, Z13, Z14, Z15)
	ZERO4(Z22, Z23, Z24, Z25)
	ZERO4(Z26, Z27, Z28, Z29)
	KXNORW K1, K1, K1

loop:
	CMPQ CX, $16
	JGE  whole
	TAIL

whole:
	VMOVUPS.Z (DI)(BX*1), K1, Z16
	VMOVUPS.Z (SI)(BX*1), K1, Z17
	VMOVUPS.Z (DX)(BX*1), K1, Z20
	VMOVUPS.Z (R8)(BX*1), K1, Z21
	ROTATE(Z16, Z17, Z20, Z21, Z18, Z19)
	VADDPS    Z20, Z20, Z20
	VADDPS    Z18, Z0, Z0
	VADDPS    Z19, Z1, Z1
	NEXT(Z18, Z19, Z16, Z17, Z2, Z3)
	NEXT(Z16, Z17, Z18, Z19, Z4, Z5)
	NEXT(Z18, Z19, Z16, Z17, Z6, Z7)
	NEXT(Z16, Z17, Z18, Z19, Z8, Z9)
	NEXT(Z18, Z19, Z16, Z17, Z10, Z11)
	NEXT(Z16, Z17, Z18, Z19, Z12, Z13)
	NEXT(Z18, Z19, Z16, Z17, Z14, Z15)
	NEXT(Z16, Z17, Z18, Z19, Z22, Z23)
	NEXT(Z18, Z19, Z16, Z17, Z24, Z25)
	NEXT(Z16, Z17, Z18, Z19, Z26, Z27)
	NEXT(Z18, Z19, Z16, Z17, Z28, Z29)
	VMOVUPS   Z16, K1, (DI)(BX*1)
	VMOVUPS   Z17, K1, (SI)(BX*1)
	ADDQ      $64, BX
	SUBQ      $16, CX
	JGT       loop
	FOLD8(Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7)
	FOLD8(Z8, Z9, Z10, Z11, Z12, Z13, Z14, Z15)
	FOLD4(Z0, Z8)
	MOVQ      sums+0(FP), DI
	VMOVUPS   Z0, (DI)
	FOLD8(Z22, Z23, Z24, Z25, Z26, Z27, Z28, Z29)
	FOLD4(Z22, Z22)
	VMOVUPS   Y22, 64(DI)
	VZEROUPPER
	RET

// DOUBLE turns the lanes of Z0 and Z1 that BITS names by the phasor in Z2 and Z3, and squares that.
#define DOUBLE(BITS) \
	MOVL    $BITS, AX;              \
	KMOVW   AX, K1;                 \
	ROTATE(Z0, Z1, Z2, Z3, Z4, Z5); \
	VMOVAPS Z4, K1, Z0;             \
	VMOVAPS Z5, K1, Z1;             \
	ROTATE(Z2, Z3, Z2, Z3, Z4, Z5); \
	VMOVAPS Z4, Z2;                 \
	VMOVAPS Z5, Z3

// func spiralWide(re, im *float32, n int, firstRe, firstIm, turnRe, turnIm float32)
TEXT ·spiralWide(SB), NOSPLIT, $0-40
	MOVQ         re+0(FP), DI
	MOVQ         im+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS firstRe+24(FP), Z0
	VBROADCASTSS firstIm+28(FP), Z1
	VBROADCASTSS turnRe+32(FP), Z2
	VBROADCASTSS turnIm+36(FP), Z3
	DOUBLE(0xAAAA)
	DOUBLE(0xCCCC)
	DOUBLE(0xF0F0)
	DOUBLE(0xFF00)

by16:
	CMPQ    CX, $16
	JLE     rest
	VMOVUPS Z0, (DI)
	VMOVUPS Z1, (SI)
	ROTATE(Z0, Z1, Z2, Z3, Z4, Z5)
	VMOVAPS Z4, Z0
	VMOVAPS Z5, Z1
	ADDQ    $64, DI
	ADDQ    $64, SI
	SUBQ    $16, CX
	JMP     by16

rest:
	TAIL
	VMOVUPS Z0, K1, (DI)
	VMOVUPS Z1, K1, (SI)
	VZEROUPPER
	RET

// CLENSHAW takes the coefficient at OFFSET into a recurrence for each of two vectors, in place of the older terms.
#define CLENSHAW(OFFSET, A, OLDA, B, OLDB) \
	VBROADCASTSS OFFSET(R9)(BX*8), Z14; \
	VSUBPS       OLDA, Z14, Z15;        \
	VMOVAPS      A, OLDA;               \
	VFMADD213PS  Z15, Z10, A;           \
	VSUBPS       OLDB, Z14, Z15;        \
	VMOVAPS      B, OLDB;               \
	VFMADD213PS  Z15, Z11, B

#define SERIES(OFFSET, K, COS, U, OLDU, V) \
	VFMSUB132PS  COS, OLDU, U;        \
	VFNMADD231PS OFFSET(DX), V, K, U; \
	VMOVUPS      U, K, OFFSET(DI)

// func seriesWide(dst, cos, sin *float32, terms *complex64, n, count int)
TEXT ·seriesWide(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ cos+8(FP), SI
	MOVQ sin+16(FP), DX
	MOVQ terms+24(FP), R9
	MOVQ n+32(FP), CX

by32:
	MASK(0, K1)
	MASK(16, K2)
	VMOVUPS.Z (SI), K1, Z8
	VMOVUPS.Z 64(SI), K2, Z9
	VADDPS    Z8, Z8, Z10
	VADDPS    Z9, Z9, Z11
	ZERO4(Z0, Z1, Z2, Z3)
	ZERO4(Z4, Z5, Z6, Z7)
	MOVQ      count+40(FP), BX

term:
	CLENSHAW(-8, Z0, Z1, Z2, Z3)
	CLENSHAW(-4, Z4, Z5, Z6, Z7)
	DECQ BX
	JNZ  term
	SERIES(0, K1, Z8, Z0, Z1, Z4)
	SERIES(64, K2, Z9, Z2, Z3, Z6)
	ADDQ $128, DI
	ADDQ $128, SI
	ADDQ $128, DX
	SUBQ $32, CX
	JGT  by32
	VZEROUPPER
	RET
