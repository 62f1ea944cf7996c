// Matrices, and the layers of a network, for AVX2.

#include "textflag.h"
#include "avx2_amd64.h"

#define FIRST_ROWS \
	MOVQ SI, R9; \
	XORQ AX, AX

#define TWO_ROWS \
	VBROADCASTSS (DX)(AX*4), Y12; \
	VBROADCASTSS 4(DX)(AX*4), Y13

// PAIR adds a vector of two rows, times Y12 and Y13.
#define PAIR(OFFSET, EVEN, ODD) \
	VMOVUPS     OFFSET(R9), Y14; \
	VFMADD231PS Y14, Y12, EVEN;  \
	VPSLLD      $16, Y14, Y14;   \
	VFMADD231PS Y14, Y13, ODD

#define NEXT_ROWS(LABEL) \
	LEAQ (R9)(R8*4), R9; \
	ADDQ $2, AX;         \
	CMPQ AX, BX;         \
	JLT  LABEL

#define STORE(OFFSET, EVEN, ODD) \
	VADDPS  ODD, EVEN, EVEN; \
	VMOVUPS EVEN, OFFSET(DI)

// func pairsAVX2(dst *float32, pairs *uint32, v *float32, n, rows int)
TEXT ·pairsAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ pairs+8(FP), SI
	MOVQ v+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ rows+32(FP), BX
	MOVQ CX, R8

by48:
	CMPQ CX, $48
	JLT  by16
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)
	ZERO4(Y8, Y9, Y10, Y11)
	FIRST_ROWS

rows48:
	TWO_ROWS
	PAIR(0, Y0, Y1)
	PAIR(32, Y2, Y3)
	PAIR(64, Y4, Y5)
	PAIR(96, Y6, Y7)
	PAIR(128, Y8, Y9)
	PAIR(160, Y10, Y11)
	NEXT_ROWS(rows48)
	STORE(0, Y0, Y1)
	STORE(32, Y2, Y3)
	STORE(64, Y4, Y5)
	STORE(96, Y6, Y7)
	STORE(128, Y8, Y9)
	STORE(160, Y10, Y11)
	PASS(48)
	JMP by48

by16:
	TESTQ CX, CX
	JZ    done
	ZERO4(Y0, Y1, Y2, Y3)
	FIRST_ROWS

rows16:
	TWO_ROWS
	PAIR(0, Y0, Y1)
	PAIR(32, Y2, Y3)
	NEXT_ROWS(rows16)
	STORE(0, Y0, Y1)
	STORE(32, Y2, Y3)
	PASS(16)
	JMP by16

done:
	VZEROUPPER
	RET

// func offsetAVX2(dst, x, bias *float32, n int, floor float32)
TEXT ·offsetAVX2(SB), NOSPLIT, $0-36
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         bias+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSS floor+32(FP), Y1
	XORQ         AX, AX

loop:
	VMOVUPS (SI)(AX*4), Y0
	VADDPS  (DX)(AX*4), Y0, Y0
	VMAXPS  Y1, Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// func gateAVX2(next, state, gates, sums, bias, fedBack, terms *float32, n int)
TEXT ·gateAVX2(SB), NOSPLIT, $0-64
	MOVQ         next+0(FP), R9
	MOVQ         state+8(FP), R10
	MOVQ         gates+16(FP), DI
	MOVQ         sums+24(FP), SI
	MOVQ         bias+32(FP), DX
	MOVQ         fedBack+40(FP), R8
	MOVQ         terms+48(FP), AX
	MOVQ         n+56(FP), CX
	TERMS(AX)
	MOVL         $0x3F000000, AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4             // a half
	LEAQ         (CX)(CX*1), R11
	LEAQ         (DI)(CX*4), R12    // the update gates
	XORQ         AX, AX

gates:
	VMOVUPS (SI)(AX*4), Y0
	VADDPS  (DX)(AX*4), Y0, Y0
	VADDPS  (R8)(AX*4), Y0, Y0
	TANH(Y0)
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, R11
	JLT     gates
	XORQ    BX, BX

proposals:
	VMOVUPS     (DI)(BX*4), Y1
	VMOVUPS     (R12)(BX*4), Y2
	VFMADD213PS Y4, Y4, Y1         // the two openings, from 0 to 1
	VFMADD213PS Y4, Y4, Y2
	VMOVUPS     (SI)(AX*4), Y0
	VADDPS      (DX)(AX*4), Y0, Y0
	VFMADD231PS (R8)(AX*4), Y1, Y0
	TANH(Y0)
	VMOVUPS     Y0, (DI)(AX*4)
	VMOVUPS     (R10)(BX*4), Y3
	VSUBPS      Y0, Y3, Y3
	VFMADD231PS Y3, Y2, Y0
	VMOVUPS     Y0, (R9)(BX*4)
	ADDQ        $8, AX
	ADDQ        $8, BX
	CMPQ        BX, CX
	JLT         proposals
	VZEROUPPER
	RET
