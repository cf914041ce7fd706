#include "support/reference_edits.hpp"

#include <algorithm>

#include "support/generate.hpp"

namespace model {

NaiveEditor::NaiveEditor(Random& random, const std::vector<Value>& documents, std::size_t rules)
    : documents_(documents), is_xml_(documents[0].kind == Value::element) {
  for (const Value& document : documents) note_parents(document);
  for (std::size_t rule = 0; rule < rules; ++rule) {
    Pattern pattern = random_pattern(random, documents, 2);
    if (random.one_in(3)) pattern = {random.one_in(2) ? Pattern::any : Pattern::contains, "a"};
    std::vector<const Value*> matches;
    for (const Match& match : find_matches(pattern, documents, {})) matches.push_back(match.node);
    rules_ += "r" + std::to_string(rule) + " " + add_rule(random, "(" + write_pattern(pattern) + ")", matches) + "\n";
  }
}

void NaiveEditor::note_parents(const Value& value) {
  for (const auto* children : {&value.members, &value.items}) {
    for (const Value& child : *children) {
      parents_[&child] = &value;
      note_parents(child);
    }
  }
}

Value NaiveEditor::new_value(Random& random, std::string& spelt) const {
  Value text{Value::string, "n\"é"};
  if (random.one_in(2)) {
    spelt = R"("n\"é")";
    return text;
  }
  spelt = is_xml_ ? "<n><m>{\"n\\\"é\"}</m><m/></n>" : R"({n: ["n\"é", {}]})";
  if (is_xml_) return {Value::element, "n", {}, {{Value::element, "m", {}, {text}}, {Value::element, "m"}}};
  return {Value::object, "", {{Value::member, "n", {}, {{Value::array, "", {}, {text, {Value::object}}}}}}};
}

void NaiveEditor::decide(const Value& value, const Fate& fate) {
  std::optional<Fate>& own = plans_[&value].fate;
  if (!own || fate.rank < own->rank) own = fate;
}

std::string NaiveEditor::add_rule(Random& random, const std::string& pattern,
                                  const std::vector<const Value*>& matches) {
  if (random.one_in(3)) return "= " + add_rule_on_parent(random, pattern, matches);
  if (random.one_in(2)) return "= " + add_rule_on_container(random, pattern, matches);
  const bool spares_records = random.one_in(2);
  const auto decide_all = [&](const Fate& fate, auto takes) {
    for (const Value* match : matches) {
      if (takes(*match) && !(spares_records && !parents_.contains(match))) decide(*match, fate);
    }
  };
  const std::string place = spares_records && !is_xml_ ? "--at ..* " : "";
  const auto is_any = [&](const Value& value) { return !is_xml_ || !spares_records || value.kind == Value::string; };
  const std::string taken = is_xml_ && spares_records ? pattern + " & string" : pattern;
  if (random.one_in(2)) {
    decide_all({1, std::nullopt}, is_any);
    return "[" + place + "--delete] = " + taken;
  }
  if (is_xml_ && spares_records) {
    decide_all({1, Value{Value::string, "t'"}}, is_any);
    return "= " + taken + " => \"t'\"";
  }
  if (is_xml_) {
    decide_all({1, Value{Value::element, "w"}, true}, [](const Value& value) { return value.kind == Value::element; });
    return "= " + pattern + " & $whole & <_ ...>...</> => <w>$whole</w>";
  }
  decide_all({1, Value{Value::array}, true}, is_any);
  return "[" + place + "--replace '[.]'] = " + pattern;
}

