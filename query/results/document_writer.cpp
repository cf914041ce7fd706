#include "engine/text/json_strings.hpp"
#include "query/results/match_body.hpp"
#include "query/results/row_writer.hpp"
#include "query/syntax/template.hpp"

namespace barq::query {
namespace {

class DocumentWriter final : public LineWriter {
 public:
  explicit DocumentWriter(engine::Layout layout) : layout_(layout), values_(layout) {}

  void write(const Rule& rule, const engine::Value& row, std::string& note) override {
    const Template* const output = rule.output.get();
    const Value line = output == nullptr ? values_.render(row)
                       : output->style == Template::Style::document
                           ? values_.render_as_json(row)
                           : values_.render(printed_line(*output, row, layout_, line_));
    start_entry(note, NoteEntry::rows);
    put_value(note, line);
  }

  void read_line(engine::ByteReader& in, Match& line) override { line.node = take_value(in); }

 private:
  engine::Layout layout_;
  ValueWriter values_;
  std::string line_;
};

}  // namespace

// What comes from a document must not drive a terminal or break the line, unless it is asked for raw.
engine::Value printed_line(const Template& output, const engine::Value& pieces, engine::Layout layout,
                           std::string& room) {
  room.clear();
  std::string written;
  for (std::size_t at = 0; at < output.root.parts.size(); ++at) {
    const engine::Value& piece = pieces.built_items()[at];
    if (piece.kind() == engine::Kind::element) {
      engine::append_markup(written.erase(), piece);
    } else if (piece.kind() != engine::Kind::string) {
      engine::append_text(written.erase(), piece);
    }
    const std::string_view text = piece.kind() == engine::Kind::string ? piece.text() : written;
    if (layout.is_text_only || output.root.parts[at].type == TemplatePart::Type::literal) {
      room += text;
    } else {
      text::append_printable(room, text);
    }
  }
  return engine::Value::borrowed(engine::Kind::string, room);
}

std::unique_ptr<LineWriter> make_document_writer(engine::Layout layout) {
  return std::make_unique<DocumentWriter>(layout);
}

}  // namespace barq::query
