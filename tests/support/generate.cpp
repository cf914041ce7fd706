#include "support/generate.hpp"

#include <algorithm>
#include <functional>
#include <set>

#include "support/reference.hpp"

namespace model {
namespace {

// Every list of trees with `nodes` nodes in all.
template <class T>
std::vector<std::vector<T>> forests(int nodes, const std::function<std::vector<T>(int)>& trees) {
  if (nodes == 0) return {{}};
  std::vector<std::vector<T>> all;
  for (int first = 1; first <= nodes; ++first) {
    const auto rests = forests(nodes - first, trees);
    for (const T& tree : trees(first)) {
      for (auto rest : rests) {
        rest.insert(rest.begin(), tree);
        all.push_back(rest);
      }
    }
  }
  return all;
}

std::vector<Value> documents_of_size(bool is_xml, int nodes) {
  const auto values = [=](int size) { return documents_of_size(is_xml, size); };
  const auto members = [&](int size) {
    std::vector<Value> all;
    for (const Value& value : size > 1 ? values(size - 1) : std::vector<Value>()) {
      for (const char* key : {"a", "b"}) all.push_back({Value::member, key, {}, {value}});
    }
    return all;
  };
  std::vector<Value> all;
  if (nodes == 1 && !is_xml) all = {{Value::number, "1"}, {Value::string, "a"}};
  for (const auto& items : forests<Value>(nodes - 1, values)) {
    if (is_xml) all.push_back({Value::element, "b", {}, items});
    all.push_back({is_xml ? Value::element : Value::array, is_xml ? "a" : "", {}, items});
  }
  if (is_xml) return all;
  for (const auto& list : forests<Value>(nodes - 1, members)) all.push_back({Value::object, "", list});
  return all;
}

std::vector<Pattern> patterns_of_size(bool is_xml, int nodes) {
  const auto with_gap = [](std::vector<Pattern> all, int size) {
    if (size == 1) all.push_back({Pattern::gap});
    return all;
  };
  // The ? counts as a node.
  const auto items = [&](int size) {
    std::vector<Pattern> all = with_gap(patterns_of_size(is_xml, size), size);
    for (const Pattern& item : size > 1 ? patterns_of_size(is_xml, size - 1) : std::vector<Pattern>())
      all.push_back({Pattern::optional, "", {item}});
    return all;
  };
  const auto members = [&](int size) {
    std::vector<Pattern> all;
    for (const Pattern& value : size > 1 ? patterns_of_size(is_xml, size - 1) : std::vector<Pattern>()) {
      for (const Pattern& key : {Pattern{Pattern::string, "a"}, Pattern{Pattern::variable, "x"}})
        all.push_back({Pattern::member, "", {key, value}});
    }
    return with_gap(all, size);
  };
  std::vector<Pattern> all;
  if (nodes == 1) all = {{Pattern::any}, {Pattern::variable, "x"}};
  if (nodes == 1 && !is_xml) all.push_back({Pattern::string, "a"});
  for (const auto& list : forests<Pattern>(nodes - 1, items)) {
    if (is_xml) all.push_back({Pattern::element, "", {{Pattern::string, "b"}}, {}, list});
    all.push_back(is_xml ? Pattern{Pattern::element, "", {{Pattern::string, "a"}}, {}, list}
                         : Pattern{Pattern::array, "", {}, {}, list});
  }
  if (is_xml) return all;
  for (const auto& list : forests<Pattern>(nodes - 1, members)) all.push_back({Pattern::object, "", {}, list});
  return all;
}

template <class T>
std::vector<T> up_to(int most_nodes, bool is_xml, std::vector<T> (*of_size)(bool, int)) {
  std::vector<T> all;
  for (int nodes = 1; nodes <= most_nodes; ++nodes) std::ranges::copy(of_size(is_xml, nodes), std::back_inserter(all));
  return all;
}

Value random_scalar(Random& random, bool is_xml) {
  if (is_xml || random.one_in(2))
    return {Value::string, random.pick({"a", "a", "b", "ab", "1", "01", "2", "é\"] a", "a\\>"})};
  return random.one_in(4) ? Value{Value::word, random.pick({"true", "null"})}
                          : Value{Value::number, random.pick({"1", "2", "3"})};
}

class PatternMaker {
 public:
  explicit PatternMaker(Random& random)
      : random_(random), holes_(3 + random.below(12)), is_loose_(!random.one_in(3)), has_options_(random.one_in(3)) {}

  Pattern value(const Value& node, int depth) {
    if (depth == 0 && node.kind < Value::string) return random_.one_in(2) ? variable() : Pattern{Pattern::any};
    if (random_.one_in(holes_)) return variable();
    if (is_loose_ && random_.one_in(holes_)) return operation(node, depth);
    if (node.kind >= Value::string) return random_.one_in(holes_) ? test() : pattern_of(node);
    Pattern pattern{static_cast<Pattern::Op>(Pattern::object + static_cast<int>(node.kind))};
    if (node.kind == Value::element) pattern.parts.push_back(name(node));
    for (const Value& member : node.members) {
      const auto op = is_loose_ && random_.one_in(2 * holes_) ? Pattern::absent : Pattern::member;
      add(pattern.members, {op, "", {name(member), value(member.items[0], depth - 1)}});
    }
    for (const Value& item : node.items) add(pattern.items, value(item, depth - 1));
    if (is_loose_ && random_.one_in(4))
      (node.kind == Value::object ? pattern.members : pattern.items).push_back({Pattern::gap});
    return pattern;
  }

