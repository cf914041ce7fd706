// Goes through the text of a file once, and keeps, skips or adds to it.
//
// What is kept goes out as the file's own bytes. Between two kept stretches, the new text collects in the *tail*, which
// can still be changed: a comma is known to be too many only once all that follows it has gone. Source text can be
// *carried* into the tail for that. Whatever ends up as it was counts as kept after all.
#pragma once

#include <optional>

#include "engine/base/function_ref.hpp"
#include "engine/formats/piece.hpp"
#include "engine/formats/text_view.hpp"
#include "engine/io/converter.hpp"

namespace barq::engine {

// A destination is given all the bytes of the file, not compressed, and the new ones among them. Its calls throw
// ReadError.
class Destination {
 public:
  virtual ~Destination() = default;

  virtual void keep(std::string_view bytes) = 0;
  // `drop` and `add` are called only for a real change.
  virtual void drop(std::string_view bytes) = 0;
  virtual void add(std::string_view bytes) = 0;
  // A file with an error may not get this far.
  virtual void finish() = 0;
};

// A rewriter's calls throw ReadError.
class Rewriter {
 public:
  // Both arguments must outlive the rewriter.
  Rewriter(TextView& text, Destination& destination) : text_(text), destination_(destination) {}

  void add_piece(const Piece& piece);

  std::uint64_t cursor() const { return cursor_; }
  // The rewriter needs no text before this offset.
  std::uint64_t passed() const { return passed_; }
  // The cursor only moves forwards, so an offset behind it does nothing.
  void keep_to(std::uint64_t offset);
  void carry_to(std::uint64_t offset);
  void skip_to(std::uint64_t offset);
  // Gives the bytes up to the offset to `show`, and not to the destination.
  void reject_to(std::uint64_t offset, FunctionRef<void(std::string_view)> show);

  std::string& tail() { return tail_; }
  // Gives the last two characters of the output, before this much of the tail. The file starts after line breaks.
  std::string output_before(std::size_t tail_size) const;
  // Passes the tail on to the destination.
  void commit();
  // Keeps the bytes at the end of the file that decode to no text.
  void keep_rest();

 private:
  void pass_to(std::uint64_t offset, FunctionRef<void(std::string_view)> use);
  void keep_source_to(std::uint64_t offset);
  void drop_source_to(std::uint64_t offset);
  void add(std::string_view text);
  void end_shift();
  void note_output(std::string_view text);

  TextView& text_;
  Destination& destination_;
  bool has_started_ = false;
  std::uint64_t passed_ = 0;  // The source from here to the cursor is what the tail stands for.
  std::uint64_t cursor_ = 0;
  std::string tail_;
  std::string last_output_ = "\n\n\n\n";
  std::string old_;  // `commit` reuses this buffer for the text that the tail replaces.

  // The members below serve a file whose bytes differ from its decoded text.
  std::shared_ptr<SourceBytes> source_bytes_;
  std::uint64_t source_bytes_from_ = 0;
  std::string encoding_;
  std::optional<Converter> encoder_;
  bool may_be_shifted_ = false;
};

}  // namespace barq::engine
