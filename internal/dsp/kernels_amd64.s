#include "textflag.h"
#include "avx2_amd64.h"

// func dotVec(a, b *float32, n int) float32
TEXT ·dotVec(SB), NOSPLIT, $0-28
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DI
	MOVQ n+16(FP), CX
	ZERO4(Y0, Y1, Y2, Y3)

by32:
	CMPQ        CX, $32
	JLT         by8
	VMOVUPS     (SI), Y4
	VMOVUPS     32(SI), Y5
	VMOVUPS     64(SI), Y6
	VMOVUPS     96(SI), Y7
	VFMADD231PS (DI), Y4, Y0
	VFMADD231PS 32(DI), Y5, Y1
	VFMADD231PS 64(DI), Y6, Y2
	VFMADD231PS 96(DI), Y7, Y3
	ADDQ        $128, SI
	ADDQ        $128, DI
	SUBQ        $32, CX
	JMP         by32

by8:
	TESTQ       CX, CX
	JZ          done
	VMOVUPS     (SI), Y4
	VFMADD231PS (DI), Y4, Y0
	ADDQ        $32, SI
	ADDQ        $32, DI
	SUBQ        $8, CX
	JMP         by8

done:
	VADDPS Y1, Y0, Y0
	VADDPS Y3, Y2, Y2
	VADDPS Y2, Y0, Y0
	SUM(Y0, X0)
	VZEROUPPER
	MOVSS  X0, ret+24(FP)
	RET

// func dot3Vec(a, b *float32, n int) (first, second, third float32)
TEXT ·dot3Vec(SB), NOSPLIT, $0-36
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DI
	MOVQ n+16(FP), CX
	ZERO4(Y0, Y1, Y2, Y3)
	XORQ AX, AX

loop:
	VMOVUPS     (SI)(AX*4), Y3
	VFMADD231PS (DI)(AX*4), Y3, Y0
	VFMADD231PS 4(DI)(AX*4), Y3, Y1
	VFMADD231PS 8(DI)(AX*4), Y3, Y2
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         loop
	SUM(Y0, X0)
	SUM(Y1, X1)
	SUM(Y2, X2)
	VZEROUPPER
	MOVSS       X0, first+24(FP)
	MOVSS       X1, second+28(FP)
	MOVSS       X2, third+32(FP)
	RET