 private:
  Pattern variable() { return {Pattern::variable, random_.pick({"x", "x", "y"})}; }

  Pattern test() {
    if (has_options_ && random_.one_in(2)) return {Pattern::above_variable, variable().text};
    const Pattern tests[] = {{Pattern::any},
                             {Pattern::contains, "a"},
                             {Pattern::above, "1"},
                             {Pattern::number, "1"},
                             {Pattern::type, "number"},
                             {Pattern::type, "string"},
                             {Pattern::type, "boolean"},
                             {Pattern::string, "b"}};
    return tests[random_.below(std::size(tests))];
  }

  Pattern name(const Value& node) {
    if (!node.prefix.empty() && random_.one_in(3)) return {Pattern::prefixed, node.prefix + ":" + node.text};
    return random_.one_in(holes_) ? value({Value::string, node.text}, 1) : Pattern{Pattern::string, node.text};
  }

  Pattern operation(const Value& node, int depth) {
    const auto other = [&] { return random_.one_in(2) ? variable() : random_.one_in(2) ? test() : value(node, depth); };
    switch (random_.below(5)) {
      case 0: return {Pattern::either, "", {value(node, depth), other()}};
      case 1: return {Pattern::both, "", {other(), value(node, depth)}};
      case 2: return {Pattern::negation, "", {other()}};
      case 3: return {Pattern::both, "", {variable(), {Pattern::negation, "", {other()}}}};
      default: {
        const Value* below = &node;
        while (!below->items.empty() && !random_.one_in(3)) below = &below->items[random_.below(below->items.size())];
        return {Pattern::deep, "", {value(*below, depth)}};
      }
    }
  }

  void add(std::vector<Pattern>& list, const Pattern& part) {
    if (is_loose_ && random_.one_in(3)) {
      list.push_back({Pattern::gap});
    } else if (list.size() < 4 && !random_.one_in(20)) {
      const bool is_optional = has_options_ && part.op != Pattern::absent && random_.one_in(2);
      list.insert(random_.one_in(15) ? list.begin() : list.end(),
                  is_optional ? Pattern{Pattern::optional, "", {part}} : part);
      if (is_optional && random_.one_in(4)) list.push_back(Pattern(list.back()));
    }
  }

  Random& random_;
  std::size_t holes_;
  bool is_loose_;
  bool has_options_;  // Optional parts, and comparisons with variables.
};

}  // namespace

std::vector<Value> all_documents(bool is_xml, int most_nodes) { return up_to(most_nodes, is_xml, documents_of_size); }
std::vector<Pattern> all_patterns(bool is_xml, int most_nodes) { return up_to(most_nodes, is_xml, patterns_of_size); }

Value random_document(Random& random, bool is_xml, int depth, std::size_t most_children) {
  const auto prefix = [&] { return is_xml && random.one_in(5) ? random.pick({"p", "q", "r"}) : ""; };
  const auto child = [&] {
    return depth <= 1 || random.one_in(3) ? random_scalar(random, is_xml)
                                          : random_document(random, is_xml, depth - 1, most_children);
  };
  Value node{is_xml ? Value::element : random.one_in(2) ? Value::object : Value::array};
  if (is_xml) node = {Value::element, random.pick({"a", "a", "b"}), {}, {}, prefix()};
  std::set<std::string> names;
  for (std::size_t left = node.kind == Value::array ? 0 : random.below(is_xml ? 3 : most_children + 1); left > 0;
       --left) {
    const Value member{Value::member,
                       random.pick({"a", "b", "c", "é"}),
                       {},
                       {is_xml ? random_scalar(random, true) : child()},
                       prefix()};
    if (!is_xml || names.insert(member.text + (member.prefix.empty() ? "" : ":")).second)
      node.members.push_back(member);
  }
  for (std::size_t left = node.kind == Value::object ? 0 : random.below(most_children + 1); left > 0; --left) {
    const Value item = !node.items.empty() && random.one_in(4) ? node.items[random.below(node.items.size())] : child();
    const bool would_merge =
        is_xml && item.kind == Value::string && !node.items.empty() && node.items.back().kind == Value::string;
    if (!would_merge) node.items.push_back(item);
  }
  return node;
}

Pattern random_pattern(Random& random, const std::vector<Value>& documents, int depth) {
  for (;;) {
    const Value* node = &documents[random.below(documents.size())];
    while (random.one_in(2) && node->members.size() + node->items.size() > 0) {
      node = node->items.empty() ? &node->members[random.below(node->members.size())].items[0]
                                 : &node->items[random.below(node->items.size())];
    }
    if (node->kind >= Value::string && !random.one_in(8)) continue;
    Pattern pattern = PatternMaker(random).value(*node, depth);
    if (is_legal(pattern)) return pattern;
  }
}

Pattern pattern_of(const Value& value) {
  if (value.kind >= Value::string)
    return {value.kind == Value::string ? Pattern::string
            : value.kind == Value::word ? Pattern::word
                                        : Pattern::number,
            value.text};
  const Pattern name{Pattern::string, value.text};
  if (value.kind == Value::member) return {Pattern::member, "", {name, pattern_of(value.items[0])}};
  Pattern pattern{static_cast<Pattern::Op>(Pattern::object + static_cast<int>(value.kind))};
  if (value.kind == Value::element) pattern.parts.push_back(name);
  std::ranges::transform(value.members, std::back_inserter(pattern.members), pattern_of);
  std::ranges::transform(value.items, std::back_inserter(pattern.items), pattern_of);
  return pattern;
}

}  // namespace model
