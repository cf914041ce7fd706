#include "support/model.hpp"

#include <algorithm>

namespace model {
namespace {

std::string written_name(const Value& node) { return node.prefix.empty() ? node.text : node.prefix + ":" + node.text; }

class Writer {
 public:
  explicit Writer(Random* random) : random_(random) {}

  std::string records(std::vector<Value>& values) {
    for (Value& value : values) {
      if (value.kind == Value::element) {
        put(vary({"", "<?xml version='1.0'?>\n", "<!-- <a> -->", "<!DOCTYPE a [<!-- ]> --><!ELEMENT a ANY>]>"}));
        element(value, true);
      } else {
        json(value);
      }
      put(vary({"\n", "\r\n", "\n\n", " ", "\r "}));
    }
    return out_;
  }

 private:
  std::string vary(const std::vector<std::string>& choices) {
    return random_ != nullptr && random_->one_in(3) ? random_->pick(choices) : choices[0];
  }

  void put(const std::string& text) {
    out_ += text;
    line_ += static_cast<int>(std::ranges::count(text, '\n')) + (text.ends_with("\r ") ? 1 : 0);
  }

  void json_space() { put(vary({"", " ", "\n", "\r\n  ", "\r ", "/* ]\"\n{ */", "// \"}\n"})); }

  void json_string(const std::string& text) {
    put("\"");
    for (const char c : text)
      put(c == 'a'                ? vary({"a", "\\u0061", "\\u0061", "\\x61"})
          : c == '"' || c == '\\' ? std::string{'\\', c}
                                  : std::string(1, c));
    put("\"");
  }

  void json(Value& value) {
    value.line = line_;
    if (value.kind == Value::string) return json_string(value.text);
    if (value.kind == Value::word) return put(value.text);
    if (value.kind == Value::number) return put(value.text + vary({"", ".0", "e0", "0e-1"}));
    auto& children = value.kind == Value::object ? value.members : value.items;
    put(value.kind == Value::object ? "{" : "[");
    for (Value& child : children) {
      json_space();
      if (child.kind == Value::member) {
        json_string(child.text);
        put(":");
        json_space();
      }
      json(child.kind == Value::member ? child.items[0] : child);
      json_space();
      put(&child == &children.back() ? vary({"", "", ","}) : ",");
    }
    put(value.kind == Value::object ? "}" : "]");
  }

  void xml_text(const std::string& text, bool in_attribute) {
    for (const char c : text) {
      const std::string plain = c == '"' ? "&quot;" : c == '<' ? "&lt;" : std::string(1, c);
      if ((c & 0x80) != 0 || c == ' ') {
        put(plain);
      } else {
        const std::string reference = "&#" + std::to_string(c) + ";";
        put(in_attribute ? vary({plain, reference})
                         : vary({plain, reference, std::string("<![CDATA[") + c + "]]>", plain + "<!--</a>-->",
                                 plain + "<?p <a>?>"}));
      }
    }
  }

  void element(Value& value, bool is_root) {
    value.line = line_;
    put("<" + written_name(value) +
        (is_root ? " xmlns:p='urn:1' xmlns:q='urn:1' xmlns:r='urn:2'" : vary({"", "", "", " xmlns=\"\""})));
    for (Value& attribute : value.members) {
      put(vary({" ", "\n"}) + written_name(attribute) + vary({"=\"", " = \""}));
      attribute.items[0].line = line_;
      xml_text(attribute.items[0].text, true);
      put("\"");
    }
    if (value.items.empty()) return put(vary({"/>", " />", "></" + written_name(value) + ">"}));
    put(">");
    for (Value& child : value.items) {
      put(vary({"", "\n", " <!-- > -->\n  "}));
      child.line = line_;
      child.kind == Value::element ? element(child, false) : xml_text(child.text, false);
    }
    put(vary({"", "\n"}) + "</" + written_name(value) + vary({">", "\n>"}));
  }

  Random* random_;
  std::string out_;
  int line_ = 1;
};

std::string quoted(const std::string& text) {
  std::string out = "\"";
  for (const char c : text) out += c == '"' || c == '\\' ? std::string{'\\', c} : std::string(1, c);
  return out + "\"";
}

std::string xml_name(const Pattern& name) {
  return name.op == Pattern::string || name.op == Pattern::prefixed ? name.text : "{" + write_pattern(name) + "}";
}

std::string write_member(const Pattern& written, bool in_xml) {
  if (written.op == Pattern::gap) return "...";
  const Pattern& member = written.op == Pattern::optional ? written.parts[0] : written;
  const std::string mark = written.op == Pattern::optional ? "?" : "";
  const std::string sign = member.op == Pattern::absent ? "!" : "";
  if (in_xml) return sign + xml_name(member.parts[0]) + mark + "={" + write_pattern(member.parts[1]) + "}";
  return sign + "(" + write_pattern(member.parts[0]) + ")" + mark + ": " + write_pattern(member.parts[1]);
}

std::string write_container(const Pattern& pattern) {
  const bool in_xml = pattern.op == Pattern::element;
  std::string out = in_xml ? "<" + xml_name(pattern.parts[0]) + " " : pattern.op == Pattern::object ? "{" : "[";
  for (const Pattern& member : pattern.members) out += write_member(member, in_xml) + (in_xml ? " " : ", ");
  if (in_xml) out += ">";
  for (const Pattern& item : pattern.items) {
    const bool is_bare =
        !in_xml || item.op == Pattern::gap || item.op == Pattern::element || item.op == Pattern::variable;
    out += (is_bare ? write_pattern(item) : "{" + write_pattern(item) + "}") + (in_xml ? " " : ", ");
  }
  return out + (in_xml ? "</>" : pattern.op == Pattern::object ? "}" : "]");
}

}  // namespace

std::string write_records(std::vector<Value>& records, Random* random) { return Writer(random).records(records); }

std::string write_pattern(const Pattern& pattern) {
  const auto part = [&](std::size_t at) { return "(" + write_pattern(pattern.parts[at]) + ")"; };
  switch (pattern.op) {
    case Pattern::any: return "_";
    case Pattern::gap: return "...";
    case Pattern::variable: return "$" + pattern.text;
    case Pattern::string: return quoted(pattern.text);
    case Pattern::contains: return "/" + pattern.text + "/";
    case Pattern::above: return ">" + pattern.text;
    case Pattern::above_variable: return ">$" + pattern.text;
    case Pattern::optional: return write_pattern(pattern.parts[0]) + "?";
    case Pattern::either: return part(0) + " | " + part(1);
    case Pattern::both: return part(0) + " & " + part(1);
    case Pattern::negation: return "!" + part(0);
    case Pattern::deep: return "**" + part(0);
    case Pattern::object:
    case Pattern::array:
    case Pattern::element: return write_container(pattern);
    default: return pattern.text;
  }
}

}  // namespace model
