#include "query/results/filler.hpp"

#include <algorithm>
#include <utility>

#include "engine/base/unreachable.hpp"
#include "engine/formats/xml/xml_writer.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"
#include "query/hints/wording.hpp"

namespace barq::query {

using engine::Kind;
using engine::Row;

namespace {

using PartType = TemplatePart::Type;

const engine::Declarations kNoDeclarations;

void require_xml_characters(std::string_view text) {
  const char* const end = text.data() + text.size();
  for (const char* at = text.data(); at < end;) {
    const char32_t code =
        *at >= ' ' && (*at & 0x80) == 0 ? static_cast<char32_t>(*at++) : text::read_any_bytes(at, end);
    if (!text::is_xml_character(code)) throw RowError{"XML has no way to write a character of " + quoted_text(text)};
  }
}

// The reader lets control characters pass, and the writer gives them references that XML does not allow either.
void require_xml_references(std::string_view markup) {
  for (std::size_t at = 0; (at = markup.find("&#", at)) != std::string_view::npos; ++at) {
    const char* reference = markup.data() + at;
    if (text::read_xml_reference(reference, markup.data() + markup.size()) == text::kNoCodePoint)
      throw RowError{"XML has no way to write a control character of this element"};
  }
}

}  // namespace

void Filler::start(const Template& output, const Finding& finding, Notes& notes) {
  output_ = &output;
  finding_ = &finding;
  notes_ = &notes;
  holes_ = nullptr;
  declared_ = nullptr;
  surroundings_ = nullptr;
  is_for_key_ = false;
  rows_.start(output, finding);
}

void Filler::start_without_match(const Template& output, std::span<const TermValue> aggregates) {
  output_ = &output;
  finding_ = nullptr;
  aggregates_ = aggregates;
}

TermValue Filler::draft(const Row& row, std::vector<Hole>& holes) {
  holes.clear();
  if (output_->root.hole) return {};
  holes_ = &holes;
  TermValue line = evaluate(output_->root, row);
  holes_ = nullptr;
  return line;
}

void Filler::append_group_key(std::string& out, const Row& row) {
  is_for_key_ = true;
  if (output_->writes_json_container()) {
    holes_of_key_.clear();
    holes_ = &holes_of_key_;
    write(out, output_->root, Setting::json, row);
    holes_ = nullptr;
  } else {
    out += draft(row, holes_of_key_).scalar_text();
  }
  is_for_key_ = false;
}

inline TermValue Filler::value_of_variable(const Part& variable, const Row& row) const {
  const engine::Subject place = row.place_of(variable.variable);
  return TermValue({finding_->runner.tree(), place}, place);
}

TermValue Filler::evaluate(const Part& part, const Row& row) {
  std::string made;
  switch (part.type) {
    case PartType::literal: return {part.kind, part.text};
    case PartType::variable: return value_of_variable(part, row);
    case PartType::foreign_variable: return {};
    case PartType::argument: return TermValue({*part.argument, 0});
    case PartType::path: return select(*part.path);
    case PartType::call: return call(part, row);
    case PartType::fallback:
      for (const Part& choice : std::span(part.parts).first(part.parts.size() - 1)) {
        if (TermValue value = evaluate(choice, row); !value.is_absent() && value.kind() != Kind::null) return value;
      }
      return evaluate(part.parts.back(), row);
    case PartType::text: {
      const bool is_printed = &part == &output_->root && output_->style != Template::Style::document;
      write_pieces(made, part, is_printed ? Setting::printed_line : Setting::plain_text, row);
      return {Kind::string, std::move(made)};
    }
    case PartType::element: write_element(made, part, row); return {Kind::element, std::move(made)};
    case PartType::object: write_object(made, part, row); return {Kind::object, std::move(made)};
    case PartType::array:
      write_items(made += '[', part.parts, Setting::json, row);
      return {Kind::array, std::move(made += ']')};
    case PartType::list: break;
  }
  engine::unreachable();
}

// As a value by itself, whatever it is written for.
TermValue Filler::evaluate_apart(const Part& part, const Row& row) {
  const bool was_for_key = std::exchange(is_for_key_, false);
  Surroundings* const surroundings = std::exchange(surroundings_, nullptr);
  const engine::Declarations* const declared = std::exchange(declared_, nullptr);
  TermValue value = evaluate(part, row);
  is_for_key_ = was_for_key;
  surroundings_ = surroundings;
  declared_ = declared;
  return value;
}

TermValue Filler::select(const Path& path) {
  const engine::Value match = finding_->value;
  engine::Node first = path.segments.empty() ? match.node() : engine::kNoNode;
  if (!path.segments.empty() && match.kind() != Kind::element) {
    paths_.start(match.tree(), false, match.node());
    paths_.select(path.segments, match.node(), [&](engine::Node node) {
      if (first == engine::kNoNode) {
        first = node;
        return !output_->aggregates.empty() || &path == lone_item_;
      }
      has_cut_path_ = true;
      return false;
    });
  }
  return TermValue({match.tree(), first}, &match.tree() == &finding_->runner.tree() ? first : engine::kNoNode);
}

TermValue Filler::call(const Part& part, const Row& row) {
  if (part.is_aggregate()) return aggregates_[part.scope];
  if (part.function->id == FunctionId::file) {
    // A name need not be UTF-8, but the output must.
    std::string quoted;
    text::append_json_string_of_bytes(quoted, notes_->file());
    return {Kind::string, text::decoded_json_string(quoted)};
  }
  if (part.parts.empty()) {
    const Place place = notes_->locate({finding_->value.node()});
    return part.function->id == FunctionId::line ? TermValue(Kind::number, std::to_string(place.line))
                                                 : TermValue(Kind::string, std::string(place.path));
  }
  const TermValue argument = evaluate_apart(part.parts[0], row);
  return part.function->id == FunctionId::text     ? argument.text()
         : part.function->id == FunctionId::number ? argument.number()
                                                   : argument.length();
}

void Filler::write(std::string& out, const Part& part, Setting setting, const Row& row) {
  if (part.hole && holes_ != nullptr) return holes_->push_back({out.size(), *part.hole, setting});
  const bool is_json = setting == Setting::json;
  if (part.type == PartType::text) {
    write_pieces(out.append(is_json ? "\"" : ""), part,
                 is_json                       ? Setting::json_string
                 : setting == Setting::content ? Setting::text_in_content
                                               : setting,
                 row);
    out += is_json ? "\"" : "";
  } else if (part.type == PartType::object && is_json) {
    write_object(out, part, row);
  } else if (part.type == PartType::array && is_json) {
    write_items(out += '[', part.parts, setting, row);
    out += ']';
  } else if (part.type == PartType::element && setting == Setting::content) {
    write_element(out, part, row);
  } else if (part.type == PartType::literal && !is_json) {
    write_text(out, part.text, setting == Setting::printed_line ? Setting::plain_text : setting);
  } else {
    write_value(out, part, setting, row);
  }
}

void Filler::write_value(std::string& out, const Part& part, Setting setting, const Row& row) {
  const TermValue value = part.type == PartType::variable ? value_of_variable(part, row) : evaluate_apart(part, row);
  const engine::Declarations& declared = declared_ == nullptr ? kNoDeclarations : *declared_;
  if (surroundings_ != nullptr && value.is_in(finding_->runner.tree()) &&
      surroundings_->append_spelling(out, value.in_tree(), setting, declared))
    return;
  if (setting == Setting::json) return is_for_key_ ? value.append_canonical(out) : value.append_json(out);
  const bool is_element = value.kind() == Kind::element;
  if (is_element && setting == Setting::content) {
    const std::size_t start = out.size();
    value.append_markup(out, {}, declared);
    return require_xml_references(std::string_view(out).substr(start));
  }
  if (!is_container(value.kind())) return write_text(out, value.scalar_text(), setting);
  std::string text;
  const bool keeps_markup =
      is_element && setting == Setting::printed_line && part.type == PartType::variable && !layout_.is_text_only;
  keeps_markup ? value.append_markup(text) : value.append_text(text);
  write_text(out, text, setting);
}

void Filler::write_text(std::string& out, std::string_view text, Setting setting) const {
  if (setting == Setting::content || setting == Setting::text_in_content || setting == Setting::attribute) {
    require_xml_characters(text);
    engine::append_xml_text(out, text, setting == Setting::attribute);
  } else if (setting == Setting::json_string && text::may_need_escapes(text)) {
    const std::size_t start = out.size();
    text::append_json_string(out, text);
    out.erase(start, 1).pop_back();
  } else if (setting == Setting::printed_line && !layout_.is_text_only) {
    text::append_printable(out, text);
  } else {
    out += text;
  }
}

void Filler::write_pieces(std::string& out, const Part& text, Setting setting, const Row& row) {
  for (const Part& piece : text.parts) write(out, piece, setting, row);
}

void Filler::write_object(std::string& out, const Part& object, const Row& row) {
  out += '{';
  for (std::size_t at = 0; at < object.parts.size(); at += 2) {
    const Part& key = object.parts[at];
    const bool is_variable = key.type == PartType::variable || key.type == PartType::foreign_variable;
    if (is_variable && evaluate(key, row).is_absent()) throw RowError{"a key of the template is absent"};
    if (at > 0) out += ',';
    if (key.type == PartType::literal) {
      text::append_json_string(out, key.text);
    } else {
      write(out += '"', key, Setting::json_string, row);
      out += '"';
    }
    write(out += ':', object.parts[at + 1], Setting::json, row);
  }
  out += '}';
}

bool Filler::has_present_variable(const Part& part, const Row& row) {
  if (part.type == PartType::variable) return row.place_of(part.variable) != engine::kNoNode;
  if (part.type == PartType::list)
    return std::ranges::any_of(rows_.in_scope(part, row),
                               [&](const Row& own) { return has_present_variable(part.parts[0], own); });
  return std::ranges::any_of(part.parts, [&](const Part& inner) { return has_present_variable(inner, row); });
}

// The items of an array, or the content of an element.
void Filler::write_items(std::string& out, std::span<const Part> items, Setting setting, const Row& row) {
  if (items.size() == 1 && setting == Setting::json) lone_item_ = items[0].path.get();
  bool is_first = true;
  const auto write_item = [&](const Part& item, const Row& own) {
    if (!std::exchange(is_first, false) && setting == Setting::json) out += ',';
    write(out, item, setting, own);
  };
  for (const Part& item : items) {
    if (item.type != PartType::list) {
      write_item(item, row);
      continue;
    }
    for (const Row& own : rows_.in_scope(item, row)) {
      if (has_present_variable(item.parts[0], own)) write_item(item.parts[0], own);
    }
  }
}

// A name from a document must not declare a namespace, or use a prefix that nothing declares.
std::string Filler::xml_name(const Part& name, const engine::Declarations& declared, const Row& row) {
  if (name.type == PartType::literal) return name.text;
  std::string text;
  write(text, name, Setting::plain_text, row);
  const std::size_t colon = text.find(':');
  const std::string prefix = text.substr(0, colon);
  const bool is_declared = colon == std::string::npos || prefix == "xml" || declared.contains(prefix) ||
                           (surroundings_ != nullptr && surroundings_->declares(prefix));
  if (!text::is_plain_xml_name(std::string_view(text).substr(colon + 1)) || prefix == "xmlns" || !is_declared)
    throw RowError{quoted_text(text) + " cannot be an XML name" +
                   (is_declared ? "" : " without a declaration of its prefix")};
  return text;
}

void Filler::write_attributes(std::string& out, const Part& element, const Row& row) {
  std::vector<std::string> names;
  for (std::size_t at = 1; at <= 2 * element.attributes; at += 2) {
    const Part& value = element.parts[at + 1];
    if (value.type != PartType::text && !value.hole && evaluate_apart(value, row).is_absent()) continue;
    const std::string name = xml_name(element.parts[at], element.declared, row);
    if (std::ranges::count(names, name) > 0) throw RowError{"an element would have the attribute " + name + " twice"};
    names.push_back(name);
    write(out.append(" ").append(name).append("=\""), value, Setting::attribute, row);
    out += '"';
  }
}

void Filler::write_element(std::string& out, const Part& element, const Row& row) {
  const std::string name = xml_name(element.parts[0], element.declared, row);
  write_attributes(out.append("<").append(name), element, row);
  const std::size_t holes_before = holes_ == nullptr ? 0 : holes_->size();
  const std::size_t content = (out += '>').size();
  const engine::Declarations* const outer = std::exchange(declared_, &element.declared);
  write_items(out, std::span(element.parts).subspan(1 + 2 * element.attributes), Setting::content, row);
  declared_ = outer;
  if (out.size() == content && (holes_ == nullptr || holes_->size() == holes_before)) {
    out.insert(content - 1, 1, '/');
  } else {
    out.append("</").append(name).append(">");
  }
}

}  // namespace barq::query
