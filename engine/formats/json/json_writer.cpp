#include "engine/formats/json/json_writer.hpp"

#include <utility>

#include "engine/text/ascii.hpp"
#include "engine/text/json_indenter.hpp"
#include "engine/text/json_strings.hpp"

namespace barq::engine {

namespace {

class JsonPartWriter final : public PartWriter {
 public:
  explicit JsonPartWriter(Layout layout) : is_pretty_(layout.is_pretty) {}

  void open(std::string& out, const Tree& header, bool /*has_text*/, bool /*is_spaced*/) override {
    start_child();
    if (has_started_ && header.kind(0) == Kind::key) {
      text::append_json_string(compact_, header.text(0));
      compact_ += ':';
    }
    compact_ += is_object(header) ? '{' : '[';
    has_started_ = true;
    follows_child_ = false;
    pass_on(out);
  }

  void add(std::string& out, const Tree& children) override {
    start_child();
    append_json(compact_, children, 0, false);
    pass_on(out);
  }

  void close(std::string& out, const Tree& header, bool /*is_spaced*/) override {
    compact_ = is_object(header) ? '}' : ']';
    follows_child_ = true;
    pass_on(out);
  }

 private:
  static bool is_object(const Tree& header) { return header.kind(header.kind(0) == Kind::key ? 1 : 0) == Kind::object; }
  void start_child() { compact_ = std::exchange(follows_child_, true) ? "," : ""; }

  void pass_on(std::string& out) {
    if (is_pretty_) return indenter_.append(out, compact_);
    out += compact_;
  }

  bool is_pretty_;
  bool has_started_ = false;
  bool follows_child_ = false;
  std::string compact_;
  text::JsonIndenter indenter_;
};

}  // namespace

std::unique_ptr<PartWriter> make_json_part_writer(Layout layout) { return std::make_unique<JsonPartWriter>(layout); }

bool append_json(std::string& out, const Tree& tree, Node value, bool quote_non_finite) {
  bool has_non_finite = false;
  for (Node at = value, end = tree.after(value); at < end; ++at) {
    const Kind kind = tree.kind(at);
    if (kind == Kind::bar) {
      const Kind closed = tree.kind(tree.after(at) + 1);
      if (is_container(closed)) out += closed == Kind::object ? '}' : ']';
      continue;
    }
    if (at > value && tree.kind(at - 1) == Kind::bar) out += ',';
    const std::string_view text = tree.text(at);
    const bool is_non_finite = kind == Kind::number && !text::is_digit(text.back());
    has_non_finite = has_non_finite || is_non_finite;
    if (is_container(kind)) {
      out += kind == Kind::object ? '{' : '[';
    } else if (kind == Kind::key || kind == Kind::string || (is_non_finite && quote_non_finite)) {
      text::append_json_string(out, text);
      if (kind == Kind::key) out += ':';
    } else {
      out += text;
    }
  }
  return has_non_finite;
}

}  // namespace barq::engine
