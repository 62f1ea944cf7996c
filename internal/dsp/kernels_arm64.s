#include "textflag.h"

// Go's assembler lacks these, on four floats. Operands are register numbers, the result last.
#define FADD4(m, n, d) WORD $(0x4E20D400 | (m)<<16 | (n)<<5 | (d))
#define FSUB4(m, n, d) WORD $(0x4EA0D400 | (m)<<16 | (n)<<5 | (d))
#define FMUL4(m, n, d) WORD $(0x6E20DC00 | (m)<<16 | (n)<<5 | (d))
#define FDIV4(m, n, d) WORD $(0x6E20FC00 | (m)<<16 | (n)<<5 | (d))
#define FMAX4(m, n, d) WORD $(0x4E20F400 | (m)<<16 | (n)<<5 | (d))
#define FMIN4(m, n, d) WORD $(0x4EA0F400 | (m)<<16 | (n)<<5 | (d))
#define FADDP4(m, n, d) WORD $(0x6E20D400 | (m)<<16 | (n)<<5 | (d))

// SUM adds the four lanes of a register into its lowest.
#define SUM(r) FADDP4(r, r, r); FADDP4(r, r, r)

#define ZERO(V) VEOR V.B16, V.B16, V.B16

// func dotVec(a, b *float32, n int) float32
TEXT ·dotVec(SB), NOSPLIT, $0-28
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD n+16(FP), R2
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)

by16:
	CMP    $16, R2
	BLT    by8
	VLD1.P 64(R0), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1.P 64(R1), [V8.S4, V9.S4, V10.S4, V11.S4]
	VFMLA  V4.S4, V8.S4, V0.S4
	VFMLA  V5.S4, V9.S4, V1.S4
	VFMLA  V6.S4, V10.S4, V2.S4
	VFMLA  V7.S4, V11.S4, V3.S4
	SUB    $16, R2
	B      by16

by8:
	CBZ   R2, done
	VLD1  (R0), [V4.S4, V5.S4]
	VLD1  (R1), [V8.S4, V9.S4]
	VFMLA V4.S4, V8.S4, V0.S4
	VFMLA V5.S4, V9.S4, V1.S4

done:
	FADD4(1, 0, 0)
	FADD4(3, 2, 2)
	FADD4(2, 0, 0)
	SUM(0)
	FMOVS F0, ret+24(FP)
	RET

// func dot3Vec(a, b *float32, n int) (first, second, third float32)
TEXT ·dot3Vec(SB), NOSPLIT, $0-36
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD n+16(FP), R4
	ADD  $4, R1, R2
	ADD  $8, R1, R3
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)

loop:
	VLD1.P 16(R0), [V3.S4]
	VLD1.P 16(R1), [V4.S4]
	VLD1.P 16(R2), [V5.S4]
	VLD1.P 16(R3), [V6.S4]
	VFMLA  V3.S4, V4.S4, V0.S4
	VFMLA  V3.S4, V5.S4, V1.S4
	VFMLA  V3.S4, V6.S4, V2.S4
	SUBS   $4, R4
	BGT    loop
	SUM(0)
	SUM(1)
	SUM(2)
	FMOVS  F0, first+24(FP)
	FMOVS  F1, second+28(FP)
	FMOVS  F2, third+32(FP)
	RET

