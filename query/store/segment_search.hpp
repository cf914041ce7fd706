#pragma once

#include <map>

#include "query/store/index_file.hpp"
#include "query/store/lookup.hpp"

namespace barq::query {

// One query's work on one segment. Any number of threads may use it at once. Its calls throw ReadError.
class SegmentSearch {
 public:
  SegmentSearch(std::shared_ptr<const IndexFile> index, std::size_t segment, const Plan& plan)
      : index_(std::move(index)), number_(segment), plan_(plan) {}

  // These three answer the functions of StoredPiece.
  std::optional<std::uint64_t> count(const PieceEntry& piece, std::uint64_t most);
  bool may_hold(const PieceEntry& piece, const RequiredLiterals& literals);
  void load_text(const PieceEntry& entry, engine::Piece& piece);

 private:
  // A rule whose literals the segment has, with the parts of it that were looked up.
  struct PossibleRule {
    const Route* route;
    std::vector<RequiredPart> parts;
  };
  struct Prepared {
    Prepared(const IndexFile& index, std::size_t number, const Plan& plan);

    Dictionary dictionary;
    Vocabulary vocabulary;
    std::optional<Segment> segment;  // The segment is not opened unless the dictionary shows that some rule can match.
    std::vector<PossibleRule> possible_rules;
  };
  // Where the rarest literals of a list are, or nothing if the segment lacks too many of them.
  using LiteralPlaces = std::optional<std::vector<RequiredPart>>;

  const Prepared& prepared();
  const LiteralPlaces& places_of(const RequiredLiterals& literals);
  static std::optional<std::uint64_t> count_in(const Prepared& prepared, const PieceEntry& piece, std::uint64_t most);

  std::shared_ptr<const IndexFile> index_;  // A piece may be scanned after its file and its index have been left.
  std::size_t number_;
  const Plan& plan_;
  Lazy<Prepared> prepared_;
  std::mutex mutex_;
  // The mutex guards the cache. Small files in a row share one zstd frame, which is known by its offset and its text's
  // size.
  std::pair<std::uint64_t, std::uint64_t> cached_frame_;
  std::shared_ptr<const engine::TextBlock> cached_text_;
  std::map<const RequiredLiterals*, LiteralPlaces> literal_places_;
};

}  // namespace barq::query
