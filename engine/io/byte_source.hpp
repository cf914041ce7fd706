// Streams of bytes that never block for long, so that a slow pipe holds nothing up.
#pragma once

#include <algorithm>
#include <chrono>
#include <exception>
#include <memory>
#include <string>

#include "engine/io/file.hpp"

namespace barq::engine {

enum class Flow : std::uint8_t {
  more,
  idle,  // Nothing more for now: a good moment to pass on what there is.
  ended,
};

struct Chunk {
  std::size_t size = 0;
  Flow flow = Flow::more;
};

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // A failure throws ReadError, after all the bytes before it have been given out.
  virtual Chunk read(char* out, std::size_t capacity) = 0;

  // How many bytes there are, or 0 if that is not known. If it is, they can be read again, at offsets counted from
  // the first byte that `read` gave.
  virtual std::uint64_t known_size() const { return 0; }
  virtual void reread(std::uint64_t /*offset*/, char* /*out*/, std::size_t /*size*/) const {}

  // Only a file tells how much of it has been read.
  virtual std::uint64_t position() const { return 0; }
};

class FileSource : public ByteSource {
 public:
  explicit FileSource(const std::string& path);

  Chunk read(char* out, std::size_t capacity) override;
  std::uint64_t known_size() const override { return size_; }
  std::uint64_t position() const override { return position_; }
  void reread(std::uint64_t offset, char* out, std::size_t size) const override { file_.read_at(offset, out, size); }

 private:
  bool wait_for_bytes();

  File file_;
  bool is_regular_ = false;
  std::uint64_t size_ = 0;  // When it was opened, if that is known.
  std::uint64_t position_ = 0;
  std::chrono::steady_clock::time_point next_pause_;
};

// Bytes that a program hands over. It must not do so while another thread reads.
class FedSource : public ByteSource {
 public:
  void feed(std::string_view bytes) { pending_ = bytes; }
  void finish() { finished_ = true; }
  Chunk read(char* out, std::size_t capacity) override;

 private:
  std::string_view pending_;
  bool finished_ = false;
};

// Lets the first bytes be looked at before they are read.
class Lookahead : public ByteSource {
 public:
  explicit Lookahead(std::shared_ptr<ByteSource> inner) : inner_(std::move(inner)) {}

  // Adds to the head. Returns false if the source is idle and gave nothing. A failure ends the head, and is thrown when
  // that has been read, or by `throw_any_failure`.
  bool extend();
  void throw_any_failure() const;
  // What has been looked at, and neither skipped nor dropped.
  std::string_view head() const { return std::string_view(head_).substr(used_); }
  bool has_ended() const { return flow_ == Flow::ended; }
  // Both take bytes from the front of the head. Offsets count those that are dropped, but not those that are skipped.
  void skip(std::size_t count) { skipped_ = used_ = count; }
  void drop(std::size_t count) { head_.erase(used_, count); }

  Chunk read(char* out, std::size_t capacity) override;
  std::uint64_t known_size() const override {
    return std::max<std::uint64_t>(inner_->known_size(), skipped_) - skipped_;
  }
  void reread(std::uint64_t offset, char* out, std::size_t size) const override {
    inner_->reread(offset + skipped_, out, size);
  }

 private:
  std::shared_ptr<ByteSource> inner_;
  std::string head_;
  std::size_t used_ = 0;
  std::size_t skipped_ = 0;
  std::exception_ptr failure_;
  Flow flow_ = Flow::more;
};

// Turns one stream into another: the common part of decompressing and transcoding.
class Filter : public ByteSource {
 public:
  explicit Filter(std::shared_ptr<ByteSource> inner) : inner_(std::move(inner)) {}
  Chunk read(char* out, std::size_t capacity) override;

 protected:
  // Consumes from the front of `in` and returns the bytes written. Doing neither asks for more input. To fail after
  // writing something, it calls `fail`.
  virtual std::size_t convert(std::string_view& in, char* out, std::size_t capacity) = 0;
  // Called at the end, with the input that is left. It fails if the stream may not end here.
  virtual void check_end(std::string_view rest) = 0;
  // Writes what was held back in case more would follow.
  virtual std::size_t flush(char* /*out*/, std::size_t /*capacity*/) { return 0; }
  void fail(std::string message) { failure_ = std::move(message); }

 private:
  std::shared_ptr<ByteSource> inner_;
  std::string buffer_;
  std::string_view pending_;
  Flow flow_ = Flow::more;
  std::string failure_;
};

}  // namespace barq::engine
