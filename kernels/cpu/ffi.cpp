// The batch as a custom call on JAX's CPU backend.
#include <algorithm>
#include <cstdint>

#include "cpu/batch.h"
#include "xla/ffi/api/ffi.h"

namespace {

namespace ffi = xla::ffi;
using Words = ffi::Buffer<ffi::S32>;

ffi::Error advance(Words tables, Words before, Words iterations, std::int32_t width,
                   std::int32_t threads, ffi::Result<Words> after) {
  std::copy_n(before.typed_data(), before.element_count(), after->typed_data());
  if (!ialns_advance(tables.typed_data(), after->typed_data(), before.dimensions()[0],
                     *iterations.typed_data(), width, threads)) {
    return {ffi::ErrorCode::kResourceExhausted, "no memory for the chains' workspaces"};
  }
  return ffi::Error::Success();
}

XLA_FFI_DEFINE_HANDLER(handler, advance,
                       ffi::Ffi::Bind()
                           .Arg<Words>()
                           .Arg<Words>()
                           .Arg<Words>()
                           .Attr<std::int32_t>("width")
                           .Attr<std::int32_t>("threads")
                           .Ret<Words>());

}  // namespace

IALNS_EXPORT XLA_FFI_Error* ialns_ffi_advance(XLA_FFI_CallFrame* frame) { return handler(frame); }
