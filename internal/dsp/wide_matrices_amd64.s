// Matrices, and the layers of a network, for AVX-512.

#include "textflag.h"
#include "wide_amd64.h"

// ROW3 adds a row of three vectors, times the element of v at OFFSET.
#define ROW3(OFFSET, A, B, C) \
	VBROADCASTSS OFFSET(R10), Z30;    \
	VFMADD231PS  (R9), Z30, K1, A;    \
	VFMADD231PS  64(R9), Z30, K2, B;  \
	VFMADD231PS  128(R9), Z30, K3, C; \
	LEAQ         (R9)(R8*4), R9

// func matVecWide(dst, matrix, v *float32, n, rows, stride int)
TEXT ·matVecWide(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ matrix+8(FP), SI
	MOVQ n+24(FP), CX
	MOVQ stride+40(FP), R8

by48:
	MASK4
	ZERO4(Z16, Z17, Z18, Z19)
	VPXORD Z20, Z20, Z20
	VPXORD Z21, Z21, Z21
	MOVQ   SI, R9
	MOVQ   v+16(FP), R10
	MOVQ   rows+32(FP), BX

pair:
	ROW3(0, Z16, Z17, Z18)
	DECQ BX
	JZ   store
	ROW3(4, Z19, Z20, Z21)
	ADDQ $8, R10
	DECQ BX
	JNZ  pair

store:
	VADDPS  Z19, Z16, Z16
	VADDPS  Z20, Z17, Z17
	VADDPS  Z21, Z18, Z18
	VMOVUPS Z16, K1, (DI)
	VMOVUPS Z17, K2, 64(DI)
	VMOVUPS Z18, K3, 128(DI)
	ADDQ    $192, SI
	ADDQ    $192, DI
	SUBQ    $48, CX
	JGT     by48
	RET

// PAIR adds a vector of two rows, times Z28 and Z29.
#define PAIR(OFFSET, K, EVEN, ODD) \
	VMOVUPS.Z   OFFSET(R9), K, Z30; \
	VFMADD231PS Z30, Z28, EVEN;     \
	VPSLLD      $16, Z30, Z30;      \
	VFMADD231PS Z30, Z29, ODD

#define STORE(OFFSET, K, EVEN, ODD) \
	VADDPS  ODD, EVEN, EVEN;    \
	VMOVUPS EVEN, K, OFFSET(DI)

// func pairsWide(dst *float32, pairs *uint32, v *float32, n, rows int)
TEXT ·pairsWide(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ pairs+8(FP), SI
	MOVQ v+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ rows+32(FP), BX
	MOVQ CX, R8

by48:
	MASK4
	ZERO4(Z16, Z17, Z18, Z19)
	VPXORD Z20, Z20, Z20
	VPXORD Z21, Z21, Z21
	MOVQ   SI, R9
	XORQ   AX, AX

rows:
	VBROADCASTSS (DX)(AX*4), Z28
	VBROADCASTSS 4(DX)(AX*4), Z29
	PAIR(0, K1, Z16, Z19)
	PAIR(64, K2, Z17, Z20)
	PAIR(128, K3, Z18, Z21)
	LEAQ         (R9)(R8*4), R9
	ADDQ         $2, AX
	CMPQ         AX, BX
	JLT          rows
	STORE(0, K1, Z16, Z19)
	STORE(64, K2, Z17, Z20)
	STORE(128, K3, Z18, Z21)
	ADDQ         $192, SI
	ADDQ         $192, DI
	SUBQ         $48, CX
	JGT          by48
	RET

// func offsetWide(dst, x, bias *float32, n int, floor float32)
TEXT ·offsetWide(SB), NOSPLIT, $0-36
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ bias+16(FP), DX
	MOVQ n+24(FP), CX
	XORQ BX, BX

loop:
	VMOVUPS     (SI)(BX*4), Z16
	VADDPS      (DX)(BX*4), Z16, Z16
	VMAXPS.BCST floor+32(FP), Z16, Z16
	VMOVUPS     Z16, (DI)(BX*4)
	ADDQ        $16, BX
	CMPQ        BX, CX
	JLT         loop
	RET

// TANH is tanhGo, with its terms at R12. It uses Z20 to Z22.
#define TANH(Z) \
	VMAXPS.BCST      (R12), Z, Z;       \
	VMINPS.BCST      4(R12), Z, Z;      \
	VMULPS           Z, Z, Z20;         \
	VADDPS.BCST      8(R12), Z20, Z21;  \
	VFMADD213PS.BCST 12(R12), Z20, Z21; \
	VFMADD213PS.BCST 16(R12), Z20, Z21; \
	VMULPS           Z, Z21, Z21;       \
	VBROADCASTSS     20(R12), Z22;      \
	VFMADD213PS.BCST 24(R12), Z20, Z22; \
	VFMADD213PS.BCST 28(R12), Z20, Z22; \
	VFMADD213PS.BCST 16(R12), Z20, Z22; \
	VDIVPS           Z22, Z21, Z

// GATE leaves in Z a gate's opening, from 0 to 1, and stores its tanh.
#define GATE(AT, Z) \
	VMOVUPS     (SI)(AT*4), Z;    \
	VADDPS      (DX)(AT*4), Z, Z; \
	VADDPS      (R8)(AT*4), Z, Z; \
	TANH(Z);                      \
	VMOVUPS     Z, (DI)(AT*4);    \
	VFMADD213PS Z23, Z23, Z

// func gateWide(next, state, gates, sums, bias, fedBack, terms *float32, n int)
TEXT ·gateWide(SB), NOSPLIT, $0-64
	MOVQ         next+0(FP), R9
	MOVQ         state+8(FP), R10
	MOVQ         gates+16(FP), DI
	MOVQ         sums+24(FP), SI
	MOVQ         bias+32(FP), DX
	MOVQ         fedBack+40(FP), R8
	MOVQ         terms+48(FP), R12
	MOVQ         n+56(FP), CX
	MOVL         $0x3F000000, AX
	VPBROADCASTD AX, Z23            // a half
	XORQ         BX, BX

loop:
	GATE(BX, Z16)
	LEAQ        (BX)(CX*1), AX
	GATE(AX, Z17)
	ADDQ        CX, AX
	VMOVUPS     (SI)(AX*4), Z18
	VADDPS      (DX)(AX*4), Z18, Z18
	VFMADD231PS (R8)(AX*4), Z16, Z18
	TANH(Z18)
	VMOVUPS     Z18, (DI)(AX*4)
	VMOVUPS     (R10)(BX*4), Z19
	VSUBPS      Z18, Z19, Z19
	VFMADD231PS Z19, Z17, Z18
	VMOVUPS     Z18, (R9)(BX*4)
	ADDQ        $16, BX
	CMPQ        BX, CX
	JLT         loop
	RET
