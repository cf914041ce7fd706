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

// It is given all the bytes of the file, not compressed, and the new ones among them. Its calls throw ReadError.
class Destination {
 public:
  virtual ~Destination() = default;

  virtual void keep(std::string_view bytes) = 0;
  // These two are called only for a real change.
  virtual void drop(std::string_view bytes) = 0;
  virtual void add(std::string_view bytes) = 0;
  // A file with an error may not get this far.
  virtual void finish() = 0;
};

// Its calls throw ReadError.
class Rewriter {
 public:
  // Both must outlive it.
  Rewriter(TextView& text, Destination& destination) : text_(text), destination_(destination) {}

  void add_piece(const Piece& piece);

  std::uint64_t cursor() const { return cursor_; }
  // It needs no text before this.
  std::uint64_t passed() const { return passed_; }
  // None of these goes back.
  void keep_to(std::uint64_t offset);
  void carry_to(std::uint64_t offset);
  void skip_to(std::uint64_t offset);
  // Shows the bytes in place of the destination.
  void reject_to(std::uint64_t offset, FunctionRef<void(std::string_view)> show);

  std::string& tail() { return tail_; }
  // The last two characters of the output, before this much of the tail. The file starts after line breaks.
  std::string output_before(std::size_t tail_size) const;
  // Gives the tail away.
  void commit();
  // At the end of the file: the bytes that make no text.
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
  std::string old_;  // Working memory.

  // For text that is not the file's bytes.
  std::shared_ptr<SourceBytes> source_bytes_;
  std::uint64_t source_bytes_from_ = 0;
  std::string encoding_;
  std::optional<Converter> encoder_;
  bool may_be_shifted_ = false;
};

}  // namespace barq::engine
