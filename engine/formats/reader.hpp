// Readers turn pieces into trees, one unit at a time. A unit is a record, or a child of a streamed value.
#pragma once

#include <barq/query.hpp>
#include <memory>
#include <optional>
#include <vector>

#include "engine/formats/piece.hpp"
#include "engine/tree/projection.hpp"
#include "engine/tree/tree.hpp"

namespace barq::engine {

// A place where the text is malformed or past a limit.
struct Fault {
  // Code that treats some faults differently chooses by their kind, and never by the words of their cause.
  enum class Kind : std::uint8_t {
    other,
    cut_off,   // The text ends, or may end, in the middle of a value.
    too_deep,  // The nesting is deeper than kMaxDepth.
    expected_key,
    expected_comma,
    expected_value,
  };

  std::size_t offset;  // The offset counts from the start of the piece.
  std::string cause;   // The cause is the message for the user.
  Kind kind = Kind::other;
};

struct XmlScope;

// What the opening piece of a streamed value says: all that is needed to read its children.
struct Opening {
  Tree header;  // The header is the value without children, under its key if it has one.
  Node value = 0;
  std::size_t depth = 1;
  std::shared_ptr<const XmlScope> xml;
};

// The offsets of a unit count from the start of its piece.
struct Unit {
  std::size_t begin = 0;
  std::size_t end = 0;
  bool is_built = false;
  std::string_view name;  // An XML element that was only checked has no tree, so its name is given here.
};

// An aside is a node that XPath sees in XML, but that a tree leaves out or trims: a comment, a processing instruction,
// or a text with its white space. Readers list asides beside the tree, so that patterns need not know of them.
struct Aside {
  enum class Type : std::uint8_t { text, comment, instruction };

  Type type;
  Node before;  // The aside stands just before this position of the tree.
  std::size_t offset;
  std::string_view text;  // The text is decoded. An instruction's text starts with its target.
};

// Names a node of a tree, or an aside, so that its line and its path can be worked out.
struct NodeLocation {
  Node node;                   // For an aside, this is the element around it, or kNoNode outside the root.
  std::string_view step = {};  // The step leads from that element to the aside, and is empty for a node of the tree.
  std::size_t offset = 0;      // The aside starts at this offset of the piece.

  std::size_t offset_in(const Tree& tree) const { return step.empty() ? tree.offset(node) : offset; }
};

// The rules by which text is read: the user's ReadOptions, with the DTD loaded.
struct Dialect {
  bool keep_space = false;
  bool strict = false;
  std::optional<std::string> dtd;
  bool recover = false;
  std::vector<std::string> unpack = {};
  // The text is from an index of format 1, whose trees were read by narrower rules. It must be read by those again.
  bool is_format_1 = false;

  // Whether malformed text is read where its meaning is plain.
  bool repairs() const { return !strict && !is_format_1; }
};

// One thread at a time may use a reader. Trees point into the piece and into the reader, until the next unit is read.
class Reader {
 public:
  virtual ~Reader() = default;

  // `outer` opened the innermost streamed value, if there is one. Unless `checks_all`, only what is built is checked
  // for UTF-8.
  virtual void start(const Piece& piece, const Opening* outer, const Dialect& dialect, bool checks_all);

  // The four ways of reading throw Fault. Without `build`, a unit may be only checked. `read` returns false at the end
  // of the piece.
  bool read(Tree& tree, bool build, Unit& unit);
  void reread(Tree& tree, Unit& unit);
  std::shared_ptr<Opening> read_opening();
  void read_closing();

  // After a fault in a run of records: moves to the next record, if it can be found, and may reword the fault. The
  // unit is then the bad text.
  virtual bool recover(Fault& /*fault*/, Unit& /*unit*/) { return false; }

  // After a fault in building a unit: makes a tree of what was read. Ranges tell which of its nodes are complete.
  virtual void finish_partial(Tree& tree) { tree.close_unfinished(); }

  // May pass over records that end before `offset`, unread.
  virtual void skip_towards(std::size_t /*offset*/) {}

  // Whether labels can come from outside the text, as from a DTD. A unit where they do is always built.
  virtual bool may_add_labels() const { return false; }

  // Whether white space that is no node has been read since the last node.
  virtual bool follows_space() const { return false; }

  // Until the next start, the reader may leave out of its trees what is outside this projection. That is the projection
  // of each record, or of the streamed value that the piece is in; null stands for all. All text is still checked.
  void follow(const Projection* projection) { projection_ = projection; }

  // From now on the reader lists the asides of each unit that it builds, in order.
  void keep_asides() { keeps_asides_ = true; }
  std::span<const Aside> asides() const { return asides_; }

  // The warning is about the first thing in this piece that was read, but perhaps not as it was meant.
  const std::optional<Fault>& warning() const { return warning_; }
  // Lists the faults that --recover has read past, since the caller last emptied the list.
  std::vector<Fault>& passed_faults() { return passed_faults_; }

 protected:
  virtual bool read_unit(Tree& tree, bool build, Unit& unit) = 0;
  virtual void rewind(const Unit& unit) { at_ = begin_ + unit.begin; }
  virtual void read_header(Opening& opening) = 0;
  virtual void read_end() = 0;
  // Finds the first byte that the format forbids anywhere, beyond bad UTF-8.
  virtual std::size_t find_forbidden(std::string_view text) { return text.size(); }

  // Whether a warning at this offset would be the piece's first. That spares making the text of all the others.
  bool is_first_warning(std::size_t offset) const { return !warning_ || offset < warning_->offset; }
  void warn(std::size_t offset, std::string_view cause) {
    if (is_first_warning(offset)) warning_ = {offset, std::string(cause)};
  }

  std::size_t offset_of(const char* at) const { return static_cast<std::size_t>(at - begin_); }

  const Piece* piece_ = nullptr;
  const Opening* outer_ = nullptr;
  const Dialect* dialect_ = nullptr;
  const Projection* projection_ = nullptr;
  const char* begin_ = nullptr;
  const char* end_ = nullptr;
  const char* at_ = nullptr;
  Arena decoded_;
  std::optional<Fault> warning_;
  std::vector<Fault> passed_faults_;
  bool keeps_asides_ = false;
  std::vector<Aside> asides_;
  std::size_t check_from_ = 0;  // Characters before this are not checked, such as the text before a log's record.

 private:
  template <class Read>
  void with_character_check(const Read& read);
  void check_characters(std::size_t begin, std::size_t end, bool to_end_of_piece);

  bool checks_all_ = true;
  bool has_bad_characters_ = false;
  std::size_t checked_until_ = 0;
};

}  // namespace barq::engine
