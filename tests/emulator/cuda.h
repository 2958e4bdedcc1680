// What NVRTC declares for device code, as far as the kernel uses it, for a C++ compiler.
#pragma once

#define __global__
#define __shared__
#define __noinline__
#define __forceinline__ __inline__
#define __launch_bounds__(...)

struct alignas(8) int2 {
  int x, y;
};
struct alignas(16) int4 {
  int x, y, z, w;
};

struct Index {
  unsigned x;
};
extern Index threadIdx, blockIdx, blockDim;

// Sets the words of a struct that the launch was given as its constants.
void assign_constants(void* scalars);

// The only places where one lane gives way to another.
void __syncwarp(unsigned mask);
void __syncthreads();
unsigned __ballot_sync(unsigned mask, int predicate);
int __shfl_sync(unsigned mask, int value, int lane);
int __shfl_xor_sync(unsigned mask, int value, int lane_mask);
int __reduce_min_sync(unsigned mask, int value);

int atomicAdd(int* at, int value);
unsigned long long atomicAdd(unsigned long long* at, unsigned long long value);

inline void* __cvta_generic_to_global(void* at) { return at; }
inline void* __cvta_global_to_generic(void* at) { return at; }
inline void* __cvta_generic_to_shared(void* at) { return at; }
inline void* __cvta_shared_to_generic(void* at) { return at; }

inline int __popc(unsigned bits) { return __builtin_popcount(bits); }
inline int __ffs(unsigned bits) { return __builtin_ffs(bits); }
inline float __int2float_rn(int value) { return static_cast<float>(value); }
inline float __fmul_rn(float a, float b) { return a * b; }
inline double __dmul_rn(double a, double b) {
  volatile double product = a * b;  // so that it is not fused with a sum
  return product;
}
inline double __dsqrt_rn(double value) { return __builtin_sqrt(value); }
extern "C" double floor(double value) noexcept;
int __float2int_rz(float value);
