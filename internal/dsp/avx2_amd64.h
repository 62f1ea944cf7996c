// What the kernels for AVX2 share.

#define ZERO4(A, B, C, D) \
	VXORPS A, A, A; \
	VXORPS B, B, B; \
	VXORPS C, C, C; \
	VXORPS D, D, D

// PASS moves on by N of the CX outputs at DI, and as many inputs at SI.
#define PASS(N) \
	ADDQ $(4*N), SI; \
	ADDQ $(4*N), DI; \
	SUBQ $N, CX

// SUM adds the eight lanes of Y into the lowest of X, its lower half. It uses X15.
#define SUM(Y, X) \
	VEXTRACTF128 $1, Y, X15; \
	VADDPS       X15, X, X;  \
	VMOVHLPS     X, X, X15;  \
	VADDPS       X15, X, X;  \
	VMOVSHDUP    X, X15;     \
	VADDSS       X15, X, X

// Each FOLD halves two vectors of partial sums into one, in A, in the order in which SUM adds. They use Y15.
#define FOLD4(A, B) \
	VPERM2F128 $0x21, B, A, Y15; \
	VBLENDPS   $0xF0, B, A, A;   \
	VADDPS     Y15, A, A

#define FOLD2(A, B) \
	VUNPCKHPD B, A, Y15; \
	VUNPCKLPD B, A, A;   \
	VADDPS    Y15, A, A

#define FOLD1(A, B) \
	VSHUFPS $0xDD, B, A, Y15; \
	VSHUFPS $0x88, B, A, A;   \
	VADDPS  Y15, A, A

// SUM4 leaves the sums of Y0 to Y3 in the lanes of X0.
#define SUM4 \
	FOLD4(Y0, Y2);           \
	FOLD4(Y1, Y3);           \
	FOLD2(Y0, Y1);           \
	VEXTRACTF128 $1, Y0, X1; \
	FOLD1(Y0, Y1)

// SUM8 leaves the sums of Y0 to Y7 in the lanes of Y0.
#define SUM8 \
	FOLD4(Y0, Y4); \
	FOLD4(Y1, Y5); \
	FOLD4(Y2, Y6); \
	FOLD4(Y3, Y7); \
	FOLD2(Y0, Y1); \
	FOLD2(Y2, Y3); \
	FOLD1(Y0, Y2)

// TERMS loads tanhTerms from an address into Y8 to Y15.
#define TERMS(AT) \
	VBROADCASTSS (AT), Y8;    \
	VBROADCASTSS 4(AT), Y9;   \
	VBROADCASTSS 8(AT), Y10;  \
	VBROADCASTSS 12(AT), Y11; \
	VBROADCASTSS 16(AT), Y12; \
	VBROADCASTSS 20(AT), Y13; \
	VBROADCASTSS 24(AT), Y14; \
	VBROADCASTSS 28(AT), Y15

// TANH is tanhGo, after TERMS. It uses Y5 to Y7.
#define TANH(Y) \
	VMAXPS      Y, Y8, Y;    \
	VMINPS      Y9, Y, Y;    \
	VMULPS      Y, Y, Y5;    \
	VADDPS      Y10, Y5, Y6; \
	VFMADD213PS Y11, Y5, Y6; \
	VFMADD213PS Y12, Y5, Y6; \
	VMULPS      Y, Y6, Y6;   \
	VMOVAPS     Y13, Y7;     \
	VFMADD213PS Y14, Y5, Y7; \
	VFMADD213PS Y15, Y5, Y7; \
	VFMADD213PS Y12, Y5, Y7; \
	VDIVPS      Y7, Y6, Y
