#include "query/run/progress_meter.hpp"

#include <unistd.h>

#include <algorithm>

namespace barq::query {

void ProgressMeter::measure_files() {
  sizes_before_.assign(1, 0);
  while (const auto file = files_->next()) {
    const auto stamp = file->path == "-" ? engine::FileStamp::of(engine::File(::dup(STDIN_FILENO)))
                                         : engine::FileStamp::of(files_->resolved(*file));
    // What the user names may be a pipe.
    if (!stamp && file->root_size == 0) return sizes_before_.clear();
    sizes_before_.push_back(sizes_before_.back() + (stamp ? stamp->size : 0));
  }
}

std::optional<double> ProgressMeter::share() {
  if (files_) measure_files();
  files_.reset();
  if (sizes_before_.empty() || sizes_before_.back() == 0) return std::nullopt;
  const std::uint64_t done = sizes_before_[std::min(files_ended_, sizes_before_.size() - 1)] + position_;
  return std::min(1.0, static_cast<double>(done) / static_cast<double>(sizes_before_.back()));
}

}  // namespace barq::query
