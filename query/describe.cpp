#include "query/describe.hpp"

#include "text/json_strings.hpp"
#include "text/xml_names.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Op;
using engine::Pattern;

std::string in_quotes(std::string_view text) {
  std::string out;
  text::append_json_string(out, text);
  return out;
}

std::string enclosed(const Pattern& pattern, bool needs_it, std::string_view brackets = "()") {
  return needs_it ? brackets[0] + pattern_text(pattern) + brackets[1] : pattern_text(pattern);
}

bool is_hole(const Pattern& pattern) { return pattern.op == Op::any || pattern.op == Op::variable; }
bool is_chain(const Pattern& pattern) { return pattern.op == Op::either || pattern.op == Op::both; }

std::string xml_name(const Pattern& name) {
  const char* end = name.text.data() + name.text.size();
  const bool is_bare = name.is_fixed_name() && !name.text.empty() && text::skip_xml_name(name.text.data(), end) == end;
  return is_bare ? name_text(name) : enclosed(name, !is_hole(name), "{}");
}

std::string member_text(const Pattern& member, bool in_xml) {
  if (in_xml) return xml_name(member.key()) + "=" + enclosed(member.value(), !is_hole(member.value()), "{}");
  const Pattern& key = member.key();
  return enclosed(key, !is_hole(key) && !key.is_fixed_name() && key.op != Op::regex) + ": " +
         pattern_text(member.value());
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string out;
  for (const std::string& part : parts) out.append(&part == parts.data() ? "" : separator).append(part);
  return out;
}

// Calls `visit` with each item, and with null for each gap.
template <class Visit>
void for_each_item(const Pattern& container, const Visit& visit) {
  for (std::size_t at = 0; at <= container.items.size(); ++at) {
    if (container.gaps[at] || (container.unordered && at == container.items.size())) visit(nullptr);
    if (at < container.items.size()) visit(&container.items[at]);
  }
}

std::string container_text(const Pattern& pattern) {
  const bool in_xml = pattern.kind == Kind::element;
  std::vector<std::string> members;
  std::vector<std::string> items;
  for (const Pattern& member : pattern.members) members.push_back(member_text(member, in_xml));
  for (const Pattern& member : pattern.absent) members.push_back("!" + member_text(member, in_xml));
  if (pattern.open) members.emplace_back("...");
  for_each_item(pattern, [&](const Pattern* item) {
    items.push_back(item == nullptr ? "..."
                                    : enclosed(*item, in_xml && !is_hole(*item) && item->kind != Kind::element, "{}"));
  });
  if (!in_xml)
    return pattern.kind == Kind::object ? "{" + joined(members, ", ") + "}" : "[" + joined(items, ", ") + "]";
  members.insert(members.begin(), xml_name(pattern.name()));
  return "<" + joined(members, " ") + (items.empty() ? "/>" : ">" + joined(items, " ") + "</>");
}

std::string label_text(const Pattern& pattern, bool in_xml) {
  if (pattern.op == Op::member) return in_xml ? "@" + xml_name(pattern.key()) : pattern_text(pattern.key()) + ":";
  if (pattern.op != Op::container) return enclosed(pattern, is_chain(pattern));
  return pattern.kind == Kind::element  ? "<" + xml_name(pattern.name()) + ">"
         : pattern.kind == Kind::object ? "{}"
                                        : "[]";
}

void append_prefix_bar(std::string& out, const Pattern& pattern, bool in_xml) {
  out += label_text(pattern, in_xml) + " ";
  if (pattern.op == Op::member) append_prefix_bar(out, pattern.value(), in_xml);
  if (pattern.op == Op::container) {
    in_xml = pattern.kind == Kind::element;
    for (const Pattern& member : pattern.members) append_prefix_bar(out, member, in_xml);
    for (const Pattern& member : pattern.absent) append_prefix_bar(out += "!", member, in_xml);
    if (pattern.open) out += in_xml ? "@... " : "... ";
    for_each_item(pattern, [&](const Pattern* item) {
      if (item == nullptr) out += "... ";
      if (item != nullptr) append_prefix_bar(out, *item, in_xml);
    });
  }
  out += "| ";
}

std::string rigid_text(const engine::RigidPart& part, bool in_xml) {
  std::string out;
  for (std::size_t at = 0; at < part.symbols.size(); ++at) {
    const Pattern* origin = part.origins[at];
    const bool is_blank = part.symbols[at] == engine::kHole && !is_hole(*origin);
    out += origin == nullptr ? "| " : is_blank ? "_ " : label_text(*origin, in_xml) + " ";
  }
  return out + (part.is_whole ? "(the whole pattern)" : "(at depth " + std::to_string(part.depth) + ")");
}

std::string literals_text(const RequiredLiterals& required) {
  if (required.clauses.size() <= required.misses) return "none";
  std::vector<std::string> clauses;
  for (const Alternatives& clause : required.clauses) {
    std::vector<std::string> any;
    for (const engine::Requirement* label : clause) any.push_back(in_quotes(label->text));
    clauses.push_back(joined(any, " or "));
  }
  return joined(clauses, ", ") + (required.misses > 0 ? " (all but " + std::to_string(required.misses) + ")" : "");
}

}  // namespace

std::string name_text(const Pattern& name) {
  if (name.op == Op::qualified_name && !name.by_uri) return name.qualifier + ":" + name.text;
  return name.is_fixed_name() ? name.text : pattern_text(name);
}

std::string pattern_text(const Pattern& pattern) {
  constexpr const char* kSigns[] = {"<", "<=", "", ">=", ">"};
  switch (pattern.op) {
    case Op::any: return "_";
    case Op::variable: return "$" + pattern.text;
    case Op::literal: return pattern.kind == Kind::string ? in_quotes(pattern.text) : pattern.text;
    case Op::comparison:
      return kSigns[static_cast<int>(pattern.relation)] +
             (pattern.kind == Kind::string ? in_quotes(pattern.text) : pattern.text);
    case Op::qualified_name: return in_quotes(name_text(pattern));
    case Op::negation: return "!" + enclosed(pattern.operands[0], is_chain(pattern.operands[0]));
    case Op::deep: return "**" + enclosed(pattern.operands[0], is_chain(pattern.operands[0]));
    case Op::either:
    case Op::both: {
      std::vector<std::string> parts;
      for (const Pattern& part : pattern.operands) parts.push_back(enclosed(part, is_chain(part)));
      return joined(parts, pattern.op == Op::either ? " | " : " & ");
    }
    case Op::member: return member_text(pattern, false);
    case Op::container: return container_text(pattern);
    default: return pattern.text;
  }
}

std::string explain(const Plan& plan) {
  std::string out;
  if (plan.terms() != nullptr) {
    out += "engine:      tree-automaton\nbecause:     it finds the candidates of all rules in one pass, with " +
           std::to_string(plan.terms()->size()) + " shared parts\n";
  }
  for (const Route& route : plan.routes()) {
    const Pattern& pattern = route.rule->pattern;
    if (!out.empty()) out += "\n";
    if (!route.rule->name.empty()) out += "rule:        " + route.rule->name + "\n";
    append_prefix_bar(out += "prefix-bar:  ", pattern, false);
    out.back() = '\n';
    out += "rigid part:  " + (route.part ? rigid_text(*route.part, pattern.kind == Kind::element) : "none") + "\n";
    out += "literals:    " + literals_text(route.literals) + "\n";
    out.append("engine:      ").append(route.engine->name).append("\nbecause:     ").append(route.reason).append("\n");
  }
  return out;
}

}  // namespace barq::query
