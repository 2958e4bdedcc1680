cmake_minimum_required(VERSION 3.19)
project(gpu_ialns LANGUAGES NONE)

# The CUDA engine compiles these sources on the user's machine.
install(DIRECTORY kernels/ DESTINATION gpu_ialns/kernels)
install(DIRECTORY instances/published/ DESTINATION gpu_ialns/published)

# The kernel uses GCC's and Clang's vector types. Without either, the jax engine runs instead.
include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" OR MSVC)
  message(WARNING "No GCC or Clang was found: installing without the cpu engine.")
  return()
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
include_directories(kernels)
add_compile_options(-Wall -Wextra -Wshadow)
# Legs that the kernel computes must equal the host's, so no product may be fused with a sum.
add_compile_options(-ffp-contract=off -fno-math-errno)

find_package(Threads REQUIRED)
find_package(Python REQUIRED COMPONENTS Interpreter)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -c "import jaxlib; print(jaxlib.__path__[0])"
  OUTPUT_VARIABLE jaxlib OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

add_library(ialns_cpu MODULE kernels/cpu/batch.cpp kernels/cpu/ffi.cpp kernels/cpu/savings.cpp)
target_include_directories(ialns_cpu SYSTEM PRIVATE "${jaxlib}/include")
target_link_libraries(ialns_cpu PRIVATE Threads::Threads)
set_target_properties(ialns_cpu PROPERTIES PREFIX "lib" SUFFIX ".so")
install(TARGETS ialns_cpu LIBRARY DESTINATION gpu_ialns/kernels)

function(add_variant name width rules)
  add_library(${name} OBJECT kernels/cpu/variant.cpp)
  target_compile_definitions(${name} PRIVATE IALNS_WIDTH=${width} IALNS_RULES=${rules} ialns=${name})
  # The lanes are explicit, and what the compiler vectorises of the walks only slows them.
  target_compile_options(${name} PRIVATE -fno-tree-vectorize ${ARGN})
  target_link_libraries(ialns_cpu PRIVATE ${name})
endfunction()

function(add_width width)
  add_variant(plain${width} ${width} 0 ${ARGN})
  add_variant(ruled${width} ${width} 1 ${ARGN})
endfunction()

add_width(1)
add_width(4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_width(8 -mavx2)
  add_width(16 -mavx512f)
endif()
