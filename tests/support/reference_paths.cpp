#include "support/reference_paths.hpp"

#include <algorithm>
#include <optional>

#include "support/reference.hpp"

namespace model {
namespace {

// Something that was written, and what it gives for the record and a node.
template <class Result>
struct Written {
  std::string text;
  std::function<Result(const Value& root, const Value& node)> of;
};
using Step = Written<Nodes>;
using Test = Written<bool>;
using Operand = Written<std::optional<Value>>;

Nodes children(const Value& node) {
  Nodes all;
  for (const Value& member : node.members) all.push_back(member.items.data());
  for (const Value& item : node.items) all.push_back(&item);
  return all;
}

void add_with_descendants(const Value& node, Nodes& all) {
  all.push_back(&node);
  for (const Value* child : children(node)) add_with_descendants(*child, all);
}

Nodes slice(const Value& array, std::optional<long> start, std::optional<long> end, long step) {
  const long length = static_cast<long>(array.items.size());
  const auto normal = [&](long index) { return index >= 0 ? index : length + index; };
  Nodes all;
  for (long at = 0; at < length && step > 0; ++at) {
    const long first = std::max(normal(start.value_or(0)), 0L);
    if (at >= first && at < normal(end.value_or(length)) && (at - first) % step == 0)
      all.push_back(&array.items[static_cast<std::size_t>(at)]);
  }
  for (long at = length - 1; at >= 0 && step < 0; --at) {
    const long first = std::min(normal(start.value_or(length - 1)), length - 1);
    if (at <= first && at > normal(end.value_or(-length - 1)) && (first - at) % step == 0)
      all.push_back(&array.items[static_cast<std::size_t>(at)]);
  }
  return all;
}

Value counted(std::size_t count) { return {Value::number, std::to_string(count)}; }

bool is_less(const std::optional<Value>& left, const std::optional<Value>& right) {
  if (!left || !right || left->kind != right->kind) return false;
  if (left->kind == Value::number) return std::stol(left->text) < std::stol(right->text);
  return left->kind == Value::string && left->text < right->text;
}

bool is_same(const std::optional<Value>& left, const std::optional<Value>& right) {
  return left && right ? canonical(*left) == canonical(*right) : !left && !right;
}

class PathMaker {
 public:
  PathMaker(Random& random, bool may_hold) : random_(random), may_hold_(may_hold) {}

  Step path(const std::string& start, std::size_t least, int depth, bool is_singular) {
    Step all{start, [from_root = start == "$"](const Value& root, const Value& node) {
               return Nodes{from_root ? &root : &node};
             }};
    bool has_descended = false;
    for (std::size_t left = least + random_.below(3); left > 0; --left) {
      const bool descends = !is_singular && (may_hold_ || !has_descended) && random_.one_in(4);
      has_descended = has_descended || descends;
      const Step next = segment(descends, depth, is_singular);
      all = {all.text + next.text, [all, next](const Value& root, const Value& node) {
               Nodes selected;
               for (const Value* input : all.of(root, node))
                 std::ranges::copy(next.of(root, *input), std::back_inserter(selected));
               return selected;
             }};
    }
    return all;
  }

 private:
  Step segment(bool descends, int depth, bool is_singular) {
    std::vector<Step> selectors{is_singular ? singular() : selector(depth)};
    while (may_hold_ && !is_singular && random_.one_in(6)) selectors.push_back(selector(depth));
    std::string text = descends ? "..[" : "[";
    for (const Step& one : selectors) text += one.text + ",";
    text.back() = ']';
    return {text, [=](const Value& root, const Value& node) {
              Nodes visited{&node};
              if (descends) add_with_descendants(node, visited = {});
              Nodes selected;
              for (const Value* container : visited) {
                for (const Step& one : selectors)
                  std::ranges::copy(one.of(root, *container), std::back_inserter(selected));
              }
              return selected;
            }};
  }

  long integer() { return static_cast<long>(random_.below(4)) - (may_hold_ && random_.one_in(3) ? 3 : 0); }

  Step singular() {
    if (random_.one_in(3)) {
      const long index = integer();
      const std::optional<long> end = index == -1 ? std::nullopt : std::optional(index + 1);
      return {std::to_string(index), [=](const Value&, const Value& node) { return slice(node, index, end, 1); }};
    }
    const std::string name = random_.pick({"a", "b", "c", "é"});
    return {"'" + name + "'", [=](const Value&, const Value& node) {
              Nodes named;
              for (const Value& member : node.members) {
                if (member.text == name) named.push_back(member.items.data());
              }
              return named;
            }};
  }

