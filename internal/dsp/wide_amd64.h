// What the kernels for AVX-512 share. Masks take the place of padding.

// MASK sets K to the lanes from OFFSET on that lie within CX elements. It uses AX and R11.
#define MASK(OFFSET, K) \
	LEAQ    -OFFSET(CX), R11; \
	XORL    AX, AX;           \
	TESTQ   R11, R11;         \
	CMOVQLT AX, R11;          \
	MOVL    $16, AX;          \
	CMPQ    R11, AX;          \
	CMOVQGT AX, R11;          \
	MOVL    $-1, AX;          \
	BZHIL   R11, AX, AX;      \
	KMOVW   AX, K

// MASK4 is MASK for K1 to K4 and the first 64 lanes, for a CX that is not negative. It uses AX and R11.
#define MASK4 \
	MOVL     $64, R11;    \
	CMPQ     CX, R11;     \
	CMOVQLT  CX, R11;     \
	MOVQ     $-1, AX;     \
	BZHIQ    R11, AX, AX; \
	KMOVQ    AX, K1;      \
	KSHIFTRQ $16, K1, K2; \
	KSHIFTRQ $32, K1, K3; \
	KSHIFTRQ $48, K1, K4

// TAIL is MASK(0, K1) for CX from 0 to 255.
#define TAIL \
	MOVL  $-1, AX;    \
	BZHIL CX, AX, AX; \
	KMOVW AX, K1

#define ZERO4(A, B, C, D) \
	VPXORD A, A, A; \
	VPXORD B, B, B; \
	VPXORD C, C, C; \
	VPXORD D, D, D

// Each FOLD halves two vectors of partial sums into one, in A. They use Z31.
#define FOLD1(A, B) \
	VUNPCKHPS B, A, Z31; \
	VUNPCKLPS B, A, A;   \
	VADDPS    Z31, A, A

#define FOLD2(A, B) \
	VUNPCKHPD B, A, Z31; \
	VUNPCKLPD B, A, A;   \
	VADDPS    Z31, A, A

#define FOLD4(A, B) \
	VSHUFF32X4 $0xDD, B, A, Z31; \
	VSHUFF32X4 $0x88, B, A, A;   \
	VADDPS     Z31, A, A

#define FOLD8(A, B, C, D, E, F, G, H) \
	FOLD1(A, B); \
	FOLD1(C, D); \
	FOLD1(E, F); \
	FOLD1(G, H); \
	FOLD2(A, C); \
	FOLD2(E, G); \
	FOLD4(A, E)

// SUM8 leaves the sums of Z0 to Z7 in the lanes of Y0.
#define SUM8 \
	FOLD8(Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7); \
	FOLD4(Z0, Z0)
