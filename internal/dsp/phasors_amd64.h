// Steps of the phasor kernels, for vectors of either width.

// ROTATE sets RE2 and IM2 to RE and IM, times COS and SIN.
#define ROTATE(RE, IM, COS, SIN, RE2, IM2) \
	VMULPS       RE, COS, RE2; \
	VMULPS       RE, SIN, IM2; \
	VFNMADD231PS IM, SIN, RE2; \
	VFMADD231PS  IM, COS, IM2

// NEXT goes from two powers of a unit phasor to the next, in place of the older, by Chebyshev's recurrence.
// The kernel defines TWICE as the register that holds twice the cosine.
#define NEXT(RE, IM, OLDRE, OLDIM, SUMRE, SUMIM) \
	VFMSUB231PS RE, TWICE, OLDRE;    \
	VFMSUB231PS IM, TWICE, OLDIM;    \
	VADDPS      OLDRE, SUMRE, SUMRE; \
	VADDPS      OLDIM, SUMIM, SUMIM
