// Exports a kernel to Python, with the types of its parameters, so that a launch can be checked.
#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>

namespace emulator {

template <class T>
constexpr char kTypeCode = std::is_same_v<T, int>          ? 'i'
                           : std::is_same_v<T, int*>       ? 'w'
                           : std::is_same_v<T, const int*> ? 'r'
                                                           : '?';

template <auto kKernel, class = decltype(kKernel)>
struct Entry;

template <auto kKernel, class... Parameters>
struct Entry<kKernel, void (*)(Parameters...)> {
  static constexpr char kTypes[] = {kTypeCode<Parameters>..., 0};

  // The arguments lie in the host's memory, which device code may not read.
  template <std::size_t... kIndex>
  __attribute__((no_sanitize("thread"))) static void call(void* const* values,
                                                          std::index_sequence<kIndex...>) {
    kKernel((Parameters) reinterpret_cast<std::intptr_t>(values[kIndex])...);
  }
  static void run(void* const* values) { call(values, std::index_sequence_for<Parameters...>{}); }
};

struct Export {
  void (*run)(void* const*);
  const char* types;
};

template <auto kKernel>
constexpr Export kExport = {Entry<kKernel>::run, Entry<kKernel>::kTypes};

}  // namespace emulator
