// Reads XML 1.0 with namespaces, straight into a tree. Documents and openings are in xml_reader.cpp, tags in
// xml_tags.cpp, and text and entities in xml_text.cpp.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "engine/formats/reader.hpp"
#include "engine/formats/xml/markup.hpp"
#include "engine/formats/xml/plain_tags.hpp"
#include "engine/formats/xml/prolog.hpp"
#include "engine/tree/declarations.hpp"

namespace barq::engine {

// What the children of an open element inherit.
struct XmlScope {
  std::string name;
  std::shared_ptr<const Dtd> dtd;
  bool is_html = false;
  std::shared_ptr<const Declarations> namespaces;
};

class XmlReader : public Reader {
 public:
  void start(const Piece& piece, const Opening* outer, const Dialect& dialect, bool checks_all) override;
  void finish_partial(Tree& tree) override;
  // Between documents it is not known what the next DTD will bring.
  bool may_add_labels() const override { return outer_ == nullptr || dtd_changes_content_; }
  bool follows_space() const override { return follows_space_; }

 private:
  struct Name {
    std::string_view written;
    std::size_t local = 0;  // Where the local name starts.
  };
  struct Attribute {
    Name name;
    std::string_view value;
    std::size_t offset = 0;  // The attribute's value starts here.
    ByteRange range = {};
    const Namespace* name_space = nullptr;
    Symbol symbol = 0;
  };
  struct OpenElement {
    std::string_view name;
    const Namespace* name_space = nullptr;
    std::uint32_t declarations = 0;  // This many declarations were in scope before the element.
    bool is_spaced = false;
  };
  // Where reading goes on once an entity's text is used up.
  struct Interrupted {
    const char* at;
    const char* end;
    const Dtd::Entity* entity;
    std::size_t depth;
  };

  bool read_unit(Tree& tree, bool build, Unit& unit) override;
  void rewind(const Unit& unit) override;
  void read_header(Opening& opening) override;
  void read_end() override;
  std::size_t find_forbidden(std::string_view text) override;

  bool read_document(Tree& tree, bool build, Unit& unit);
  bool read_child(Tree& tree, bool build, Unit& unit);
  const char* read_to_root(const char* at);
  const char* skip_miscellany(const char* at, bool allows_marks, bool is_in_prolog);
  void read_declarations(std::string_view prolog);
  void use_dtd(std::shared_ptr<const Dtd> dtd);
  void check_encoding(std::string_view document) const;

  // Each function below takes the position of what it reads and returns the position after it.
  template <bool kBuild>
  const char* read_content(const char* at, Tree& tree);
  template <bool kBuild>
  const char* read_start_tag(const char* at, Tree& tree);
  template <bool kBuild>
  const char* read_plain_tag(const char* at, Tree& tree);
  const char* read_lone_start_tag(const char* at, Tree& tree);
  const char* read_end_tag(const char* at, std::string_view name) const;
  const char* read_name(const char* at, Name& name) const;
  const char* read_unusual_name(const char* at, Name& name) const;
  const char* read_attribute(const char* at, Attribute& attribute);
  void check_duplicates();
  const Namespace* resolve_names(const Name& element);
  void apply_declarations(std::string_view element, std::size_t offset);
  void declare(std::string_view prefix, std::string_view uri);
  const Namespace* find_namespace(std::string_view prefix);
  void drop_declarations(std::size_t kept);

  template <bool kBuild>
  const char* read_text(const char* at, Tree& tree);
  const char* gather_text(const char* at, ByteRange& range, std::optional<Node> asides_before);
  const char* read_markup_aside(const char* at, std::optional<Node> before);
  void add_text(Tree& tree, std::string_view text, ByteRange range);
  const char* gather_attribute_value(const char* at, char quote, std::string_view& value);
  const char* read_reference(const char* at, bool in_attribute);
  const char* read_bad_reference(const char* at);
  // Whether what XML forbids here is read all the same, with this warning.
  bool repairs(const char* at, std::string_view warning);
  const char* strict_hint() const;
  void warn_of_unread(std::size_t offset, std::string_view what, bool is_undeclared);
  const char* leave_entity();
  std::string_view kept_part(std::string_view text) const;
  void gather_characters(std::string_view part);
  const char* gather_reference(const char* at);
  void note_end_of_reference(const char* at);
  const char* skip_comment(const char* at) const;
  const char* skip_instruction(const char* at) const;
  void spend_on_expansion(std::size_t offset, std::size_t bytes);

  // Inside an entity, the place of the outermost reference.
  std::size_t source_offset(const char* at) const { return entities_.empty() ? offset_of(at) : reference_offset_; }
  [[noreturn]] void fail(const char* at, const std::string& cause, Fault::Kind kind = Fault::Kind::other) const;

  std::vector<OpenElement> open_;
  PlainTags plain_tags_;
  std::vector<Attribute> attributes_;
  std::vector<const Attribute*> sorted_attributes_;
  bool follows_space_ = false;
  // The text that is being joined from its parts, its range so far, and its size before the last outermost reference.
  std::string text_;
  std::optional<ByteRange> text_range_;
  std::size_t size_before_reference_ = 0;

  // The innermost declaration of each prefix, and what each declaration in scope hides.
  std::unordered_map<std::string_view, const Namespace*> namespaces_;
  std::vector<std::pair<std::string_view, const Namespace*>> hidden_;
  bool has_namespaces_ = false;

  std::shared_ptr<const Dtd> dtd_;
  bool dtd_changes_content_ = false;
  bool is_version_1_1_ = false;
  bool is_html_ = false;  // In HTML, a fault is most likely no damage.
  std::vector<Interrupted> entities_;
  std::size_t reference_offset_ = 0;
  std::size_t expansion_left_ = 0;
  std::size_t expansion_left_at_unit_ = 0;
  std::string_view declared_encoding_;

  // Documents in a row mostly share their prolog.
  std::string cached_prolog_;
  Dialect cached_dialect_;
  std::shared_ptr<const Dtd> cached_dtd_;
};

}  // namespace barq::engine
