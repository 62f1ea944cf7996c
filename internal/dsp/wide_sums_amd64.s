// Products and sums of whole vectors, for AVX-512.

#include "textflag.h"
#include "wide_amd64.h"

// func dotWide(a, b *float32, n int) float32
TEXT ·dotWide(SB), NOSPLIT, $0-28
	MOVQ   a+0(FP), SI
	MOVQ   b+8(FP), DI
	MOVQ   n+16(FP), CX
	VPXORD Z0, Z0, Z0
	VPXORD Z1, Z1, Z1

by32:
	CMPQ        CX, $32
	JLE         rest
	VMOVUPS     (SI), Z2
	VMOVUPS     64(SI), Z3
	VFMADD231PS (DI), Z2, Z0
	VFMADD231PS 64(DI), Z3, Z1
	ADDQ        $128, SI
	ADDQ        $128, DI
	SUBQ        $32, CX
	JMP         by32

rest:
	TAIL
	SHRL          $16, AX
	KMOVW         AX, K2
	VMOVUPS.Z     (SI), K1, Z2
	VMOVUPS.Z     64(SI), K2, Z3
	VFMADD231PS   (DI), Z2, K1, Z0
	VFMADD231PS   64(DI), Z3, K2, Z1
	VADDPS        Z1, Z0, Z0
	VEXTRACTF32X8 $1, Z0, Y1
	VADDPS        Y1, Y0, Y0
	VEXTRACTF128  $1, Y0, X1
	VADDPS        X1, X0, X0
	VMOVHLPS      X0, X0, X1
	VADDPS        X1, X0, X0
	VMOVSHDUP     X0, X1
	VADDSS        X1, X0, X0
	VZEROUPPER
	MOVSS         X0, ret+24(FP)
	RET

// func mulWide(dst, a, b *float32, n int)
TEXT ·mulWide(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ n+24(FP), CX
	XORQ BX, BX

by16:
	CMPQ    CX, $16
	JLE     rest
	VMOVUPS (SI)(BX*1), Z16
	VMULPS  (DX)(BX*1), Z16, Z16
	VMOVUPS Z16, (DI)(BX*1)
	ADDQ    $64, BX
	SUBQ    $16, CX
	JMP     by16

rest:
	TAIL
	VMOVUPS.Z (SI)(BX*1), K1, Z16
	VMULPS    (DX)(BX*1), Z16, K1, Z16
	VMOVUPS   Z16, K1, (DI)(BX*1)
	RET

// func slopeWide(x, counting *float32, n int, start, step float32)
TEXT ·slopeWide(SB), NOSPLIT, $0-32
	MOVQ         x+0(FP), DI
	MOVQ         counting+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS start+24(FP), Z17
	VBROADCASTSS step+28(FP), Z18
	KXNORW       K1, K1, K1

loop:
	CMPQ CX, $16
	JGE  whole
	TAIL

whole:
	VMOVUPS.Z   (SI), K1, Z16
	VFMADD213PS Z17, Z18, Z16
	VMULPS      (DI), Z16, K1, Z16
	VMOVUPS     Z16, K1, (DI)
	ADDQ        $64, SI
	ADDQ        $64, DI
	SUBQ        $16, CX
	JGT         loop
	RET

// LAG adds the product and the energy of one lag of y.
#define LAG(OFFSET, PRODUCT, ENERGY) \
	VMOVUPS.Z   OFFSET(DX)(BX*1), K1, Z11; \
	VFMADD231PS Z11, Z10, PRODUCT;         \
	VMULPS      Z11, Z11, Z11;             \
	VFMADD231PS Z11, Z8, ENERGY

// func matchWide(sums *Match, w, x, y *float32, n int)
TEXT ·matchWide(SB), NOSPLIT, $0-40
	MOVQ   w+8(FP), DI
	MOVQ   x+16(FP), SI
	MOVQ   y+24(FP), DX
	MOVQ   n+32(FP), CX
	XORQ   BX, BX
	ZERO4(Z0, Z1, Z2, Z3)
	ZERO4(Z4, Z5, Z6, Z7)
	KXNORW K1, K1, K1

loop:
	CMPQ CX, $16
	JGE  whole
	TAIL

whole:
	VMOVUPS.Z   (DI)(BX*1), K1, Z8
	VMOVUPS.Z   (SI)(BX*1), K1, Z9
	VMULPS      Z8, Z9, Z10
	VFMADD231PS Z9, Z10, Z6
	LAG(0, Z0, Z3)
	LAG(4, Z1, Z4)
	LAG(8, Z2, Z5)
	ADDQ        $64, BX
	SUBQ        $16, CX
	JGT         loop
	SUM8
	MOVQ        sums+0(FP), DI
	VMOVUPS     Y0, (DI)
	VZEROUPPER
	RET
