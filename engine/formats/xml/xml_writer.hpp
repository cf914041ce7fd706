#pragma once

#include <memory>
#include <vector>

#include "engine/formats/writer.hpp"
#include "engine/tree/declarations.hpp"

namespace barq::engine {

// Appends an element. Its markup parses on its own, since it declares the namespaces that its names use, unless those
// `around` it do. Control characters are references, and so are line breaks unless it is pretty. Its text alone has one
// space wherever the document has white space between two parts.
void append_element(std::string& out, const Tree& tree, Node element, Layout layout, const Declarations& around = {});

// Appends text as content, or as the value of an attribute between double quotes. Tabs and line feeds become
// references unless `keeps_lines` is set.
void append_xml_text(std::string& out, std::string_view text, bool in_attribute, bool keeps_lines = false);

// Writes markup tag by tag. It lays the tags out, and declares each namespace where it is first needed.
class MarkupWriter {
 public:
  // `around` is what is declared already where the markup will stand. It must outlive the writer.
  explicit MarkupWriter(bool is_pretty, const Declarations& around = {});

  // A whole element of a tree.
  void add_element(std::string& out, const Tree& tree, Node element);

  // The parts of an element of a tree. `has_text` says whether some child is text, and `is_spaced` whether white
  // space stood before the part.
  void start_element(std::string& out, const Tree& tree, Node element, bool has_text, bool is_spaced);
  void add_text(std::string& out, std::string_view text, bool is_spaced);
  void end_element(std::string& out, const Tree& tree, Node element, bool is_spaced);

  // The parts of an element that is in no tree. The caller appends its attributes and tells the writer of each, whose
  // texts must last until the element ends. It calls `start_child` before any child that it appends itself.
  void start_element(std::string& out, std::string_view name, bool has_text);
  void note_attribute(std::string_view name, std::string_view value);
  void start_child(std::string& out, bool is_spaced);
  void end_element(std::string& out, std::string_view name);

  // The namespaces that are in scope at the place that has been reached.
  Declarations declared() const;

 private:
  struct Open {
    std::size_t declarations;
    bool spaces_children;  // The content is mixed and was trimmed, so its words must not run together.
    bool indents;
    bool has_children = false;
  };

  void open(std::string& out, bool has_text, bool spaces_children);
  // Writes the end of the element up to its name, and returns whether that name is needed.
  bool close(std::string& out);
  void declare(std::string& out, const Namespace* name_space);

  bool is_pretty_;
  std::vector<Open> open_;
  std::vector<Namespace> declared_;
};

std::unique_ptr<PartWriter> make_xml_part_writer(Layout layout);

}  // namespace barq::engine
