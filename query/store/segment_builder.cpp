#include "query/store/segment_builder.hpp"

#include <algorithm>
#include <numeric>

#include "engine/index/dfuds.hpp"
#include "engine/index/packed.hpp"
#include "engine/index/suffix_array.hpp"
#include "engine/io/bytes.hpp"
#include "query/results/unit_visitor.hpp"
#include "query/store/dictionary.hpp"
#include "query/store/frames.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;
using engine::Tree;

// The forest in prefix notation: one entry for each node in each column.
class Columns {
 public:
  Columns(bool compact, std::size_t expected_nodes) : compact_(compact) {
    spaces_.insert({});
    for (auto* column : {&labels_, &sizes_, &node_spaces_, &repeats_}) column->reserve(expected_nodes);
  }

  Node nodes() const { return static_cast<Node>(labels_.size()); }

  void add(const Tree& tree) {
    if (labels_.size() + tree.length() / 2 >= engine::kNameFlag) throw std::bad_alloc();
    classes_.continue_with(tree);
    for (Node node = 0; node < tree.length(); ++node) {
      const Kind kind = tree.kind(node);
      if (kind == Kind::bar) continue;
      key_.assign(1, static_cast<char>(kind)).append(tree.text(node));
      labels_.push_back(keys_.id(key_));
      sizes_.push_back(tree.size(node));
      node_spaces_.push_back(space_id(tree.name_space(node)));
      if (!compact_) repeats_.push_back(is_container(kind) ? classes_.id(node) : 0);
    }
  }

  void write(const std::function<void(Part, std::string_view)>& put) {
    const auto dictionary = Dictionary::make(sort_labels());
    // The blocks of names come first, so one page fault brings them in with the directory.
    put(Part::label_directory, dictionary.directory);
    put(Part::label_blocks, dictionary.blocks);
    const auto labels = engine::SkewedArray::make(labels_, keys_.size());
    put(Part::label_codes, labels.codes);
    put(Part::common_labels, labels.common);
    put(Part::rare_labels, labels.rare);
    std::string spaces;
    for (std::uint32_t space = 1; space < spaces_.size(); ++space) spaces += spaces_[space];
    put(Part::namespaces, spaces);
    put(Part::node_namespaces, engine::pack(node_spaces_));
    if (compact_) {
      const auto shape = engine::Dfuds::make(sizes_);
      put(Part::shape_bits, shape.bits);
      put(Part::shape_blocks, shape.blocks);
      put(Part::shape_groups, shape.groups);
      put(Part::shape_samples, shape.samples);
    } else {
      put(Part::sizes, engine::pack(sizes_));
      put(Part::suffixes, engine::pack(engine::sort_suffixes(labels_, keys_.size())));
      put(Part::repeats, engine::pack(repeats_));
    }
  }

 private:
  std::uint32_t space_id(const engine::Namespace* name_space) {
    if (name_space == nullptr) return 0;
    key_.clear();
    engine::put_text(key_, name_space->prefix);
    engine::put_text(key_, name_space->uri);
    return spaces_.id(key_);
  }

  // Renumbers the labels in the order of their keys.
  std::vector<std::string_view> sort_labels() {
    // Eight bytes as one number settle most comparisons without a trip to the text.
    std::vector<std::pair<std::uint64_t, std::uint32_t>> order(keys_.size());
    for (std::uint32_t label = 0; label < keys_.size(); ++label) {
      std::uint64_t start = 0;
      keys_[label].copy(reinterpret_cast<char*>(&start), sizeof start);
      order[label] = {__builtin_bswap64(start), label};
    }
    std::ranges::sort(order, [&](const auto& left, const auto& right) {
      return left.first != right.first ? left.first < right.first : keys_[left.second] < keys_[right.second];
    });
    std::vector<std::string_view> sorted;
    std::vector<std::uint32_t> rank(keys_.size());
    for (const auto& [start, label] : order) {
      rank[label] = static_cast<std::uint32_t>(sorted.size());
      sorted.push_back(keys_[label]);
    }
    for (std::uint32_t& label : labels_) label = rank[label];
    return sorted;
  }