// func mulVec(dst, a, b *float32, n int)
TEXT ·mulVec(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ n+24(FP), CX
	XORQ AX, AX

loop:
	VMOVUPS (SI)(AX*4), Y0
	VMULPS  (DX)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// TAP4 adds tap AX, broadcast in Y8, to 32 outputs.
#define TAP4(OFFSET, A, B, C, D) \
	VFMADD231PS (OFFSET+0)(R9), Y8, A;  \
	VFMADD231PS (OFFSET+32)(R9), Y8, B; \
	VFMADD231PS (OFFSET+64)(R9), Y8, C; \
	VFMADD231PS (OFFSET+96)(R9), Y8, D

#define STORE4(OFFSET, A, B, C, D) \
	VMOVUPS A, (OFFSET+0)(DI);  \
	VMOVUPS B, (OFFSET+32)(DI); \
	VMOVUPS C, (OFFSET+64)(DI); \
	VMOVUPS D, (OFFSET+96)(DI)

// func correlateVec(dst, x, k *float32, n, taps, stride int)
TEXT ·correlateVec(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ k+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ taps+32(FP), BX
	MOVQ stride+40(FP), R8
	SHLQ $2, R8

by64:
	CMPQ CX, $64
	JLT  by32
	ZERO4(Y0, Y1, Y2, Y3)
	ZERO4(Y4, Y5, Y6, Y7)
	XORQ AX, AX
	MOVQ SI, R9

taps64:
	VBROADCASTSS (DX)(AX*4), Y8
	TAP4(0, Y0, Y1, Y2, Y3)
	TAP4(128, Y4, Y5, Y6, Y7)
	ADDQ         R8, R9
	INCQ         AX
	CMPQ         AX, BX
	JLT          taps64
	STORE4(0, Y0, Y1, Y2, Y3)
	STORE4(128, Y4, Y5, Y6, Y7)
	PASS(64)
	JMP          by64

by32:
	CMPQ CX, $32
	JGE  whole32

	// If three vectors are left, one pass of four that goes back over some outputs is quicker than two passes.
	CMPQ CX, $16
	JLE  by16
	CMPQ n+24(FP), $32
	JLT  by16
	LEAQ -128(SI)(CX*4), SI
	LEAQ -128(DI)(CX*4), DI
	MOVQ $32, CX

whole32:
	ZERO4(Y0, Y1, Y2, Y3)
	XORQ AX, AX
	MOVQ SI, R9

taps32:
	VBROADCASTSS (DX)(AX*4), Y8
	TAP4(0, Y0, Y1, Y2, Y3)
	ADDQ         R8, R9
	INCQ         AX
	CMPQ         AX, BX
	JLT          taps32
	STORE4(0, Y0, Y1, Y2, Y3)
	PASS(32)
	JMP          by32

by16:
	CMPQ   CX, $16
	JLT    by8
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	XORQ   AX, AX
	MOVQ   SI, R9

taps16:
	VBROADCASTSS (DX)(AX*4), Y8
	VFMADD231PS  (R9), Y8, Y0
	VFMADD231PS  32(R9), Y8, Y1
	ADDQ         R8, R9
	INCQ         AX
	CMPQ         AX, BX
	JLT          taps16
	VMOVUPS      Y0, (DI)
	VMOVUPS      Y1, 32(DI)
	PASS(16)

by8:
	TESTQ  CX, CX
	JZ     done
	VXORPS Y0, Y0, Y0
	XORQ   AX, AX
	MOVQ   SI, R9

taps8:
	VBROADCASTSS (DX)(AX*4), Y8
	VFMADD231PS  (R9), Y8, Y0
	ADDQ         R8, R9
	INCQ         AX
	CMPQ         AX, BX
	JLT          taps8
	VMOVUPS      Y0, (DI)
	PASS(8)
	JMP          by8

done:
	VZEROUPPER
	RET

// func turnVec(re, im, cos, sin *float32, n int, addRe, addIm float32) (sumRe, sumIm float32)
TEXT ·turnVec(SB), NOSPLIT, $0-56
	MOVQ         re+0(FP), DI
	MOVQ         im+8(FP), SI
	MOVQ         cos+16(FP), DX
	MOVQ         sin+24(FP), BX
	MOVQ         n+32(FP), CX
	VBROADCASTSS addRe+40(FP), Y8
	VBROADCASTSS addIm+44(FP), Y9
	VXORPS       Y0, Y0, Y0
	VXORPS       Y1, Y1, Y1
	XORQ         AX, AX

loop:
	VADDPS       (DI)(AX*4), Y8, Y2
	VADDPS       (SI)(AX*4), Y9, Y3
	VMOVUPS      (DX)(AX*4), Y4
	VMOVUPS      (BX)(AX*4), Y5
	VMULPS       Y2, Y4, Y6
	VMULPS       Y2, Y5, Y7
	VFNMADD231PS Y3, Y5, Y6
	VFMADD231PS  Y3, Y4, Y7
	VMOVUPS      Y6, (DI)(AX*4)
	VMOVUPS      Y7, (SI)(AX*4)
	VADDPS       Y6, Y0, Y0
	VADDPS       Y7, Y1, Y1
	ADDQ         $8, AX
	CMPQ         AX, CX
	JLT          loop
	SUM(Y0, X0)
	SUM(Y1, X1)
	VZEROUPPER
	MOVSS        X0, sumRe+48(FP)
	MOVSS        X1, sumIm+52(FP)
	RET

// SINC leaves in the lanes of Y the products for the position in R8, and moves that on. Y4 has its place within its row.
#define SINC(Y) \
	MOVL        R8, AX;               \
	SHRL        $25, AX;              \
	SHLL        $7, AX;               \
	MOVQ        R8, BX;               \
	SHRQ        $32, BX;              \
	VMOVUPS     (DX)(AX*1), Y;        \
	VMOVUPS     32(DX)(AX*1), Y5;     \
	VFMADD231PS 64(DX)(AX*1), Y4, Y;  \
	VFMADD231PS 96(DX)(AX*1), Y4, Y5; \
	VMULPS      (SI)(BX*4), Y, Y;     \
	VFMADD231PS 32(SI)(BX*4), Y5, Y;  \
	ADDQ        R9, R8

// func resampleVec(dst, x *float32, table *sincTable, n int, pos, step Position)
TEXT ·resampleVec(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         table+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVQ         pos+32(FP), R8
	MOVQ         step+40(FP), R9
	VMOVD        R8, X8
	VMOVD        R9, X9
	VPBROADCASTD X8, Y8
	VPBROADCASTD X9, Y9
	MOVQ         $0x0302010003020100, AX
	VMOVQ        AX, X7
	VPMOVZXBD    X7, Y7
	VPMULLD      Y9, Y7, Y7
	VPADDD       Y7, Y8, Y8              // four fractions, in each half
	VPSLLD       $2, Y9, Y9
	VPCMPEQD     Y10, Y10, Y10
	VPSRLD       $7, Y10, Y10            // their bits below the row's number

by4:
	VPAND     Y8, Y10, Y6
	VCVTDQ2PS Y6, Y6
	CMPQ      CX, $4
	JLT       by1
	VPERMILPS $0x00, Y6, Y4
	SINC(Y0)
	VPERMILPS $0x55, Y6, Y4
	SINC(Y1)
	VPERMILPS $0xAA, Y6, Y4
	SINC(Y2)
	VPERMILPS $0xFF, Y6, Y4
	SINC(Y3)
	SUM4
	VMOVUPS   X0, (DI)
	VPADDD    Y9, Y8, Y8
	ADDQ      $16, DI
	SUBQ      $4, CX
	JMP       by4

by1:
	DECQ      CX
	JLT       done
	VPERMILPS $0x00, Y6, Y4
	VPSRLDQ   $4, Y6, Y6
	SINC(Y0)
	SUM(Y0, X0)
	VMOVSS    X0, (DI)
	ADDQ      $4, DI
	JMP       by1

done:
	VZEROUPPER
	RET

// func crossfadeVec(a, b, counting *float32, n int, first, step float32)
TEXT ·crossfadeVec(SB), NOSPLIT, $0-40
	MOVQ         a+0(FP), DI
	MOVQ         b+8(FP), SI
	MOVQ         counting+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSS first+32(FP), Y8
	VBROADCASTSS step+36(FP), Y9
	VBROADCASTSS 12(DX), Y10      // 3
	XORQ         AX, AX

loop:
	VADDPS      (DX)(AX*4), Y8, Y0
	VMULPS      Y9, Y0, Y0        // u
	VADDPS      Y0, Y0, Y1
	VSUBPS      Y1, Y10, Y1
	VMULPS      Y0, Y0, Y0
	VMULPS      Y1, Y0, Y0        // the weight
	VMOVUPS     (DI)(AX*4), Y2
	VMOVUPS     (SI)(AX*4), Y3
	VSUBPS      Y2, Y3, Y3
	VFMADD231PS Y3, Y0, Y2
	VMOVUPS     Y2, (DI)(AX*4)
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         loop
	VZEROUPPER
	RET

// func tanhVec(x, terms *float32, n int)
TEXT ·tanhVec(SB), NOSPLIT, $0-24
	MOVQ x+0(FP), DI
	MOVQ terms+8(FP), SI
	MOVQ n+16(FP), CX
	TERMS(SI)
	XORQ AX, AX

loop:
	VMOVUPS (DI)(AX*4), Y0
	TANH(Y0)
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// RING drives eight resonators with the sample in Y12, moves their gains on, and leaves their change in OUT.
#define RING(OFFSET, LAST, BEFORE, GAIN, OUT) \
	VMOVAPS     Y12, Y13;                     \
	VFMADD231PS (OFFSET+64)(SI), BEFORE, Y13; \
	VFMADD231PS (OFFSET+0)(SI), LAST, Y13;    \
	VSUBPS      BEFORE, Y13, OUT;             \
	VMOVAPS     LAST, BEFORE;                 \
	VMOVAPS     Y13, LAST;                    \
	VADDPS      (OFFSET+192)(SI), GAIN, GAIN

// BANK leaves in the lanes of Y what the resonators add to the sample at OFFSET.
#define BANK(OFFSET, Y) \
	VBROADCASTSS OFFSET(DI), Y12; \
	RING(0, Y6, Y8, Y4, Y);       \
	RING(32, Y7, Y9, Y5, Y10);    \
	VMULPS       Y4, Y, Y;        \
	VFMADD231PS  Y5, Y10, Y

// func resonateVec(x, bank *float32, n int)
TEXT ·resonateVec(SB), NOSPLIT, $0-24
	MOVQ    x+0(FP), DI
	MOVQ    bank+8(FP), SI
	MOVQ    n+16(FP), CX
	VMOVUPS 128(SI), Y4
	VMOVUPS 160(SI), Y5
	VMOVUPS 256(SI), Y6
	VMOVUPS 288(SI), Y7
	VMOVUPS 320(SI), Y8
	VMOVUPS 352(SI), Y9

by4:
	CMPQ    CX, $4
	JLT     by1
	BANK(0, Y0)
	BANK(4, Y1)
	BANK(8, Y2)
	BANK(12, Y3)
	SUM4
	VADDPS  (DI), X0, X0
	VMOVUPS X0, (DI)
	ADDQ    $16, DI
	SUBQ    $4, CX
	JMP     by4

by1:
	DECQ   CX
	JLT    done
	BANK(0, Y0)
	SUM(Y0, X0)
	VADDSS X12, X0, X0
	VMOVSS X0, (DI)
	ADDQ   $4, DI
	JMP    by1

done:
	VMOVUPS Y4, 128(SI)
	VMOVUPS Y5, 160(SI)
	VMOVUPS Y6, 256(SI)
	VMOVUPS Y7, 288(SI)
	VMOVUPS Y8, 320(SI)
	VMOVUPS Y9, 352(SI)
	VZEROUPPER
	RET
