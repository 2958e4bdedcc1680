// What NVRTC declares for device code, as far as the kernel uses it, for a C++ compiler.
#pragma once

#define __global__
#define __shared__
#define __noinline__
#define __launch_bounds__(...)

struct Index {
  unsigned x;
};
extern Index threadIdx, blockIdx, blockDim;

// The only places where one lane gives way to another.
void __syncwarp(unsigned mask);
int __any_sync(unsigned mask, int predicate);
int __shfl_xor_sync(unsigned mask, int value, int lane_mask);
int __reduce_min_sync(unsigned mask, int value);

inline float __int2float_rn(int value) { return static_cast<float>(value); }
inline float __fmul_rn(float a, float b) { return a * b; }
int __float2int_rz(float value);
