// Filters, for AVX-512.

#include "textflag.h"
#include "wide_amd64.h"

// These serve five vectors of outputs, in Z16 to Z20.
#define MASK5 \
	MASK4;       \
	MASK(64, K5)

#define LOAD5 \
	VMOVUPS.Z (R9), K1, Z24;    \
	VMOVUPS.Z 64(R9), K2, Z25;  \
	VMOVUPS.Z 128(R9), K3, Z26; \
	VMOVUPS.Z 192(R9), K4, Z27; \
	VMOVUPS.Z 256(R9), K5, Z28

#define TAP5(BROADCAST, TAP) \
	BROADCAST   TAP, Z21;      \
	VFMADD231PS Z24, Z21, Z16; \
	VFMADD231PS Z25, Z21, Z17; \
	VFMADD231PS Z26, Z21, Z18; \
	VFMADD231PS Z27, Z21, Z19; \
	VFMADD231PS Z28, Z21, Z20

// FILTER5 sums the BX taps at DX over the samples at SI, and leaves the masks of CX lanes. A step takes
// WIDTH taps. Unaligned loads are slow, so every second step shifts the samples of the one before.
#define FILTER5(BROADCAST, WIDTH) \
	ZERO4(Z16, Z17, Z18, Z19);            \
	VPXORD    Z20, Z20, Z20;              \
	MASK(64, K6);                         \
	ADDQ      $WIDTH, CX;                 \
	MASK5;                                \
	SUBQ      $WIDTH, CX;                 \
	MOVQ      SI, R9;                     \
	MOVQ      DX, R10;                    \
	LEAQ      (-2*WIDTH)(BX), R8;         \
	TESTQ     R8, R8;                     \
	JLT       last;                       \
	pair:                                 \
	LOAD5;                                \
	TAP5(BROADCAST, (R10));               \
	VALIGND   $WIDTH, Z24, Z25, Z24;      \
	VALIGND   $WIDTH, Z25, Z26, Z25;      \
	VALIGND   $WIDTH, Z26, Z27, Z26;      \
	VALIGND   $WIDTH, Z27, Z28, Z27;      \
	VMOVUPS.Z (256+4*WIDTH)(R9), K6, Z28; \
	TAP5(BROADCAST, (4*WIDTH)(R10));      \
	ADDQ      $(8*WIDTH), R9;             \
	ADDQ      $(8*WIDTH), R10;            \
	SUBQ      $(2*WIDTH), R8;             \
	JGE       pair;                       \
	last:                                 \
	MASK5;                                \
	TESTQ     $WIDTH, BX;                 \
	JZ        done;                       \
	LOAD5;                                \
	TAP5(BROADCAST, (R10));               \
	done:                                 \
	NOP

