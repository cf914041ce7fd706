// -i: a file that changes is replaced whole, once all of it has been read without an error.
#include <fcntl.h>
#include <unistd.h>

#include "engine/io/compressor.hpp"
#include "engine/io/draft.hpp"
#include "query/rewrite/destination.hpp"

namespace barq::query {
namespace {

constexpr const char* kChangedMeanwhile = "the file changed while it was edited";

class Replacement final : public engine::Destination {
 public:
  Replacement(Results& results, const std::optional<engine::FileStamp>& stamp, engine::Compression compression)
      : results_(results), stamp_(stamp), compression_(compression) {}

  void keep(std::string_view bytes) override {
    if (draft_) return write(bytes);
    unchanged_ += bytes.size();
  }
  void drop(std::string_view /*bytes*/) override { start_draft(); }
  void add(std::string_view bytes) override {
    start_draft();
    write(bytes);
  }

  void finish() override {
    if (!draft_) return;
    flush(true);
    const bool keeps_owner = draft_->take_over_from(engine::File::open(target_));
    draft_->sync();
    const std::optional<engine::FileStamp> now = engine::FileStamp::of(target_);
    if (!now || !now->is_unchanged_since(*stamp_)) throw engine::ReadError(kChangedMeanwhile);
    draft_->put_in_place();
    if (now->names > 1) warn("the file had other hard links, which keep the old text");
    if (!keeps_owner) warn("the file is edited, but its owner or group could not be kept");
  }

 private:
  static constexpr std::size_t kBufferSize = std::size_t{256} << 10;

  void warn(const std::string& cause) const { results_.report_warning(InputError(cause, {results_.file()})); }

  // Most files never change. So nothing is written until one does, and then its start is read once more.
  void start_draft() {
    if (draft_) return;
    if (!stamp_) throw engine::ReadError("this is no regular file, and cannot be replaced");
    target_ = engine::real_path(results_.file());
    if ((stamp_->mode & 0222) == 0 || ::faccessat(AT_FDCWD, target_.c_str(), W_OK, AT_EACCESS) != 0)
      throw engine::ReadError("the file is read-only");
    compressor_ = engine::make_compressor(compression_);
    draft_.emplace(target_, 0600);
    const std::shared_ptr<engine::ByteSource> source =
        engine::decompressed(std::make_shared<engine::FileSource>(target_), compression_);
    for (std::string bytes(std::min<std::uint64_t>(kBufferSize, unchanged_), '\0'); unchanged_ > 0;) {
      const engine::Chunk chunk = source->read(bytes.data(), std::min<std::uint64_t>(bytes.size(), unchanged_));
      write({bytes.data(), chunk.size});
      unchanged_ -= chunk.size;
      if (chunk.flow != engine::Flow::more && unchanged_ > 0) throw engine::ReadError(kChangedMeanwhile);
    }
  }

  void write(std::string_view bytes) {
    buffer_ += bytes;
    if (buffer_.size() >= kBufferSize) flush(false);
  }

  void flush(bool is_last) {
    if (compressor_) compressor_->compress(buffer_, is_last, compressed_);
    draft_->file().write(compressor_ ? compressed_ : buffer_);
    buffer_.clear();
    compressed_.clear();
  }

  Results& results_;
  std::optional<engine::FileStamp> stamp_;
  engine::Compression compression_;
  std::uint64_t unchanged_ = 0;  // The bytes before the first change.
  std::string target_;
  std::optional<engine::Draft> draft_;
  std::unique_ptr<engine::Compressor> compressor_;
  std::string buffer_;
  std::string compressed_;
};

}  // namespace

std::unique_ptr<engine::Destination> make_replacement(Results& results, const std::optional<engine::FileStamp>& stamp,
                                                      engine::Compression compression) {
  return std::make_unique<Replacement>(results, stamp, compression);
}

}  // namespace barq::query
