#include "query/plan/describe.hpp"

#include <algorithm>

#include "engine/base/unreachable.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/xml_names.hpp"
#include "query/paths/streamability.hpp"

namespace barq::query {
namespace {

namespace form = engine::form;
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

bool is_hole(const Pattern& pattern) { return pattern.op() == Op::any || pattern.op() == Op::variable; }
bool is_chain(const Pattern& pattern) { return pattern.op() == Op::either || pattern.op() == Op::both; }

std::string xml_name(const Pattern& name) {
  if (name.is_fixed_name() && !name.label().empty()) {
    const char* end = name.label().data() + name.label().size();
    if (text::skip_xml_name(name.label().data(), end) == end) return name_text(name);
  }
  return enclosed(name, !is_hole(name), "{}");
}

std::string_view presence_sign(const Pattern& member) { return negates(member) ? "!" : ""; }

std::string member_text(const form::Member& member, bool is_attribute) {
  const Pattern& key = *member.key;
  const std::string mark = member.presence == engine::Presence::optional ? "?" : "";
  if (is_attribute) return xml_name(key) + mark + "=" + enclosed(*member.value, !is_hole(*member.value), "{}");
  return enclosed(key, !is_hole(key) && !key.is_fixed_name() && key.op() != Op::regex) + mark + ": " +
         pattern_text(*member.value);
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string out;
  for (const std::string& part : parts) out.append(&part == parts.data() ? "" : separator).append(part);
  return out;
}

// Calls `visit` with each item, and with null for each gap.
template <class Visit>
void for_each_item(const form::Container& container, const Visit& visit) {
  for (std::size_t at = 0; at <= container.items.size(); ++at) {
    if (container.gaps[at] || (container.is_unordered && at == container.items.size())) visit(nullptr);
    if (at < container.items.size()) visit(&container.items[at]);
  }
}

std::string container_text(const form::Container& container) {
  const bool is_element = container.kind == Kind::element;
  std::vector<std::string> members;
  std::vector<std::string> items;
  for (const Pattern& member : container.members.all()) {
    members.push_back(std::string(presence_sign(member)) + member_text(member.member(), is_element));
  }
  if (container.is_open) members.emplace_back("...");
  for_each_item(container, [&](const Pattern* item) {
    if (item == nullptr) return items.push_back("...");
    items.push_back(enclosed(*item, is_element && !is_hole(*item) && !item->is_container_of(Kind::element), "{}"));
  });
  if (container.kind == Kind::object) return "{" + joined(members, ", ") + "}";
  if (container.kind == Kind::array) return "[" + joined(items, ", ") + "]";
  members.insert(members.begin(), xml_name(**container.name));
  return "<" + joined(members, " ") + (items.empty() ? "/>" : ">" + joined(items, " ") + "</>");
}

std::string chain_text(const std::vector<Pattern>& operands, std::string_view sign) {
  std::vector<std::string> parts;
  parts.reserve(operands.size());
  for (const Pattern& operand : operands) parts.push_back(enclosed(operand, is_chain(operand)));
  return joined(parts, sign);
}

std::string prefixed(const std::string& sign, const Pattern& operand) {
  return sign + enclosed(operand, is_chain(operand));
}

std::string scalar_text(Kind kind, const std::string& text) { return kind == Kind::string ? in_quotes(text) : text; }

std::string label_text(const Pattern& pattern, bool in_element) {
  if (pattern.op() == Op::member)
    return in_element ? "@" + xml_name(*pattern.name()) : pattern_text(*pattern.name()) + ":";
  if (pattern.op() != Op::container) return enclosed(pattern, is_chain(pattern));
  if (pattern.name() != nullptr) return "<" + xml_name(*pattern.name()) + ">";
  return pattern.is_container_of(Kind::object) ? "{}" : "[]";
}

void append_prefix_bar(std::string& out, const Pattern& pattern, bool in_element) {
  if (may_be_left_out(pattern)) out += "?";
  if (pattern.op() == Op::optional) return append_prefix_bar(out, operand_of(pattern), in_element);
  out += label_text(pattern, in_element) + " ";
  if (pattern.op() == Op::member) append_prefix_bar(out, *pattern.member().value, in_element);
  if (pattern.op() == Op::container) {
    const form::Container& container = pattern.container();
    const bool is_element = container.kind == Kind::element;
    for (const Pattern& member : container.members.all()) {
      out += presence_sign(member);
      append_prefix_bar(out, member, is_element);
    }
    if (container.is_open) out += is_element ? "@... " : "... ";
    for_each_item(container, [&](const Pattern* item) {
      if (item == nullptr) out += "... ";
      if (item != nullptr) append_prefix_bar(out, *item, is_element);
    });
  }
  out += "| ";
}

std::string rigid_text(const engine::RigidPart& part, bool in_element) {
  std::string out;
  for (std::size_t at = 0; at < part.symbols.size(); ++at) {
    const Pattern* origin = part.origins[at];
    const bool is_blank = part.symbols[at] == engine::kHole && !is_hole(*origin);
    out += origin == nullptr ? "| " : is_blank ? "_ " : label_text(*origin, in_element) + " ";
  }
  return out + (part.is_whole ? "(the whole pattern)" : "(at depth " + std::to_string(part.depth) + ")");
}

std::string literals_text(const RequiredLiterals& required) {
  if (required.clauses.size() + required.fragments.size() <= required.misses) return "none";
  std::vector<std::string> clauses;
  for (Fragments any : required.fragments) {
    for (std::string& fragment : any) fragment.insert(0, "/").append("/i");
    clauses.push_back(joined(any, " or "));
  }
  for (const Alternatives& clause : required.clauses) {
    std::vector<std::string> any;
    for (const engine::Requirement* label : clause) any.push_back(in_quotes(label->text));
    clauses.push_back(joined(any, " or "));
  }
  return joined(clauses, ", ") + (required.misses > 0 ? " (all but " + std::to_string(required.misses) + ")" : "");
}

std::string path_text(const Rule& rule) {
  const Path& path = *rule.options.at;
  std::vector<std::string> segments;
  for (const PathSegment& segment : path.segments)
    segments.push_back(path.text.substr(segment.begin, segment.end - segment.begin));
  const std::size_t streamed = count_streamed_segments(path.segments, !rule.is_path);
  const auto filter =
      static_cast<std::size_t>(std::ranges::find_if(path.segments, filter_may_hold) - path.segments.begin());
  const std::string held = uses_record(path)            ? "the record, since a filter starts at $"
                           : filter < streamed          ? "what the queries in " + segments[filter] + " need whole"
                           : streamed < segments.size() ? "each value that " + segments[streamed] + " applies to"
                                                        : "nothing: it streams";
  return "path:        " + joined(segments, " ") + "\nholds:       " + held + "\n";
}

}  // namespace

std::string name_text(const Pattern& name) {
  if (name.op() == Op::qualified_name && !name.as<form::QualifiedName>().is_uri) {
    return name.as<form::QualifiedName>().qualifier + ":" + name.label();
  }
  return name.is_fixed_name() ? name.label() : pattern_text(name);
}

std::string pattern_text(const Pattern& pattern) {
  constexpr const char* kSigns[] = {"<", "<=", "", ">=", ">"};
  switch (pattern.op()) {
    case Op::any: return "_";
    case Op::variable: return "$" + pattern.as<form::Variable>().name;
    case Op::literal: return scalar_text(pattern.as<form::Literal>().kind, pattern.label());
    case Op::comparison: {
      const auto& comparison = pattern.as<form::Comparison>();
      return kSigns[static_cast<int>(comparison.relation)] + scalar_text(comparison.kind, comparison.text);
    }
    case Op::regex: return pattern.as<form::Regex>().written;
    case Op::type:
      return std::string(
          std::ranges::find(kTypeNames, tested_kind(pattern), [](auto type) { return type.second; })->first);
    case Op::qualified_name: return in_quotes(name_text(pattern));
    case Op::negation: return prefixed("!", *pattern.as<form::Negation>().operand);
    case Op::deep: return prefixed("**", *pattern.as<form::Deep>().operand);
    case Op::variable_comparison: {
      const auto& comparison = pattern.as<form::VariableComparison>();
      return kSigns[static_cast<int>(comparison.relation)] + std::string(" $") + comparison.variable.name;
    }
    case Op::optional: return pattern_text(operand_of(pattern)) + "?";
    case Op::either: return chain_text(pattern.as<form::Either>().branches, " | ");
    case Op::both: return chain_text(pattern.as<form::Both>().operands, " & ");
    case Op::member: return member_text(pattern.member(), false);
    case Op::container: return container_text(pattern.container());
  }
  engine::unreachable();
}

std::string explain(const Plan& plan) {
  std::string out;
  if (plan.terms() != nullptr) {
    out += "engine:      tree-automaton\nbecause:     it finds the candidates of all rules in one pass, with " +
           std::to_string(plan.terms()->size()) + " shared parts\n";
  }
  for (const Route& route : plan.routes()) {
    const Rule rule = without_edits(*route.rule);
    const Pattern& pattern = rule.pattern;
    if (!out.empty()) out += "\n";
    if (!route.rule->name.empty()) out += "rule:        " + route.rule->name + "\n";
    if (route.rule->options.at) out += path_text(*route.rule);
    if (!route.rule->operations.empty()) out += "edits:       " + std::to_string(route.rule->operations.size()) + "\n";
    if (!rule.is_path) {
      out += "prefix-bar:  ";
      append_prefix_bar(out, pattern, false);
      out.back() = '\n';
      out += "rigid part:  " + (route.part ? rigid_text(*route.part, pattern.is_container_of(Kind::element)) : "none") +
             "\n";
    }
    out += "literals:    " + literals_text(route.record_literals()) + "\n";
    out.append("engine:      ").append(route.engine->name).append("\nbecause:     ").append(route.reason).append("\n");
  }
  return out;
}

}  // namespace barq::query
