// Thin wrappers of the system's file calls. Failures throw ReadError.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace barq::engine {

// The input cannot be read any further.
struct ReadError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

[[noreturn]] void throw_system_error(const std::string& context = {});

// Tells a file by what it is, and not by one of its names.
struct FileId {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;

  // Both give nothing for a file that is not regular, or on failure. "-" is standard input.
  static std::optional<FileId> of_regular_file(int descriptor);
  static std::optional<FileId> of_regular_file(const std::string& path);

  bool operator==(const FileId&) const = default;
};

class File;

// Tells whether a file has changed.
struct FileStamp {
  FileId id;
  std::uint64_t size = 0;
  std::uint64_t names = 0;
  std::uint64_t written = 0;  // The time of the last write is in nanoseconds.
  std::uint64_t touched = 0;  // This time also moves when the file's mode or its names change.
  unsigned mode = 0;

  // Both give nothing for a file that is not regular, or on failure.
  static std::optional<FileStamp> of(const File& file);
  static std::optional<FileStamp> of(const std::string& path);

  bool is_unchanged_since(const FileStamp& earlier) const {
    return id == earlier.id && size == earlier.size && written == earlier.written &&
           (touched == earlier.touched || names != earlier.names);
  }
};

class File {
 public:
  File() = default;
  explicit File(int descriptor) : descriptor_(descriptor) {}
  File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File();

  // "-" is standard input. Opening does not wait for the writer of a pipe.
  static File open(const std::string& path);
  // Makes a file in TMPDIR that is gone once it is closed.
  static File temporary();

  int descriptor() const { return descriptor_; }
  bool is_open() const { return descriptor_ >= 0; }
  void read_at(std::uint64_t offset, char* out, std::size_t size) const;
  std::string read_rest() const;
  void write(std::string_view bytes) const;
  // For a file that was written: some file systems tell of a failed write only now. The destructor does not look.
  void close();

 private:
  int descriptor_ = -1;
};

std::string read_whole_file(const std::string& path);

// Bytes that are written once and read back later: in memory at first, then in a temporary file.
class Spool {
 public:
  void append(std::string_view bytes);
  void read_at(std::uint64_t offset, char* out, std::size_t size) const;
  std::uint64_t size() const { return spilt_ + tail_.size(); }
  void clear();

 private:
  File file_;
  std::uint64_t spilt_ = 0;
  std::string tail_;
};

}  // namespace barq::engine
