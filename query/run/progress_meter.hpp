// Tells how far the reading has come. Shares count the bytes of the files as they are stored, packed or not.
#pragma once

#include <barq/search.hpp>
#include <functional>

#include "engine/sources/file_list.hpp"

namespace barq::query {

class ProgressMeter final : public Progress {
 public:
  // The list must be that of the files that are read. It is walked only if a share is asked for.
  explicit ProgressMeter(std::optional<engine::FileList> files) : files_(std::move(files)) {}

  // `position` is in the file as it is stored.
  void add_text(std::uint64_t bytes, std::uint64_t position) {
    bytes_ += bytes;
    position_ = position;
  }
  void end_file() {
    ++files_ended_;
    position_ = 0;
  }

  std::uint64_t bytes() const override { return bytes_; }
  std::optional<double> share() override;

 private:
  void measure_files();

  std::optional<engine::FileList> files_;
  // The size of all the files before each, and then of all. The list stays empty if a file has no size.
  std::vector<std::uint64_t> sizes_before_;
  std::uint64_t bytes_ = 0;
  std::size_t files_ended_ = 0;
  std::uint64_t position_ = 0;
};

}  // namespace barq::query
