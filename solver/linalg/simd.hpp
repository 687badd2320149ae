#pragma once

// Highway's settings, for the files that it compiles once per instruction set. Include this first.
// Left out: sets that add nothing for doubles, and those whose vectors cannot be put in arrays.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

// Loops over a fixed, small count must be unrolled for their vectors to stay in registers.
#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define SAVFLOW_UNROLL _Pragma("GCC unroll 16")
#else
#define SAVFLOW_UNROLL
#endif