// func correlateWide(dst, x, k *float32, n, taps int)
TEXT ·correlateWide(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ k+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ taps+32(FP), BX

by80:
	FILTER5(VBROADCASTSS, 1)
	VMOVUPS Z16, K1, (DI)
	VMOVUPS Z17, K2, 64(DI)
	VMOVUPS Z18, K3, 128(DI)
	VMOVUPS Z19, K4, 192(DI)
	VMOVUPS Z20, K5, 256(DI)
	ADDQ    $320, SI
	ADDQ    $320, DI
	SUBQ    $80, CX
	JGT     by80
	RET

// HALVE adds the neighbouring lanes of Z, and stores them at OFFSET if they lie within K. It uses K6.
#define HALVE(Z, Y, K, OFFSET) \
	VMOVSHDUP Z, Z21;           \
	VADDPS    Z21, Z, Z;        \
	VPMOVQD   Z, Y;             \
	KMOVW     K, AX;            \
	PEXTL     R12, AX, AX;      \
	KMOVW     AX, K6;           \
	VMOVUPS   Y, K6, OFFSET(DI)

// A lane takes either the even taps of its output or the odd ones.
//
// func halveWide(dst, x, k *float32, n, taps int)
TEXT ·halveWide(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ k+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ taps+32(FP), BX
	MOVL $0x5555, R12
	ADDQ CX, CX

by40:
	FILTER5(VBROADCASTSD, 2)
	HALVE(Z16, Y16, K1, 0)
	HALVE(Z17, Y17, K2, 32)
	HALVE(Z18, Y18, K3, 64)
	HALVE(Z19, Y19, K4, 96)
	HALVE(Z20, Y20, K5, 128)
	ADDQ $320, SI
	ADDQ $160, DI
	SUBQ $80, CX
	JGT  by40
	RET

// HOLD loads tap J's even terms. Loads are what the loop waits for, and there are registers for half of the terms.
#define HOLD(J, FIRST, THIRD) \
	VBROADCASTSS (16*J)(DX), FIRST;  \
	VBROADCASTSS (16*J+8)(DX), THIRD

// MIRROR adds tap J and its mirror image to the sums for each power of the fraction, in Z16 to Z19.
// It leaves the two samples' sum in Z20, and their difference in Z21.
#define MIRROR(J, FIRST, THIRD) \
	VMOVUPS.Z        (4*J)(SI)(BX*4), K2, Z22;    \
	VMOVUPS.Z        (60-4*J)(SI)(BX*4), K2, Z23; \
	VADDPS           Z23, Z22, Z20;               \
	VSUBPS           Z23, Z22, Z21;               \
	VFMADD231PS      FIRST, Z20, Z16;             \
	VFMADD231PS.BCST (16*J+4)(DX), Z21, Z17;      \
	VFMADD231PS      THIRD, Z20, Z18;             \
	VFMADD231PS.BCST (16*J+12)(DX), Z21, Z19

#define EACH_TAP(DO) \
	DO(0, Z0, Z1);   \
	DO(1, Z2, Z3);   \
	DO(2, Z4, Z5);   \
	DO(3, Z6, Z7);   \
	DO(4, Z8, Z9);   \
	DO(5, Z10, Z11); \
	DO(6, Z12, Z13); \
	DO(7, Z14, Z15)

#define HORNER(SUM) \
	VPERMPS     SUM, Z26, SUM; \
	VFMADD213PS SUM, Z25, Z19

// The sums are formed at sixteen whole positions, and each of a run of outputs picks its own from those.
//
// func resampleWide(dst, x *float32, terms *sincTerms, counting *float32, n, run int, pos, step Position)
TEXT ·resampleWide(SB), NOSPLIT, $0-64
	MOVQ           dst+0(FP), DI
	MOVQ           x+8(FP), SI
	MOVQ           terms+16(FP), DX
	MOVQ           counting+24(FP), AX
	MOVQ           n+32(FP), R10
	MOVQ           run+40(FP), CX
	MOVQ           pos+48(FP), R8
	MOVQ           step+56(FP), R9
	VCVTPS2DQ      (AX), Z27
	VPBROADCASTD   R9, Z28
	VPMULLD        Z28, Z27, Z27       // each lane's way from the first: its fraction exactly,
	MOVL           $0x2F800000, BX
	VPBROADCASTD   BX, Z29             // the size of a Position's unit
	VCVTQQ2PS.BCST step+56(FP), Y28
	VBROADCASTSS   X28, Z28
	VMULPS         Z29, Z28, Z28
	VMULPS         (AX), Z28, Z28      // and all of it roughly
	MOVL           $0x3F000000, BX
	VPBROADCASTD   BX, Z30             // a half
	VMULPS         Z30, Z30, Z31
	EACH_TAP(HOLD)
	MOVL           $-1, R12

loop:
	CMPQ    R10, CX
	CMOVQLT R10, CX
	BZHIL   CX, R12, AX
	KMOVW   AX, K1      // the outputs
	MOVL    R8, AX
	LEAQ    -1(CX), R11
	IMULQ   R9, R11
	ADDQ    R11, AX
	SHRQ    $32, AX
	INCL    AX
	BZHIL   AX, R12, AX
	KMOVW   AX, K2      // the whole positions that they lie at
	MOVQ    R8, BX
	SHRQ    $32, BX
	ZERO4(Z16, Z17, Z18, Z19)
	EACH_TAP(MIRROR)

	MOVL         R8, AX
	BTCL         $31, AX
	VPBROADCASTD AX, Z25
	VPADDD       Z27, Z25, Z25
	VCVTDQ2PS    Z25, Z25
	VMULPS       Z29, Z25, Z25  // the fractions, less a half
	VBROADCASTSS X25, Z26
	VADDPS       Z28, Z26, Z26
	VSUBPS       Z25, Z26, Z26
	VCVTPS2DQ    Z26, Z26       // the whole parts
	VPERMPS      Z19, Z26, Z19
	HORNER(Z18)
	HORNER(Z17)
	HORNER(Z16)
	VPERMPS      Z20, Z26, Z20
	VPERMPS      Z21, Z26, Z21
	VMULPS       Z30, Z20, Z20
	VFNMADD231PS Z25, Z21, Z20  // the straight line,
	VFNMADD213PS Z31, Z25, Z25
	VFMADD231PS  Z25, Z19, Z20  // and the curve
	VMOVUPS      Z20, K1, (DI)
	LEAQ         (DI)(CX*4), DI
	ADDQ         R11, R8
	ADDQ         R9, R8
	SUBQ         CX, R10
	JGT          loop
	VZEROUPPER
	RET

// EIGHT does STEP for up to eight of the CX samples that are left, each into one of Z0 to Z7, and sums those.
// K1 has the lanes that count. A sample's sum is the same in any lane.
#define EIGHT(STEP) \
	MASK(0, K1);  \
	STEP(0, Z0);  \
	DECQ CX;      \
	JZ   sum;     \
	STEP(4, Z1);  \
	DECQ CX;      \
	JZ   sum;     \
	STEP(8, Z2);  \
	DECQ CX;      \
	JZ   sum;     \
	STEP(12, Z3); \
	DECQ CX;      \
	JZ   sum;     \
	STEP(16, Z4); \
	DECQ CX;      \
	JZ   sum;     \
	STEP(20, Z5); \
	DECQ CX;      \
	JZ   sum;     \
	STEP(24, Z6); \
	DECQ CX;      \
	JZ   sum;     \
	STEP(28, Z7); \
	DECQ CX;      \
	sum:          \
	SUM8

#define RING(OFFSET, Z) \
	VMOVAPS          Z13, Z16;            \
	VFMADD213PS.BCST OFFSET(DI), Z9, Z16; \
	VFMADD231PS      Z8, Z12, Z16;        \
	VSUBPS           Z13, Z16, Z;         \
	VMOVAPS          Z12, Z13;            \
	VMOVAPS          Z16, Z12;            \
	VADDPS           Z11, Z10, Z10;       \
	VMULPS           Z10, Z, Z

// func resonateWide(x *float32, bank *Bank, n int)
TEXT ·resonateWide(SB), NOSPLIT, $0-24
	MOVQ    x+0(FP), DI
	MOVQ    bank+8(FP), SI
	MOVQ    n+16(FP), CX
	VMOVUPS (SI), Z8
	VMOVUPS 64(SI), Z9
	VMOVUPS 128(SI), Z10
	VMOVUPS 192(SI), Z11
	VMOVUPS 256(SI), Z12
	VMOVUPS 320(SI), Z13
	ZERO4(Z0, Z1, Z2, Z3)
	ZERO4(Z4, Z5, Z6, Z7)

loop:
	EIGHT(RING)
	VADDPS  (DI), Y0, K1, Y0
	VMOVUPS Y0, K1, (DI)
	ADDQ    $32, DI
	TESTQ   CX, CX
	JNZ     loop
	VMOVUPS Z10, 128(SI)
	VMOVUPS Z12, 256(SI)
	VMOVUPS Z13, 320(SI)
	VZEROUPPER
	RET

// LEAK adds to each lane of Z2 the lane SHIFT before it, times the pole to that power.
#define LEAK(SHIFT, POWER) \
	VALIGND     $(16-SHIFT), Z7, Z2, Z3; \
	VFMADD231PS Z3, POWER, Z2

// func highPassWide(x *float32, h *HighPass, n int)
TEXT ·highPassWide(SB), NOSPLIT, $0-24
	MOVQ         x+0(FP), DI
	MOVQ         h+8(FP), SI
	MOVQ         n+16(FP), CX
	VMOVUPS      (SI), Z8
	VBROADCASTSS (SI), Z9
	VBROADCASTSS 4(SI), Z10
	VBROADCASTSS 12(SI), Z11
	VBROADCASTSS 28(SI), Z12
	VBROADCASTSS 64(SI), Z0
	VBROADCASTSS 68(SI), Z4
	MOVL         $15, AX
	VPBROADCASTD AX, Z5
	VPXORD       Z7, Z7, Z7

loop:
	VMOVUPS     (DI), Z1
	VALIGND     $15, Z0, Z1, Z2
	VSUBPS      Z2, Z1, Z2
	VMOVAPS     Z1, Z0
	LEAK(1, Z9)
	LEAK(2, Z10)
	LEAK(4, Z11)
	LEAK(8, Z12)
	VFMADD231PS Z4, Z8, Z2
	VMOVUPS     Z2, (DI)
	VPERMPS     Z2, Z5, Z4
	ADDQ        $64, DI
	SUBQ        $16, CX
	JGT         loop
	VPERMPS     Z0, Z5, Z0
	VMOVSS      X0, 64(SI)
	VMOVSS      X4, 68(SI)
	VZEROUPPER
	RET
