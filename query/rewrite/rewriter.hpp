// Goes through the text of a file once, and keeps, skips or adds to it.
//
// What is kept goes out as the file's own bytes. Between two kept stretches, the new text collects in the *tail*, which
// can still be changed: a comma is known to be too many only once all that follows it has gone. Source text can be
// *carried* into the tail for that. Whatever ends up as it was counts as kept after all.
#pragma once

#include "engine/io/converter.hpp"
#include "query/rewrite/destination.hpp"
#include "query/run/text_window.hpp"

namespace barq::query {

// Its calls throw ReadError.
class Rewriter {
 public:
  // Both must outlive it.
  Rewriter(TextWindow& text, Destination& destination) : text_(text), destination_(destination) {}

  void add_piece(const engine::Piece& piece);

  std::uint64_t cursor() const { return cursor_; }
  // It needs no text before this.
  std::uint64_t passed() const { return passed_; }
  // None of these goes back.
  void keep_to(std::uint64_t offset);
  void carry_to(std::uint64_t offset);
  void skip_to(std::uint64_t offset);
  // Shows the bytes in place of the destination.
  void reject_to(std::uint64_t offset, engine::FunctionRef<void(std::string_view)> show);

  std::string& tail() { return tail_; }
  // The last two characters of the output, before this much of the tail. The file starts after line breaks.
  std::string output_before(std::size_t tail_size) const;
  // Gives the tail away.
  void commit();
  // At the end of the file: the bytes that make no text.
  void keep_rest();

 private:
  void pass_to(std::uint64_t offset, engine::FunctionRef<void(std::string_view)> use);
  void keep_source_to(std::uint64_t offset);
  void drop_source_to(std::uint64_t offset);
  void add(std::string_view text);
  void end_shift();
  void note_output(std::string_view text);

  TextWindow& text_;
  Destination& destination_;
  bool has_started_ = false;
  std::uint64_t passed_ = 0;  // The source from here to the cursor is what the tail stands for.
  std::uint64_t cursor_ = 0;
  std::string tail_;
  std::string last_output_ = "\n\n\n\n";
  std::string old_;  // Working memory.

  // For text that is not the file's bytes.
  std::shared_ptr<engine::SourceBytes> source_bytes_;
  std::uint64_t source_bytes_from_ = 0;
  std::string encoding_;
  std::optional<engine::Converter> encoder_;
  bool may_be_shifted_ = false;
};

}  // namespace barq::query
