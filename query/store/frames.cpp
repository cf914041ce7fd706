#include "query/store/frames.hpp"

#include <zstd.h>

#include <cstring>
#include <new>

#include "engine/io/bytes.hpp"
#include "engine/tree/symbol.hpp"

namespace barq::query {
namespace {

constexpr int kLevel = 3;

// The size is checked before any memory is set aside for it.
void require_size(std::string_view frame, std::size_t size) {
  constexpr std::size_t kGreatestRatio = 1 << 16;
  if (ZSTD_getFrameContentSize(frame.data(), frame.size()) != size || size / kGreatestRatio > frame.size()) {
    engine::throw_damaged("a compressed block has the wrong size");
  }
}

void expand(std::string_view frame, char* out, std::size_t size) {
  thread_local const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  if (ZSTD_decompressDCtx(context.get(), out, size, frame.data(), frame.size()) != size)
    engine::throw_damaged("a compressed block is bad");
}

}  // namespace

void append_frame(std::string& out, std::string_view text) {
  thread_local const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  const std::size_t start = out.size();
  out.resize(start + ZSTD_compressBound(text.size()));
  const std::size_t size =
      ZSTD_compressCCtx(context.get(), &out[start], out.size() - start, text.data(), text.size(), kLevel);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  out.resize(start + size);
}

std::string expand_frame(std::string_view frame, std::size_t size) {
  require_size(frame, size);
  std::string text(size, '\0');
  expand(frame, text.data(), size);
  return text;
}

std::shared_ptr<const engine::TextBlock> expand_frame_to_block(std::string_view frame, std::size_t size) {
  require_size(frame, size);
  auto block = engine::TextBlock::with_capacity(size);
  expand(frame, block->bytes.get(), size);
  std::memset(block->bytes.get() + size, 0, engine::kPadding);
  return block;
}

}  // namespace barq::query
