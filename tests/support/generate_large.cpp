#include "support/generate_large.hpp"

#include <algorithm>

#include "support/generate.hpp"
#include "support/reference.hpp"

namespace model {
namespace {

const Pattern kGap{Pattern::gap};
const Pattern kX{Pattern::variable, "x"};

Value number(std::size_t value) { return {Value::number, std::to_string(value)}; }
Value member(const std::string& key, const Value& value) { return {Value::member, key, {}, {value}}; }
Pattern named(const std::string& key, const Pattern& value) {
  return {Pattern::member, "", {{Pattern::string, key}, value}};
}
Pattern list_of(const std::vector<Pattern>& items) { return {Pattern::array, "", {}, {}, items}; }
Pattern negated(const Pattern& operand) { return {Pattern::negation, "", {operand}}; }

void shuffle(Random& random, std::vector<Value>& values) {
  for (std::size_t at = 1; at < values.size(); ++at) std::swap(values[at], values[random.below(at + 1)]);
}

Value long_container(Random& random, bool is_object, std::size_t least) {
  Value container{is_object ? Value::object : Value::array};
  for (std::size_t left = 17 + random.below(10); left > 0; --left) {
    Value child = number(least + random.below(25));
    if (random.one_in(5)) child = {Value::array, "", {}, {child}};
    if (is_object) container.members.push_back(member(random.pick({"a", "b"}), child));
    if (!is_object) container.items.push_back(child);
  }
  return container;
}

Pattern small_part(Random& random, int depth) {
  const auto inner = [&] { return small_part(random, depth - 1); };
  switch (random.below(depth == 0 ? 3 : 9)) {
    case 0: return random.one_in(6) ? Pattern{Pattern::variable, "y"} : kX;
    case 1: return kX;
    case 2: return {random.one_in(3) ? Pattern::above : Pattern::number, std::to_string(1 + random.below(45))};
    case 3:
    case 4: return {Pattern::either, "", {inner(), inner()}};
    case 5: return {Pattern::both, "", {inner(), inner()}};
    case 6: return negated(inner());
    case 7: return {Pattern::deep, "", {inner()}};
    default: return list_of({inner()});
  }
}

Pattern search_in(Random& random, const Value& container, const Pattern& part) {
  if (random.one_in(6)) return {Pattern::deep, "", {part}};
  if (container.kind == Value::object) {
    const Pattern key = random.one_in(2) ? Pattern{Pattern::any} : Pattern{Pattern::string, "a"};
    return {Pattern::object, "", {}, {{random.one_in(4) ? Pattern::absent : Pattern::member, "", {key, part}}, kGap}};
  }
  Pattern list = list_of({kGap, part});
  if (random.one_in(4)) list.items.push_back(small_part(random, 1));
  if (!random.one_in(6)) list.items.push_back(kGap);
  return list;
}

Value bushy_tree(Random& random, int depth) {
  if (depth == 0) return {Value::string, random.pick({"a", "b", "c"})};
  Value list{Value::array};
  while (list.items.size() < 4) list.items.push_back(bushy_tree(random, depth - 1));
  return list;
}

void change(Random& random, Value& value) {
  std::vector<Value>& children = value.kind == Value::object ? value.members : value.items;
  const auto child = children.begin() + static_cast<long>(random.below(children.size()));
  if (child->kind == Value::array && !child->items.empty()) return change(random, *child);
  switch (random.below(3)) {
    case 0: children.erase(child); return;
    case 1: children.insert(child, Value(*child)); return;
    default: child->text = child->kind == Value::number ? "99" : "other";
  }
}

// Many parts that want the same few children.
Pattern crowded_list(Random& random, int depth) {
  Pattern list{Pattern::array};
  for (std::size_t left = 1 + random.below(4); left > 0; --left) {
    const Pattern variable{Pattern::variable, random.pick({"x", "y", "z"})};
    const Pattern parts[] = {variable,
                             variable,
                             {Pattern::any},
                             {Pattern::number, "1"},
                             {Pattern::deep, "", {variable}},
                             {Pattern::both, "", {variable, {Pattern::number, random.pick({"1", "2"})}}}};
    const Pattern part =
        depth > 0 && random.one_in(4) ? crowded_list(random, depth - 1) : parts[random.below(std::size(parts))];
    if (random.one_in(2)) list.items.push_back({Pattern::gap});
    list.items.push_back(random.one_in(2) ? Pattern{Pattern::optional, "", {part}} : part);
  }
  if (!random.one_in(3)) list.items.push_back({Pattern::gap});
  return list;
}

Value small_numbers(Random& random, int depth) {
  Value list{Value::array};
  for (std::size_t left = random.below(5); left > 0; --left)
    list.items.push_back(depth > 0 && random.one_in(4) ? small_numbers(random, 0)
                                                       : Value{Value::number, random.pick({"1", "2"})});
  return list;
}

// The same shapes as objects, whose members have any key or one of two.
void turn_into_object(Random& random, Pattern& pattern, Value& value) {
  for (const Pattern& item : pattern.items) {
    const Pattern key = random.one_in(2) ? Pattern{Pattern::any} : Pattern{Pattern::string, random.pick({"a", "b"})};
    const Pattern member{Pattern::member, "", {key, item.op == Pattern::optional ? item.parts[0] : item}};
    if (item.op != Pattern::gap)
      pattern.members.push_back(item.op == Pattern::optional ? Pattern{Pattern::optional, "", {member}} : member);
  }
  if (random.one_in(2)) pattern.members.push_back({Pattern::gap});
  pattern = {Pattern::object, "", {}, pattern.members};
  for (const Value& item : value.items) value.members.push_back({Value::member, random.pick({"a", "b"}), {}, {item}});
  value = {Value::object, "", value.members};
}

std::string lookalike(const std::string& name) { return "the_same" + name + "the_same"; }

void use_lookalikes(Value& value) {
  if (value.kind == Value::member || value.kind == Value::element) value.text = lookalike(value.text);
  for (Value& child : value.members) use_lookalikes(child);
  for (Value& child : value.items) use_lookalikes(child);
}

void use_lookalikes(Pattern& pattern) {
  const bool has_name =
      pattern.op == Pattern::member || pattern.op == Pattern::absent || pattern.op == Pattern::element;
  if (has_name && pattern.parts[0].op == Pattern::string) pattern.parts[0].text = lookalike(pattern.parts[0].text);
  for (std::vector<Pattern>* inner : {&pattern.parts, &pattern.members, &pattern.items}) {
    for (Pattern& part : *inner) use_lookalikes(part);
  }
}

}  // namespace

Case joining_case(Random& random) {
  const Value bound = long_container(random, random.one_in(4), 1);
  const Value sought = long_container(random, random.one_in(4), 1 + random.below(25));
  for (;;) {
    const Pattern binding = search_in(random, bound, random.one_in(2) ? kX : small_part(random, 1));
    const Pattern lookup = search_in(random, sought, small_part(random, 2));
    Pattern pattern{
        Pattern::object, "", {}, {named("a", binding), named("b", random.one_in(2) ? negated(lookup) : lookup)}};
    if (random.one_in(3))
      pattern = {Pattern::both, "", {pattern, {Pattern::object, "", {}, {named("b", list_of({kGap})), kGap}}}};
    if (!is_legal(pattern)) continue;
    return {{{Value::object, "", {member("a", bound), member("b", sought)}}},
            pattern,
            {.partial = random.one_in(6), .root_only = true}};
  }
}

Case duplicate_case(Random& random) {
  Value list{Value::array};
  const bool is_long = random.one_in(2);
  for (std::size_t left = is_long ? 55 + random.below(20) : 4; left > 0; --left) {
    list.items.push_back(is_long ? number(1 + left * 10) : bushy_tree(random, 3));
  }
  if (random.one_in(2)) list.items.back() = list.items[random.below(list.items.size())];
  if (!is_long && random.one_in(2)) change(random, list.items.back());
  return {{list}, list_of({kGap, kX, kGap, kX, kGap}), {.root_only = true}};
}

Case large_pattern_case(Random& random) {
  Case made{{}, {}, {.root_only = true}};
  Value original{Value::object};
  const std::size_t kind = random.below(3);
  if (kind == 0) {
    // The keys differ only in the middle, so they share a symbol. A few are there twice.
    for (std::size_t key = 10; key < 40; ++key) {
      const std::string name = "the same start " + std::to_string(random.one_in(30) ? 10 : key) + " and the same end";
      original.members.push_back(member(name, number(1 + random.below(3))));
    }
    made.options.partial = random.one_in(3);
  } else if (kind == 1) {
    original.kind = Value::array;
    while (original.items.size() < 66)
      original.items.push_back({Value::string, "s" + std::to_string(original.items.size())});
    made.options.max_distance = random.below(3);
    made.options.partial = made.options.max_distance == 0U && random.one_in(2);
  } else {
    original = bushy_tree(random, 4);
    made.options.max_distance = 10;
  }
  made.pattern = pattern_of(original);
  if (kind == 0 && random.one_in(3)) made.pattern.members.back().parts[0] = {Pattern::contains, "start"};
  if (kind == 1 && made.options.max_distance == 0U && !made.options.partial) {
    made.pattern.items[random.below(66)] = kX;
    made.pattern.items.insert(made.pattern.items.begin() + static_cast<long>(random.below(67)), kGap);
  }
  for (int copies = kind == 2 ? 1 : 3; copies > 0; --copies) {
    Value& copy = made.documents.emplace_back(original);
    shuffle(random, made.options.partial && kind == 1 ? copy.items : copy.members);
    for (std::size_t changes = random.below(4); changes > 0; --changes) change(random, copy);
  }
  return made;
}

Case many_records_case(Random& random) {
  Case made{{}, {Pattern::object, "", {}, {named("a", {Pattern::string, "b"}), kGap}}, {}};
  const bool is_common = random.one_in(2);
  while (made.documents.size() < 900) {
    const Value value{Value::string, random.one_in(10) == is_common ? "c" : "b"};
    made.documents.push_back({Value::object, "", {member("a", value)}});
  }
  // Every record is one, so an index has nothing rare to look up.
  if (random.one_in(4)) made.pattern = {Pattern::object, "", {}, {kGap}};
  return made;
}

Case sparse_literals_case(Random& random) {
  Case made{std::vector<Value>(600, {Value::object}), {Pattern::object}, {}};
  const std::size_t sure_match = random.below(made.documents.size());
  for (const std::string key : {"a", "b", "c", "é"}) {
    const std::string wanted = "w" + key;
    made.pattern.members.push_back(named(key, {Pattern::string, wanted}));
    const std::size_t odds = random.one_in(2) ? 200 : 1 + random.below(3);
    for (std::size_t at = 0; at < made.documents.size(); ++at) {
      const bool has_it = at == sure_match || random.one_in(odds);
      made.documents[at].members.push_back(member(key, {Value::string, has_it ? wanted : "other"}));
    }
  }
  if (random.one_in(3)) made.options.max_distance = 1;
  return made;
}

Case crowded_case(Random& random) {
  Pattern pattern = crowded_list(random, 1);
  Value document = small_numbers(random, 1);
  if (random.one_in(3)) turn_into_object(random, pattern, document);
  if (random.one_in(6)) pattern = {Pattern::deep, "", {pattern}};
  return {{document}, pattern, {.partial = random.one_in(3)}};
}

Case false_starts_case(Random& random) {
  Value list{Value::array};
  while (list.items.size() < 60) list.items.push_back({Value::number, random.pick({"1", "2", "3"})});
  Pattern pattern{Pattern::array, "", {}, {}, {kGap}};
  while (pattern.items.size() < 5) pattern.items.push_back({Pattern::number, random.pick({"1", "2", "3"})});
  pattern.items.push_back(kGap);
  return {{list}, pattern, {}};
}

Case wide_tag_case(Random& random) {
  Value wide{Value::element, "b"};
  while (wide.members.size() < 40)
    wide.members.push_back(member("k" + std::to_string(wide.members.size()), {Value::string, random.pick({"s", "t"})}));
  const Pattern attribute = named(wide.members[random.below(40)].text, {Pattern::variable, "x"});
  return {{{Value::element, "a", {}, {wide, wide}}}, {Pattern::element, "", {{Pattern::any}}, {attribute, kGap}}, {}};
}

Case optional_fields_case(Random& random, bool is_xml) {
  Value list = is_xml ? Value{Value::element, "list"} : Value{Value::array};
  for (std::size_t left = 1 + random.below(4); left > 0; --left) {
    Value& record = list.items.emplace_back(is_xml ? Value{Value::element, "record"} : Value{Value::object});
    for (const char* key : {"a", "b"}) {
      if (random.one_in(2)) record.members.push_back(member(key, {Value::string, random.pick({"s", "t"})}));
    }
  }
  const Pattern any_element{Pattern::element, "", {{Pattern::any}}};
  Pattern pattern = is_xml ? any_element : Pattern{Pattern::array};
  pattern.items.push_back(kGap);
  for (std::size_t left = 1 + random.below(2); left > 0; --left) {
    Pattern record = is_xml ? any_element : Pattern{Pattern::object};
    for (const char* key : {"a", "b"}) {
      const Pattern field = named(key, {Pattern::variable, random.pick({"x", "y", "z"})});
      record.members.push_back({Pattern::optional, "", {field}});
    }
    if (random.one_in(2)) record.members.back() = kGap;
    pattern.items.push_back(random.one_in(4) ? Pattern{Pattern::optional, "", {record}} : record);
    if (left == 1 || random.one_in(2)) pattern.items.push_back(kGap);
  }
  return {{list}, pattern, {.partial = random.one_in(2)}};
}

Case with_lookalike_names(Case made) {
  for (Value& document : made.documents) use_lookalikes(document);
  use_lookalikes(made.pattern);
  return made;
}

}  // namespace model
