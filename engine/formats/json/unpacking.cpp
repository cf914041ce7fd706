// --unpack: JSON in strings. It is a pass over a built tree, so that reading is no slower without it.
//
// The tree is copied symbol by symbol, and where a string is to be unpacked, the tree of its text is copied in its
// place. The root of that takes the string's range. The nodes below it have no bytes of their own, so theirs are empty.
#include <algorithm>

#include "engine/formats/json/json_reader.hpp"
#include "engine/text/ascii.hpp"

namespace barq::engine {

namespace {
constexpr std::size_t kMostPackings = 32;
}

void JsonReader::unpack(Tree& tree) {
  if (packed_reader_) packed_reader_->decoded_.clear();
  Node key = 0;
  while (key < tree.length() && !holds_packed_value(tree, key)) ++key;
  if (key == tree.length()) return;
  unpacked_.clear(tree.scalars());
  append_unpacked(tree, std::nullopt, outer_ == nullptr ? 0 : outer_->depth, 0);
  std::swap(tree, unpacked_);
}

// A failed try is slow, so text that only starts with a bracket, as in `[INFO] ready`, gets none.
bool JsonReader::holds_packed_value(const Tree& tree, Node key) const {
  if (tree.kind(key) != Kind::key || tree.kind(key + 1) != Kind::string) return false;
  if (std::ranges::find(dialect_->unpack, tree.text(key)) == dialect_->unpack.end()) return false;
  const std::string_view text = text::trimmed(tree.text(key + 1));
  return text.starts_with('{') || text.starts_with("[{") || (text.starts_with('[') && text.ends_with(']'));
}

// `string` is the range of the outermost string that the source was packed in, if it was.
void JsonReader::append_unpacked(const Tree& source, std::optional<ByteRange> string, std::size_t depth,
                                 std::size_t packings) {
  std::vector<std::pair<Node, std::size_t>> open;  // Each node, and the end of its range.
  for (Node node = 0; node < source.length(); ++node) {
    if (source.kind(node) == Kind::bar) {
      if (is_container(source.kind(open.back().first))) --depth;
      unpacked_.close(open.back().second);
      open.pop_back();
      continue;
    }
    ByteRange range = source.range(node);
    if (string) range = node == 0 && packings == 1 ? *string : ByteRange{string->end - 1, string->end - 1};
    if (Tree inner;
        node > 0 && holds_packed_value(source, node - 1) && read_packed(source.text(node), range.begin, inner)) {
      if (packings == kMostPackings) throw Fault{range.begin, "JSON is packed in strings more than 32 times over"};
      append_unpacked(inner, string.value_or(range), depth, packings + 1);
      ++node;
      continue;
    }
    if (is_container(source.kind(node))) ++depth;
    if (depth > kMaxDepth) throw Fault{range.begin, kTooDeep, Fault::Kind::too_deep};
    unpacked_.open(source.symbol(node), source.text(node), range.begin);
    open.emplace_back(node, range.end);
  }
}

// The tree's labels last as long as the unit does.
bool JsonReader::read_packed(std::string_view text, std::size_t offset, Tree& tree) {
  if (!packed_reader_) packed_reader_ = std::make_unique<JsonReader>();
  JsonReader& reader = *packed_reader_;
  const Piece piece{.is_last = true, .text = text::trimmed(text)};
  reader.start(piece, nullptr, *dialect_, false);
  try {
    if (reader.read_value<true>(reader.begin_, tree) == reader.end_) return true;
  } catch (const Fault&) {
    // A string with bad JSON in it stays a string, as one with text after its value does.
  }
  if (piece.text.starts_with("{\"") || piece.text.starts_with("[{"))
    warn(offset, "a string to unpack is not one whole JSON value, and stays a string");
  return false;
}

}  // namespace barq::engine