  Step selector(int depth) {
    const std::size_t choice = random_.below(depth > 0 ? 7 : 5);
    if (choice < 2) return singular();
    if (choice < 4) return {"*", [](const Value&, const Value& node) { return children(node); }};
    if (choice == 4) {
      const auto bound = [&] { return random_.one_in(2) ? std::optional(integer()) : std::nullopt; };
      const auto shown = [](std::optional<long> number) { return number ? std::to_string(*number) : ""; };
      const std::optional<long> start = bound();
      const std::optional<long> end = bound();
      const std::optional<long> step = bound();
      return {shown(start) + ":" + shown(end) + ":" + shown(step),
              [=](const Value&, const Value& node) { return slice(node, start, end, step.value_or(1)); }};
    }
    const Test condition = test(depth - 1);
    return {"?" + condition.text, [=](const Value& root, const Value& node) {
              Nodes passing = children(node);
              std::erase_if(passing, [&](const Value* child) { return !condition.of(root, *child); });
              return passing;
            }};
  }

  Step query(int depth, bool is_singular) {
    return path(may_hold_ && random_.one_in(6) ? "$" : "@", 0, depth, is_singular);
  }

  Test test(int depth) {
    const std::size_t choice = random_.below(10);
    if (choice < 3) {
      const Step found = query(depth, false);
      return {found.text, [=](const Value& root, const Value& node) { return !found.of(root, node).empty(); }};
    }
    if (choice < 6) return comparison(depth);
    if (choice == 6) return regex(depth);
    const Test left = test(depth);
    if (choice == 7)
      return {"!(" + left.text + ")", [=](const Value& root, const Value& node) { return !left.of(root, node); }};
    const Test right = test(depth);
    return {"(" + left.text + (choice == 8 ? " && " : " || ") + right.text + ")",
            [=](const Value& root, const Value& node) {
              return choice == 8 ? left.of(root, node) && right.of(root, node)
                                 : left.of(root, node) || right.of(root, node);
            }};
  }

  Test regex(int depth) {
    const Operand subject = operand(depth);
    const bool is_whole = random_.one_in(2);
    return {(is_whole ? "match(" : "search(") + subject.text + ", 'a')", [=](const Value& root, const Value& node) {
              const auto value = subject.of(root, node);
              return value && value->kind == Value::string &&
                     (is_whole ? value->text == "a" : value->text.find('a') != std::string::npos);
            }};
  }

  Test comparison(int depth) {
    const Operand left = operand(depth);
    const Operand right = random_.one_in(3) ? operand(depth) : literal();
    const std::string sign = random_.pick({"==", "==", "!=", "<", "<=", ">", ">="});
    return {left.text + sign + right.text, [=](const Value& root, const Value& node) {
              const auto one = left.of(root, node);
              const auto other = right.of(root, node);
              if (sign == "!=") return !is_same(one, other);
              return (sign.back() == '=' && is_same(one, other)) || (sign[0] == '<' && is_less(one, other)) ||
                     (sign[0] == '>' && is_less(other, one));
            }};
  }

  Operand literal() {
    const Value values[] = {{Value::string, "a"}, {Value::string, "1"}, counted(0),
                            counted(1),           counted(2),           {Value::word, "true"}};
    const Value value = values[random_.below(std::size(values))];
    return {value.kind == Value::string ? "'" + value.text + "'" : value.text,
            [=](const Value&, const Value&) { return std::optional(value); }};
  }

  Operand operand(int depth) {
    const std::size_t choice = random_.below(6);
    if (choice == 0) return length(operand(depth));
    const Step found = query(depth, choice > 2);
    const std::string function = choice == 1 ? "count" : choice == 2 ? "value" : "";
    return {function.empty() ? found.text : function + "(" + found.text + ")",
            [=](const Value& root, const Value& node) -> std::optional<Value> {
              const Nodes nodes = found.of(root, node);
              if (function == "count") return counted(nodes.size());
              if (nodes.empty() || (function == "value" && nodes.size() > 1)) return std::nullopt;
              return *nodes[0];
            }};
  }

  static Operand length(const Operand& inner) {
    return {"length(" + inner.text + ")", [=](const Value& root, const Value& node) -> std::optional<Value> {
              const auto value = inner.of(root, node);
              if (!value || value->kind > Value::string) return std::nullopt;
              const auto characters = std::ranges::count_if(value->text, [](char c) { return (c & 0xC0) != 0x80; });
              return counted(children(*value).size() + static_cast<std::size_t>(characters));
            }};
  }

  Random& random_;
  bool may_hold_;
};

}  // namespace

Path random_path(Random& random, bool may_hold) {
  Step made = PathMaker(random, may_hold).path("$", 1, 2, false);
  return {made.text, made.of};
}

}  // namespace model
