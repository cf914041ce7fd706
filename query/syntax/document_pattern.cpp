// A document as a pattern without holes, for --like and for arguments.
#include "query/syntax/pattern_parser.hpp"

namespace barq::query {
namespace {

namespace form = engine::form;
using engine::Kind;
using engine::Node;
using engine::Pattern;

void copy_name(const engine::Tree& document, Node node, Pattern& out) {
  const std::string local(document.text(node));
  const engine::Namespace* name_space = document.name_space(node);
  if (name_space == nullptr || name_space->prefix.empty()) {
    out.form = form::Literal{Kind::string, local};
    return;
  }
  const std::string qualifier(name_space->declared ? name_space->uri : name_space->prefix);
  out.form = form::QualifiedName{local, qualifier, name_space->declared};
}

void copy_scalar(const engine::Tree& document, Node node, Pattern& out) {
  const std::string text(document.text(node));
  if (document.kind(node) == Kind::number) {
    out.form = form::Comparison{Kind::number, engine::Relation::equal, text};
  } else {
    out.form = form::Literal{document.kind(node), text};
  }
}

void copy_value(const engine::Tree& document, Node node, bool partial, std::size_t depth, Pattern& out) {
  if (depth > kMaxPatternDepth)
    throw SyntaxError(out.offset, "the document is nested more than 1000 deep, too deep for a pattern");
  if (is_scalar(document.kind(node))) return copy_scalar(document, node, out);
  auto& container = out.form.emplace<form::Container>();
  container.kind = document.kind(node);
  if (container.kind == Kind::element) copy_name(document, node, *container.name.emplace());
  for (Node child = node + 1; child < document.children_end(node); child = document.after(child)) {
    if (document.kind(child) == Kind::key) {
      form::Member& member = add_member(container, engine::Presence::required);
      copy_name(document, child, *member.key);
      (*member.value).offset = out.offset;
      copy_value(document, child + 1, partial, depth + 1, *member.value);
    } else {
      Pattern& item = container.add_item();
      item.offset = out.offset;
      copy_value(document, child, partial, depth + 1, item);
    }
  }
  if (partial) make_partial(container);
}

}  // namespace

void copy_as_pattern(const engine::Tree& document, Node value, bool partial, Pattern& out) {
  copy_value(document, value, partial, 1, out);
}

}  // namespace barq::query