// func mulVec(dst, a, b *float32, n int)
TEXT ·mulVec(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD n+24(FP), R3

loop:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	VLD1.P 32(R2), [V2.S4, V3.S4]
	FMUL4(2, 0, 0)
	FMUL4(3, 1, 1)
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R3
	BGT    loop
	RET

// func correlateVec(dst, x, k *float32, n, taps, stride int)
TEXT ·correlateVec(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R1
	MOVD k+16(FP), R2
	MOVD n+24(FP), R3
	MOVD taps+32(FP), R4
	MOVD stride+40(FP), R9

by32:
	CMP  $32, R3
	BLT  by8
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)
	ZERO(V4)
	ZERO(V5)
	ZERO(V6)
	ZERO(V7)
	MOVD R1, R5
	MOVD R2, R6
	MOVD R4, R7

taps32:
	VLD1R.P 4(R6), [V8.S4]
	ADD     $64, R5, R8
	VLD1    (R5), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1    (R8), [V20.S4, V21.S4, V22.S4, V23.S4]
	VFMLA   V8.S4, V16.S4, V0.S4
	VFMLA   V8.S4, V17.S4, V1.S4
	VFMLA   V8.S4, V18.S4, V2.S4
	VFMLA   V8.S4, V19.S4, V3.S4
	VFMLA   V8.S4, V20.S4, V4.S4
	VFMLA   V8.S4, V21.S4, V5.S4
	VFMLA   V8.S4, V22.S4, V6.S4
	VFMLA   V8.S4, V23.S4, V7.S4
	ADD     R9<<2, R5
	SUBS    $1, R7
	BGT     taps32
	VST1.P  [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)
	VST1.P  [V4.S4, V5.S4, V6.S4, V7.S4], 64(R0)
	ADD     $128, R1
	SUB     $32, R3
	B       by32

by8:
	CBZ  R3, done
	ZERO(V0)
	ZERO(V1)
	MOVD R1, R5
	MOVD R2, R6
	MOVD R4, R7

taps8:
	VLD1R.P 4(R6), [V8.S4]
	VLD1    (R5), [V16.S4, V17.S4]
	VFMLA   V8.S4, V16.S4, V0.S4
	VFMLA   V8.S4, V17.S4, V1.S4
	ADD     R9<<2, R5
	SUBS    $1, R7
	BGT     taps8
	VST1.P  [V0.S4, V1.S4], 32(R0)
	ADD     $32, R1
	SUB     $8, R3
	B       by8

done:
	RET

// func turnVec(re, im, cos, sin *float32, n int, addRe, addIm float32) (sumRe, sumIm float32)
TEXT ·turnVec(SB), NOSPLIT, $0-56
	MOVD  re+0(FP), R0
	MOVD  im+8(FP), R1
	MOVD  cos+16(FP), R2
	MOVD  sin+24(FP), R3
	MOVD  n+32(FP), R4
	FMOVS addRe+40(FP), F8
	FMOVS addIm+44(FP), F9
	VDUP  V8.S[0], V8.S4
	VDUP  V9.S[0], V9.S4
	ZERO(V0)
	ZERO(V1)

loop:
	VLD1   (R0), [V2.S4]
	VLD1   (R1), [V3.S4]
	VLD1.P 16(R2), [V4.S4]
	VLD1.P 16(R3), [V5.S4]
	FADD4(8, 2, 2)
	FADD4(9, 3, 3)
	FMUL4(2, 4, 6)
	FMUL4(2, 5, 7)
	VFMLS  V3.S4, V5.S4, V6.S4
	VFMLA  V3.S4, V4.S4, V7.S4
	VST1.P [V6.S4], 16(R0)
	VST1.P [V7.S4], 16(R1)
	FADD4(6, 0, 0)
	FADD4(7, 1, 1)
	SUBS   $4, R4
	BGT    loop
	SUM(0)
	SUM(1)
	FMOVS  F0, sumRe+48(FP)
	FMOVS  F1, sumIm+52(FP)
	RET

// func resampleVec(dst, x *float32, table *sincTable, n int, pos, step Position)
TEXT ·resampleVec(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R1
	MOVD table+16(FP), R2
	MOVD n+24(FP), R3
	MOVD pos+32(FP), R4
	MOVD step+40(FP), R5

loop:
	UBFX    $25, R4, $7, R6
	ADD     R6<<7, R2, R6         // the row
	AND     $0x1ffffff, R4, R7
	SCVTFWS R7, F8                // the fraction's bits below the row's number
	VDUP    V8.S[0], V8.S4
	LSR     $32, R4, R7
	ADD     R7<<2, R1, R7
	VLD1.P  64(R6), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1    (R6), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1    (R7), [V16.S4, V17.S4, V18.S4, V19.S4]
	VFMLA   V8.S4, V4.S4, V0.S4
	VFMLA   V8.S4, V5.S4, V1.S4
	VFMLA   V8.S4, V6.S4, V2.S4
	VFMLA   V8.S4, V7.S4, V3.S4
	FMUL4(16, 0, 0)
	FMUL4(17, 1, 1)
	VFMLA   V18.S4, V2.S4, V0.S4
	VFMLA   V19.S4, V3.S4, V1.S4
	FADD4(1, 0, 0)
	SUM(0)
	FMOVS.P F0, 4(R0)
	ADD     R5, R4
	SUBS    $1, R3
	BGT     loop
	RET

// func crossfadeVec(a, b, counting *float32, n int, first, step float32)
TEXT ·crossfadeVec(SB), NOSPLIT, $0-40
	MOVD  a+0(FP), R0
	MOVD  b+8(FP), R1
	MOVD  counting+16(FP), R2
	MOVD  n+24(FP), R3
	FMOVS first+32(FP), F8
	FMOVS step+36(FP), F9
	FMOVS 12(R2), F10             // 3
	VDUP  V8.S[0], V8.S4
	VDUP  V9.S[0], V9.S4
	VDUP  V10.S[0], V10.S4

loop:
	VLD1.P 16(R2), [V0.S4]
	VLD1   (R0), [V2.S4]
	VLD1.P 16(R1), [V3.S4]
	FADD4(8, 0, 0)
	FMUL4(9, 0, 0)                // u
	FADD4(0, 0, 1)
	FSUB4(1, 10, 1)
	FMUL4(0, 0, 0)
	FMUL4(1, 0, 0)                // the weight
	FSUB4(2, 3, 3)
	VFMLA  V3.S4, V0.S4, V2.S4
	VST1.P [V2.S4], 16(R0)
	SUBS   $4, R3
	BGT    loop
	RET

// func tanhVec(x, terms *float32, n int)
TEXT ·tanhVec(SB), NOSPLIT, $0-24
	MOVD    x+0(FP), R0
	MOVD    terms+8(FP), R1
	MOVD    n+16(FP), R2
	VLD4R.P 16(R1), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD4R   (R1), [V20.S4, V21.S4, V22.S4, V23.S4]

loop:
	VLD1   (R0), [V0.S4]
	FMAX4(16, 0, 0)
	FMIN4(17, 0, 0)
	FMUL4(0, 0, 1)
	FADD4(18, 1, 2)
	FMUL4(1, 2, 2)
	FADD4(19, 2, 2)
	FMUL4(1, 2, 2)
	FADD4(20, 2, 2)
	FMUL4(0, 2, 2)
	FMUL4(21, 1, 3)
	FADD4(22, 3, 3)
	FMUL4(1, 3, 3)
	FADD4(23, 3, 3)
	FMUL4(1, 3, 3)
	FADD4(20, 3, 3)
	FDIV4(3, 2, 2)
	VST1.P [V2.S4], 16(R0)
	SUBS   $4, R2
	BGT    loop
	RET

#define COPY(n, d) WORD $(0x4EA01C00 | (n)<<16 | (n)<<5 | (d))

// RING drives four resonators with the sample in V24, moves their gains on, and adds what they give to V25.
#define RING(first, second, gain, step, last, before) \
	FMUL4(second, before, 26); \
	FMUL4(first, last, 27);    \
	FADD4(26, 24, 26);         \
	FADD4(26, 27, 27);         \
	FSUB4(before, 27, 26);     \
	COPY(last, before);        \
	COPY(27, last);            \
	FADD4(step, gain, gain);   \
	FMUL4(gain, 26, 26);       \
	FADD4(26, 25, 25)

// func resonateVec(x, bank *float32, n int)
TEXT ·resonateVec(SB), NOSPLIT, $0-24
	MOVD   x+0(FP), R0
	MOVD   bank+8(FP), R1
	MOVD   n+16(FP), R2
	ADD    $128, R1, R3
	ADD    $256, R1, R4
	VLD1.P 64(R1), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1.P 64(R1), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1.P 64(R1), [V8.S4, V9.S4, V10.S4, V11.S4]
	VLD1.P 64(R1), [V12.S4, V13.S4, V14.S4, V15.S4]
	VLD1.P 64(R1), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1   (R1), [V20.S4, V21.S4, V22.S4, V23.S4]

loop:
	VLD1R   (R0), [V24.S4]
	ZERO(V25)
	RING(0, 4, 8, 12, 16, 20)
	RING(1, 5, 9, 13, 17, 21)
	RING(2, 6, 10, 14, 18, 22)
	RING(3, 7, 11, 15, 19, 23)
	SUM(25)
	FADDS   F24, F25, F25
	FMOVS.P F25, 4(R0)
	SUBS    $1, R2
	BGT     loop
	VST1    [V8.S4, V9.S4, V10.S4, V11.S4], (R3)
	VST1    [V16.S4, V17.S4, V18.S4, V19.S4], (R4)
	VST1    [V20.S4, V21.S4, V22.S4, V23.S4], (R1)
	RET
