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
                           : std::is_class_v<T>            ? 's'
                                                           : '?';

// A struct is passed by value, and comes from Python by its address.
template <class T>
__attribute__((no_sanitize("thread"))) T argument(void* value) {
  if constexpr (std::is_class_v<T>) {
    return *static_cast<T*>(value);
  } else {
    return (T) reinterpret_cast<std::intptr_t>(value);
  }
}

template <class T>
constexpr int kStructBytes = std::is_class_v<T> ? sizeof(T) : 0;

template <auto kKernel, class = decltype(kKernel)>
struct Entry;

template <auto kKernel, class... Parameters>
struct Entry<kKernel, void (*)(Parameters...)> {
  static constexpr char kTypes[] = {kTypeCode<Parameters>..., 0};
  static constexpr int kBytes = (kStructBytes<Parameters> + ...);

  // The arguments lie in the host's memory, which device code may not read.
  template <std::size_t... kIndex>
  __attribute__((no_sanitize("thread"))) static void call(void* const* values,
                                                          std::index_sequence<kIndex...>) {
    kKernel(argument<Parameters>(values[kIndex])...);
  }
  static void run(void* const* values) { call(values, std::index_sequence_for<Parameters...>{}); }
};

struct Export {
  void (*run)(void* const*);
  const char* types;
  int struct_bytes;
};

template <auto kKernel>
constexpr Export kExport = {Entry<kKernel>::run, Entry<kKernel>::kTypes, Entry<kKernel>::kBytes};

}  // namespace emulator
