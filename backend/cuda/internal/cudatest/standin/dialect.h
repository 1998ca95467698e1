// Lets a C++ compiler take our CUDA C unchanged. The compiler must also instrument
// every load and store (-fsanitize=kernel-address), for the bounds checks.
#pragma once

#include "hooks.h"

#define __global__
#define __device__
#define __forceinline__ inline
#define __noinline__ __attribute__((noinline))
#define __launch_bounds__(...)  // the driver reads them from the PTX
#define __shared__ __attribute__((section("shared_memory"), used))

#define threadIdx (standin_place().thread)
#define blockIdx (standin_place().block)
#define blockDim (standin_place().block_size)
#define gridDim (standin_place().grid_size)

#define __syncthreads() standin_barrier(__LINE__)
#define __trap standin_trap
#define __threadfence() __asm__ volatile("" ::: "memory")

#define expf __builtin_expf
#define fabsf __builtin_fabsf
#define fmaf __builtin_fmaf
#define logf __builtin_logf
#define sqrtf __builtin_sqrtf
#define exp __builtin_exp
#define fabs __builtin_fabs
#define fma __builtin_fma
#define log __builtin_log
#define sqrt __builtin_sqrt

#define __shfl_xor_sync(mask, value, distance) decltype(value)(standin_shuffle_xor(mask, value, distance))

inline float __uint_as_float(unsigned bits) { return __builtin_bit_cast(float, bits); }

inline unsigned atomicInc(unsigned* counter, unsigned limit) {
    const unsigned old = *counter;
    *counter = old >= limit ? 0 : old + 1;
    return old;
}

template <class T>
T __ldg(const T* address) {
    standin_read_only(address);
    return *address;
}

template <class Parameter>
Parameter parameter_of(void (*kernel)(Parameter));

extern char __start_shared_memory[] __attribute__((weak, visibility("hidden")));
extern char __stop_shared_memory[] __attribute__((weak, visibility("hidden")));

#define STANDIN_ENTRY(kernel)                                                            \
    extern "C" __attribute__((visibility("default"))) const Entry entry_##kernel = {     \
        [](const void* bytes) { kernel(*(const decltype(parameter_of(kernel))*)bytes); }, \
        sizeof(parameter_of(kernel)), __start_shared_memory, __stop_shared_memory};
