// Phasors and their harmonics, for AVX2.

#include "textflag.h"
#include "avx2_amd64.h"
#include "phasors_amd64.h"

#define TWICE Y12

// func harmonicsAVX2(sums *[4]complex64, re, im, cos, sin *float32, n int)
TEXT ·harmonicsAVX2(SB), NOSPLIT, $0-48
	MOVQ re+8(FP), DI
	MOVQ im+16(FP), SI
	MOVQ cos+24(FP), DX
	MOVQ sin+32(FP), R8
	MOVQ n+40(FP), CX
	XORQ AX, AX
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)

loop:
	VMOVUPS (DI)(AX*4), Y8
	VMOVUPS (SI)(AX*4), Y9
	VMOVUPS (DX)(AX*4), Y12
	VMOVUPS (R8)(AX*4), Y13
	ROTATE(Y8, Y9, Y12, Y13, Y10, Y11)
	VADDPS  Y12, Y12, Y12
	VADDPS  Y10, Y0, Y0
	VADDPS  Y11, Y1, Y1
	NEXT(Y10, Y11, Y8, Y9, Y2, Y3)
	NEXT(Y8, Y9, Y10, Y11, Y4, Y5)
	NEXT(Y10, Y11, Y8, Y9, Y6, Y7)
	VMOVUPS Y8, (DI)(AX*4)
	VMOVUPS Y9, (SI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	SUM8
	MOVQ    sums+0(FP), DI
	VMOVUPS Y0, (DI)
	VZEROUPPER
	RET

// DOUBLE turns the lanes of Y0 and Y1 that BITS names by the phasor in Y2 and Y3, and squares that.
#define DOUBLE(BITS) \
	ROTATE(Y0, Y1, Y2, Y3, Y4, Y5); \
	VBLENDPS $BITS, Y4, Y0, Y0;     \
	VBLENDPS $BITS, Y5, Y1, Y1;     \
	ROTATE(Y2, Y3, Y2, Y3, Y4, Y5); \
	VMOVAPS  Y4, Y2;                \
	VMOVAPS  Y5, Y3

// func spiralAVX2(re, im *float32, n int, firstRe, firstIm, turnRe, turnIm float32)
TEXT ·spiralAVX2(SB), NOSPLIT, $0-40
	MOVQ         re+0(FP), DI
	MOVQ         im+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS firstRe+24(FP), Y0
	VBROADCASTSS firstIm+28(FP), Y1
	VBROADCASTSS turnRe+32(FP), Y2
	VBROADCASTSS turnIm+36(FP), Y3
	DOUBLE(0xAA)
	DOUBLE(0xCC)
	DOUBLE(0xF0)

by8:
	CMPQ    CX, $8
	JLE     rest
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, (SI)
	ROTATE(Y0, Y1, Y2, Y3, Y4, Y5)
	VMOVAPS Y4, Y0
	VMOVAPS Y5, Y1
	ADDQ    $32, DI
	ADDQ    $32, SI
	SUBQ    $8, CX
	JMP     by8

rest:
	MOVQ         $0x0706050403020100, AX
	VMOVQ        AX, X2
	VPMOVZXBD    X2, Y2
	VMOVD        CX, X3
	VPBROADCASTD X3, Y3
	VPCMPGTD     Y2, Y3, Y3              // the lanes that are left
	VMASKMOVPS   Y0, Y3, (DI)
	VMASKMOVPS   Y1, Y3, (SI)
	VZEROUPPER
	RET

// CLENSHAW takes the coefficient at OFFSET into a recurrence for each of three vectors, in place of the older terms.
#define CLENSHAW(OFFSET, A, B, C, OLDA, OLDB, OLDC) \
	VBROADCASTSS OFFSET(R9)(BX*8), Y15; \
	VSUBPS       OLDA, Y15, OLDA;       \
	VSUBPS       OLDB, Y15, OLDB;       \
	VSUBPS       OLDC, Y15, OLDC;       \
	VFMADD231PS  A, Y12, OLDA;          \
	VFMADD231PS  B, Y13, OLDB;          \
	VFMADD231PS  C, Y14, OLDC

#define TWICE_COS(OFFSET, Y) \
	VMOVUPS OFFSET(SI)(R8*4), Y; \
	VADDPS  Y, Y, Y

#define SERIES(OFFSET, U, OLDU, V) \
	VFMSUB132PS  OFFSET(SI)(R8*4), OLDU, U; \
	VFNMADD231PS OFFSET(DX)(R8*4), V, U;    \
	VMOVUPS      U, OFFSET(DI)(R8*4)

// The last pass may go back over some outputs.
//
// func seriesAVX2(dst, cos, sin *float32, terms *complex64, n, count int)
TEXT ·seriesAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ cos+8(FP), SI
	MOVQ sin+16(FP), DX
	MOVQ terms+24(FP), R9
	MOVQ n+32(FP), CX
	SUBQ $24, CX
	XORQ R8, R8

by24:
	CMPQ    R8, CX
	CMOVQGT CX, R8
	TWICE_COS(0, Y12)
	TWICE_COS(32, Y13)
	TWICE_COS(64, Y14)
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)
	ZERO4(Y8, Y9, Y10, Y11)
	MOVQ    count+40(FP), BX
	TESTQ   $1, BX
	JZ      even
	INCQ    BX               // as if there were one more term, of 0
	JMP     odd

even:
	CLENSHAW(-8, Y0, Y1, Y2, Y3, Y4, Y5)
	CLENSHAW(-4, Y6, Y7, Y8, Y9, Y10, Y11)

odd:
	CLENSHAW(-16, Y3, Y4, Y5, Y0, Y1, Y2)
	CLENSHAW(-12, Y9, Y10, Y11, Y6, Y7, Y8)
	SUBQ $2, BX
	JNZ  even
	SERIES(0, Y0, Y3, Y6)
	SERIES(32, Y1, Y4, Y7)
	SERIES(64, Y2, Y5, Y8)
	CMPQ R8, CX
	LEAQ 24(R8), R8
	JLT  by24
	VZEROUPPER
	RET
