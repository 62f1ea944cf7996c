#include "textflag.h"

#define ROW(A, LEFT, RIGHT) \
	VBROADCASTSS A, Y10;        \
	VFMADD231PS  Y8, Y10, LEFT; \
	VFMADD231PS  Y9, Y10, RIGHT

// func addTiles(c, a, b *float32, down, across, columns, depth int)
TEXT ·addTiles(SB), NOSPLIT, $0-56
	MOVQ c+0(FP), DI
	MOVQ b+16(FP), DX
	MOVQ down+24(FP), R8
	MOVQ across+32(FP), R9
	MOVQ columns+40(FP), R10
	MOVQ R10, CX
	SHLQ $2, R8
	SHLQ $2, R9
	SHLQ $2, R10
	LEAQ (R8)(R8*2), R11
	LEAQ (R10)(R10*2), R12

tile:
	VMOVUPS (DI), Y0
	VMOVUPS 32(DI), Y1
	VMOVUPS (DI)(R10*1), Y2
	VMOVUPS 32(DI)(R10*1), Y3
	VMOVUPS (DI)(R10*2), Y4
	VMOVUPS 32(DI)(R10*2), Y5
	VMOVUPS (DI)(R12*1), Y6
	VMOVUPS 32(DI)(R12*1), Y7
	MOVQ    a+8(FP), SI
	MOVQ    DX, BX
	MOVQ    depth+48(FP), AX

inner:
	VMOVUPS (BX), Y8
	VMOVUPS 32(BX), Y9
	ROW((SI), Y0, Y1)
	ROW((SI)(R8*1), Y2, Y3)
	ROW((SI)(R8*2), Y4, Y5)
	ROW((SI)(R11*1), Y6, Y7)
	ADDQ    R9, SI
	ADDQ    R10, BX
	DECQ    AX
	JNZ     inner
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, (DI)(R10*1)
	VMOVUPS Y3, 32(DI)(R10*1)
	VMOVUPS Y4, (DI)(R10*2)
	VMOVUPS Y5, 32(DI)(R10*2)
	VMOVUPS Y6, (DI)(R12*1)
	VMOVUPS Y7, 32(DI)(R12*1)
	ADDQ    $64, DI
	ADDQ    $64, DX
	SUBQ    $16, CX
	JG      tile
	VZEROUPPER
	RET

// EACH does something to eight rows, which begin at A and B, four each, and lie STEP apart.
#define EACH(DO, A, B, STEP, THREE) \
	DO((A), Z16);          \
	DO((A)(STEP*1), Z17);  \
	DO((A)(STEP*2), Z18);  \
	DO((A)(THREE*1), Z19); \
	DO((B), Z20);          \
	DO((B)(STEP*1), Z21);  \
	DO((B)(STEP*2), Z22);  \
	DO((B)(THREE*1), Z23)

#define LOAD(AT, Z) VMOVUPS AT, Z
#define STORE(AT, Z) VMOVUPS Z, AT
#define ADD(AT, Z) VFMADD231PS.BCST AT, Z24, Z

// func addTallTiles(c, a, b *float32, down, across, columns, depth int)
TEXT ·addTallTiles(SB), NOSPLIT, $0-56
	MOVQ c+0(FP), DI
	MOVQ b+16(FP), DX
	MOVQ down+24(FP), R8
	MOVQ across+32(FP), R9
	MOVQ columns+40(FP), R10
	MOVQ R10, CX
	SHLQ $2, R8
	SHLQ $2, R9
	SHLQ $2, R10
	LEAQ (R8)(R8*2), R11
	LEAQ (R10)(R10*2), R12

tile:
	LEAQ (DI)(R10*4), R13
	EACH(LOAD, DI, R13, R10, R12)
	MOVQ a+8(FP), SI
	LEAQ (SI)(R8*4), R13
	MOVQ DX, BX
	MOVQ depth+48(FP), AX

inner:
	VMOVUPS (BX), Z24
	EACH(ADD, SI, R13, R8, R11)
	ADDQ    R9, SI
	ADDQ    R9, R13
	ADDQ    R10, BX
	DECQ    AX
	JNZ     inner
	LEAQ    (DI)(R10*4), R13
	EACH(STORE, DI, R13, R10, R12)
	ADDQ    $64, DI
	ADDQ    $64, DX
	SUBQ    $16, CX
	JG      tile
	RET
