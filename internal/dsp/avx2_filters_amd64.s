// Filters and windows, for AVX2.

#include "textflag.h"
#include "avx2_amd64.h"

// func slopeAVX2(x, counting *float32, n int, start, step float32)
TEXT ·slopeAVX2(SB), NOSPLIT, $0-32
	MOVQ         x+0(FP), DI
	MOVQ         counting+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS start+24(FP), Y1
	VBROADCASTSS step+28(FP), Y2

by8:
	CMPQ        CX, $8
	JLT         by1
	SUBQ        $8, CX
	VMOVUPS     (SI)(CX*4), Y0
	VFMADD213PS Y1, Y2, Y0
	VMULPS      (DI)(CX*4), Y0, Y0
	VMOVUPS     Y0, (DI)(CX*4)
	JMP         by8

by1:
	DECQ        CX
	JLT         done
	VMOVSS      (SI)(CX*4), X0
	VFMADD213SS X1, X2, X0
	VMULSS      (DI)(CX*4), X0, X0
	VMOVSS      X0, (DI)(CX*4)
	JMP         by1

done:
	VZEROUPPER
	RET

// A lane takes either the even taps of its output or the odd ones. The last pass may go back over some outputs.
//
// func halveAVX2(dst, x, k *float32, n, taps int)
TEXT ·halveAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ k+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ taps+32(FP), BX
	SUBQ $16, CX
	XORQ R8, R8

by16:
	CMPQ    R8, CX
	CMOVQGT CX, R8
	LEAQ    (SI)(R8*8), R9
	ZERO4(Y0, Y1, Y2, Y3)
	XORQ    AX, AX

pair:
	VBROADCASTSD (DX)(AX*4), Y4
	VFMADD231PS  (R9), Y4, Y0
	VFMADD231PS  32(R9), Y4, Y1
	VFMADD231PS  64(R9), Y4, Y2
	VFMADD231PS  96(R9), Y4, Y3
	ADDQ         $8, R9
	ADDQ         $2, AX
	CMPQ         AX, BX
	JLT          pair
	FOLD1(Y0, Y1)
	FOLD1(Y2, Y3)
	VPERMPD      $0xD8, Y0, Y0
	VPERMPD      $0xD8, Y2, Y2
	VMOVUPS      Y0, (DI)(R8*4)
	VMOVUPS      Y2, 32(DI)(R8*4)
	CMPQ         R8, CX
	LEAQ         16(R8), R8
	JLT          by16
	VZEROUPPER
	RET

// LAG adds the product and the energy of one lag of y.
#define LAG(OFFSET, PRODUCT, ENERGY) \
	VMOVUPS     OFFSET(DX)(AX*4), Y11; \
	VFMADD231PS Y11, Y10, PRODUCT;     \
	VMULPS      Y11, Y11, Y11;         \
	VFMADD231PS Y11, Y8, ENERGY

// func matchAVX2(sums *Match, w, x, y *float32, n int)
TEXT ·matchAVX2(SB), NOSPLIT, $0-40
	MOVQ w+8(FP), DI
	MOVQ x+16(FP), SI
	MOVQ y+24(FP), DX
	MOVQ n+32(FP), CX
	XORQ AX, AX
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)

loop:
	VMOVUPS     (DI)(AX*4), Y8
	VMOVUPS     (SI)(AX*4), Y9
	VMULPS      Y8, Y9, Y10
	VFMADD231PS Y9, Y10, Y6
	LAG(0, Y0, Y3)
	LAG(4, Y1, Y4)
	LAG(8, Y2, Y5)
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         loop
	SUM8
	MOVQ        sums+0(FP), DI
	VMOVUPS     Y0, (DI)
	VZEROUPPER
	RET

// LAST sets every lane of TO to the last of FROM.
#define LAST(FROM, TO) \
	VPERMILPS $0xFF, FROM, TO; \
	VPERM2F128 $0x11, TO, TO, TO

// Each vector is filtered from rest, and the earlier output is added last, so that little waits for it.
//
// func highPassAVX2(x *float32, h *HighPass, n int)
TEXT ·highPassAVX2(SB), NOSPLIT, $0-24
	MOVQ           x+0(FP), DI
	MOVQ           h+8(FP), SI
	MOVQ           n+16(FP), CX
	VMOVUPS        (SI), Y8
	VBROADCASTSS   (SI), Y9
	VBROADCASTSS   4(SI), Y10
	VBROADCASTF128 (SI), Y11
	VBROADCASTSS   28(SI), Y12
	VBROADCASTSS   64(SI), Y0
	VBROADCASTSS   68(SI), Y4

loop:
	VMOVUPS     (DI), Y1
	VPERM2F128  $0x21, Y1, Y0, Y2
	VPALIGNR    $12, Y2, Y1, Y2
	VSUBPS      Y2, Y1, Y2        // the change from the sample before
	VMOVAPS     Y1, Y0
	VPSLLDQ     $4, Y2, Y3
	VFMADD231PS Y3, Y9, Y2
	VPSLLDQ     $8, Y2, Y3
	VFMADD231PS Y3, Y10, Y2       // each half, filtered
	VPERMILPS   $0xFF, Y2, Y3
	VPERM2F128  $0x08, Y3, Y3, Y3
	VFMADD231PS Y3, Y11, Y2       // and the whole
	LAST(Y2, Y3)
	VFMADD231PS Y4, Y8, Y2
	VMOVUPS     Y2, (DI)
	VFMADD213PS Y3, Y12, Y4
	ADDQ        $32, DI
	SUBQ        $8, CX
	JGT         loop
	LAST(Y0, Y0)
	VMOVSS      X0, 64(SI)
	VMOVSS      X4, 68(SI)
	VZEROUPPER
	RET