std::string NaiveEditor::add_rule_on_parent(Random& random, const std::string& pattern,
                                            const std::vector<const Value*>& matches) {
  std::string spelt;
  const Value added = new_value(random, spelt);
  const std::size_t form = random.below(7);
  const bool is_on_items = form < 4;
  for (const Value* match : matches) {
    const Value* parent = parents_.contains(match) ? parents_[match] : nullptr;
    if (parent == nullptr || (parent->kind != Value::member) != is_on_items || (!is_on_items && parent->text != "a"))
      continue;
    if (form == 0) plans_[match].before.push_back(added);
    if (form == 1) plans_[match].after.push_back(added);
    if (form == 2 || form == 4) decide(*match, {0, std::nullopt});
    if (form == 3) decide(*match, {0, added});
    if (form == 5) decide(*match, {0, Value{Value::string, "<'"}});
    if (form == 6) plans_[parent].name = "z";
  }
  const std::string between = is_xml_ ? "}{" : ", ";
  const std::string parts[] = {"+" + spelt + between + pattern, pattern + between + "+" + spelt, "-" + pattern,
                               pattern + " => " + spelt};
  if (is_on_items) return is_xml_ ? "<_ ...>...{" + parts[form] + "}...</>" : "[..., " + parts[form] + ", ...]";
  const std::string name = form == 4 ? "-a" : form == 5 ? "a" : is_xml_ ? R"({"a" => "z"})" : R"(("a" => "z"))";
  const std::string value = form == 5 ? pattern + " => \"<'\"" : pattern;
  return is_xml_ ? "<_ " + name + "={" + value + "} ...>...</>" : "{" + name + ": " + value + ", ...}";
}

std::string NaiveEditor::add_rule_on_container(Random& random, const std::string& pattern,
                                               const std::vector<const Value*>& matches) {
  std::string spelt;
  const Value added = new_value(random, spelt);
  const std::size_t form = random.below(is_xml_ ? 4 : 3);
  const Value member{Value::member, random.pick({"b", "k"}), {}, {is_xml_ ? Value{Value::string, "v'"} : added}};
  const auto is_that_member = [&](const Value& other) { return other.text == member.text && other.prefix.empty(); };
  for (const Value* match : matches) {
    if (match->kind != (is_xml_ ? Value::element : form == 2 ? Value::object : Value::array)) continue;
    if (form == 3) plans_[match].name = "y";
    if (form < 2 && match->items.empty()) plans_[match].inside.push_back(added);
    if (form == 0 && !match->items.empty()) plans_[match->items.data()].before.push_back(added);
    if (form == 1 && !match->items.empty()) plans_[&match->items.back()].after.push_back(added);
    if (form != 2) continue;
    for (const Value& old : match->members) {
      if (is_that_member(old)) decide(old.items[0], {0, member.items[0]});
    }
    std::vector<Value>& inside = plans_[match].inside;
    if (std::ranges::none_of(match->members, is_that_member) && std::ranges::none_of(inside, is_that_member))
      inside.push_back(member);
  }
  const std::string xml[] = {"<_ ...>{+" + spelt + "}...</>", "<_ ...>...{+" + spelt + "}</>",
                             "<_ +" + member.text + "=\"v'\" ...>...</>", "<{_ => \"y\"} ...>...</>"};
  const std::string json[] = {"[+" + spelt + ", ...]", "[..., +" + spelt + "]",
                              "{+" + member.text + ": " + spelt + ", ...}"};
  return pattern + " & " + (is_xml_ ? xml[form] : json[form]);
}

void NaiveEditor::append_edited(const Value& value, std::vector<Value>& out) const {
  const Plan plan = plans_.contains(&value) ? plans_.at(&value) : Plan();
  out.insert(out.end(), plan.before.begin(), plan.before.end());
  if (!plan.fate) {
    Value edited{value.kind, plan.name.empty() ? value.text : plan.name, {}, {}, value.prefix};
    for (const Value& member : value.members) append_edited(member, edited.members);
    for (const Value& item : value.items) append_edited(item, edited.items);
    for (const Value& added : plan.inside)
      (added.kind == Value::member ? edited.members : edited.items).push_back(added);
    if (value.kind != Value::member || !edited.items.empty()) out.push_back(edited);
  } else if (plan.fate->value) {
    out.push_back(*plan.fate->value);
    if (plan.fate->wraps) out.back().items.push_back(value);
  }
  out.insert(out.end(), plan.after.begin(), plan.after.end());
}

std::vector<Value> NaiveEditor::edited() const {
  std::vector<Value> all;
  for (const Value& document : documents_) append_edited(document, all);
  return all;
}

}  // namespace model
