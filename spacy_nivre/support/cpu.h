/* Which vector instructions this CPU has. All of them give the same results, to the bit. */
#ifndef SPACY_NIVRE_CPU_H
#define SPACY_NIVRE_CPU_H

#include <stdlib.h>
#include <string.h>

/* A later one is faster. AVX512 includes its byte products, VNNI. */
enum { PLAIN_C, AVX2, AVX_VNNI, AVX512, NEON, NEON_DOT, N_INSTRUCTIONS };
static const char *const INSTRUCTION_NAMES[N_INSTRUCTIONS] = {
    "plain", "avx2", "avx-vnni", "avx512", "neon", "neon-dot"};

#if defined(__GNUC__) || defined(__clang__)
#define TARGET(features) __attribute__((target(features), unused))
#define INLINED static inline __attribute__((always_inline))
#define ALL_UNROLLED _Pragma("GCC unroll 16")
#else
#define TARGET(features) /* MSVC allows any intrinsic anywhere */
#define INLINED static __forceinline
#define ALL_UNROLLED
#endif
#define FOR_AVX2 TARGET("avx2")
#define FOR_AVX512 TARGET("avx2,avx512f,avx512bw,avx512dq,avx512vl,avx512vnni")

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define IS_X86
#include <immintrin.h>
#ifdef _MSC_VER
#include <intrin.h>
#define CPUID(leaf, part, registers) __cpuidex((int *)(registers), leaf, part)
#else
#include <cpuid.h>
#define CPUID(leaf, part, r) __cpuid_count(leaf, part, r[0], r[1], r[2], r[3])
#endif
#if defined(__clang__) ? __clang_major__ >= 13 : __GNUC__ >= 11 || _MSC_VER >= 1930
#define COMPILES_AVX_VNNI
#endif

TARGET("xsave") static int cpu_has(int instructions) {
    enum { EAX, EBX, ECX, EDX };
    unsigned leaves[4], basic[4], extended[4], more[4];
    CPUID(0, 0, leaves);
    CPUID(1, 0, basic);
    if (instructions == PLAIN_C || leaves[EAX] < 7 || !(basic[ECX] >> 27 & 1))
        return instructions == PLAIN_C;
    CPUID(7, 0, extended);
    CPUID(7, 1, more);
    const unsigned saved = (unsigned)_xgetbv(0); /* the registers that the system keeps */
    const unsigned avx512 = 1u << 16 | 1u << 17 | 1u << 30 | 1u << 31; /* F, DQ, BW and VL */
    if ((saved & 0x06) != 0x06 || !(extended[EBX] >> 5 & 1)) return 0;
#ifdef COMPILES_AVX_VNNI
    if (instructions == AVX_VNNI) return extended[EAX] >= 1 && more[EAX] >> 4 & 1;
#endif
    if (instructions == AVX512)
        return (saved & 0xE0) == 0xE0 && (extended[EBX] & avx512) == avx512 &&
               extended[ECX] >> 11 & 1;
    return instructions == AVX2;
}

#elif defined(__aarch64__) || defined(_M_ARM64)
#define IS_ARM
#include <arm_neon.h>
#if defined(__ARM_FEATURE_DOTPROD)
#define HAS_DOT_PRODUCT 1
#elif defined(__linux__)
#include <sys/auxv.h>
#define HAS_DOT_PRODUCT (getauxval(AT_HWCAP) >> 20 & 1)
#elif defined(_WIN32)
__declspec(dllimport) int __stdcall IsProcessorFeaturePresent(unsigned long feature);
#define HAS_DOT_PRODUCT IsProcessorFeaturePresent(43)
#else
#define HAS_DOT_PRODUCT 0
#endif

static inline int cpu_has(int instructions) {
    if (instructions == NEON_DOT) return HAS_DOT_PRODUCT != 0;
    return instructions == PLAIN_C || instructions == NEON;
}

#else
static inline int cpu_has(int instructions) { return instructions == PLAIN_C; }
#endif

static int chosen_instructions = -1;

/* The fastest that the CPU has, up to any that the variable SPACY_NIVRE_INSTRUCTIONS names. */
static int choose_instructions(void) {
    const char *limit = getenv("SPACY_NIVRE_INSTRUCTIONS");
    int best = PLAIN_C;
    for (int each = PLAIN_C; each < N_INSTRUCTIONS; each++) {
        if (cpu_has(each)) best = each;
        if (limit && !strcmp(limit, INSTRUCTION_NAMES[each])) break;
    }
    return chosen_instructions = best;
}

static inline int instructions(void) {
    return chosen_instructions < 0 ? choose_instructions() : chosen_instructions;
}

/* Defines `name`, which runs the loops of `name##_body` in the widest vectors that the CPU has. */
#ifdef IS_X86
#define VECTORIZED(name, parameters, arguments)                                                    \
    FOR_AVX2 static void name##_avx2 parameters { name##_body arguments; }                         \
    FOR_AVX512 static void name##_avx512 parameters { name##_body arguments; }                     \
    static inline void name parameters {                                                           \
        if (instructions() == AVX512) name##_avx512 arguments;                                     \
        else if (instructions() >= AVX2) name##_avx2 arguments;                                    \
        else name##_body arguments;                                                                \
    }
#else
#define VECTORIZED(name, parameters, arguments)                                                    \
    static inline void name parameters { name##_body arguments; }
#endif

#endif