  bool compact_;
  engine::Interner keys_;
  engine::Interner spaces_;
  engine::Repeats<Tree> classes_;
  std::string key_;
  std::vector<std::uint32_t> labels_;
  std::vector<std::uint32_t> sizes_;
  std::vector<std::uint32_t> node_spaces_;
  std::vector<std::uint32_t> repeats_;
};

// Small runs share a frame, to compress well. What every search loads stands alone, to load fast.
void compress_text(const Batch& batch, BuiltSegment& segment) {
  constexpr std::size_t kSharedFrameSize = 64 << 10;
  const auto can_share = [&](std::size_t item) {
    return batch.items[item].job.piece.type == engine::Piece::Type::run &&
           batch.items[item].text_size < kSharedFrameSize;
  };
  for (std::size_t first = 0, end = 0; first < batch.items.size(); first = end) {
    std::size_t size = 0;
    do {
      size += batch.items[end++].text_size;
    } while (end < batch.items.size() && can_share(first) && can_share(end) && size < kSharedFrameSize);
    const std::size_t start = batch.items[first].text_offset;
    const std::size_t offset = segment.bytes.size();
    append_frame(segment.bytes, std::string_view(batch.text).substr(start, size));
    for (std::size_t item = first; item < end; ++item) {
      PieceEntry& entry = segment.pieces[item].second;
      entry.frame = {offset, segment.bytes.size() - offset};
      entry.frame_text_size = size;
      entry.offset_in_frame = batch.items[item].text_offset - start;
    }
  }
  segment.entry.parts[static_cast<std::size_t>(Part::text)] = {0, segment.bytes.size()};
}

}  // namespace

void Batch::add(std::size_t file, Job job) {
  const std::size_t offset = text.size();
  text += std::exchange(job.piece.text, {});
  job.piece.block.reset();
  items.push_back({file, offset, text.size() - offset, std::move(job)});
}

BuiltSegment build_segment(Batch batch, bool compact) {
  batch.text.append(engine::kPadding, '\0');
  BuiltSegment segment;
  segment.bytes.reserve(batch.text.size() * 3 / 2);
  Columns columns(compact, batch.text.size() / 8);
  const Program no_rules({}, {}, nullptr);
  const Setup setup{};
  UnitVisitor collector([&](const engine::DocumentFormat& /*format*/, const Tree& tree) { columns.add(tree); });
  Worker worker(no_rules);
  for (Batch::Item& item : batch.items) {
    Job& job = item.job;
    PieceEntry& entry = segment.pieces.emplace_back(item.file, PieceEntry()).second;
    entry.piece = job.piece;
    entry.first_node = columns.nodes();
    job.piece.text = std::string_view(batch.text).substr(item.text_offset, item.text_size);
    // The only events are problems, which stay in the job.
    worker.scan_in_turn(job, {no_rules, setup, collector}, {});
    entry.end_node = columns.nodes();
    entry.counts = std::move(job.scan.counts);
    const engine::DocumentFormat* format = job.piece.format;
    if (format != nullptr && format->traits.scalars == engine::Scalars::untyped)
      segment.entry.has_untyped_scalars = true;
    entry.has_records = job.depth == 0;
    entry.has_problems = !job.scan.events.empty();
  }
  compress_text(batch, segment);
  batch = {};
  segment.entry.nodes = columns.nodes();
  columns.write([&](Part part, std::string_view bytes) {
    segment.entry.parts[static_cast<std::size_t>(part)] = {segment.bytes.size(), bytes.size()};
    segment.bytes += bytes;
  });
  engine::CheckedBytes::seal(segment.bytes);
  return segment;
}

}  // namespace barq::query
