// Times the matchers on trees that are already in memory, and writes one JSON object for each engine.
//   bench_matchers random TREES NODES [variables]    300 patterns taken from random trees, as in the papers
//   bench_matchers corpus FILE PATTERN [-p]          the first two million nodes of a file
#include <algorithm>
#include <chrono>
#include <deque>
#include <iostream>

#include "frontends/cpp/session.hpp"
#include "query/plan/paper_engines.hpp"
#include "query/results/unit_visitor.hpp"
#include "support/model.hpp"

namespace {

using namespace barq::engine;
using barq::query::Plan;

constexpr std::size_t kPatterns = 300;
constexpr std::size_t kCorpusNodes = 2'000'000;
constexpr char kPaddedLabels[4 + kPadding] = "abcd";

// As in the papers' ranked alphabets, nodes have few children.
void grow_tree(Tree& tree, model::Random& random, std::size_t nodes) {
  const std::string_view label(kPaddedLabels + random.below(4), 1);
  tree.open(make_symbol(Kind::element, label), label, 0);
  for (std::size_t left = nodes - 1, children = 1 + random.below(3); left > 0; --children) {
    const std::size_t share = children == 1 ? left : 1 + random.below(left);
    grow_tree(tree, random, share);
    left -= share;
  }
  tree.close(0);
}

// The top of a subtree. A hole for a subtree that equals an earlier hole's may repeat that variable.
std::string top_of(const Tree& tree, Node node, model::Random& random, int depth, Repeats<Tree>* variables) {
  const bool is_hole = random.one_in(4);
  if (depth == 0 || (depth < 3 && is_hole))
    return variables == nullptr ? " _ " : " $v" + std::to_string(variables->id(node)) + " ";
  std::string text = "<" + std::string(tree.text(node)) + ">";
  for (Node child = node + 1; child < tree.children_end(node); child = tree.after(child)) {
    text += top_of(tree, child, random, depth - 1, variables);
  }
  return text + "</>";
}

struct Setting {
  std::deque<Tree> trees;
  std::vector<std::string> patterns;
  bool partial = false;
};

// Both kinds of setting have the same shapes, of which each repeats a hole's subtree.
Setting random_setting(std::size_t trees, std::size_t nodes, bool with_variables) {
  Setting setting;
  model::Random random(1);
  while (setting.trees.size() < trees) grow_tree(setting.trees.emplace_back(Scalars::untyped), random, nodes);
  Repeats<Tree> classes;
  while (setting.patterns.size() < kPatterns) {
    const Tree& tree = setting.trees[random.below(trees)];
    const auto node = static_cast<Node>(random.below(tree.length()));
    if (tree.kind(node) == Kind::bar) continue;
    classes.start(tree);
    model::Random same = random;
    const std::string nonlinear = top_of(tree, node, random, 3, &classes);
    if (barq::query::parse_rule(nonlinear, {}).pattern.facts.repeated == 0) continue;
    setting.patterns.push_back(with_variables ? nonlinear : top_of(tree, node, same, 3, nullptr));
  }
  return setting;
}

Setting corpus_setting(const std::string& file, const std::string& pattern, bool partial) {
  Setting setting{{}, {pattern}, partial};
  std::size_t nodes = 0;
  barq::query::UnitVisitor visitor([&](const auto& /*format*/, const Tree& tree) {
    setting.trees.emplace_back(tree.scalars()).append_copy(tree, 0, tree.length());
    nodes += tree.length() / 2;
  });
  barq::Handler handler;
  barq::front::Session session(visitor, {{.threads = 1}}, {file}, handler);
  while (nodes < kCorpusNodes && session.pipeline().step()) {
  }
  return setting;
}

template <class Task>
double seconds_of(const Task& task) {
  const auto start = std::chrono::steady_clock::now();
  task();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Finds a rigid part in trees that were rewritten or indexed beforehand, which a search has no time for.
class PreparedFinder : public barq::query::RigidPartFinder {
 public:
  using Lookup = std::function<void(std::vector<Node>&)>;

  PreparedFinder(const barq::query::Route& route, Lookup lookup) : RigidPartFinder(route), lookup_(std::move(lookup)) {}

 private:
  void find_occurrences(const Tree& /*tree*/, std::vector<Node>& nodes) override { lookup_(nodes); }

  Lookup lookup_;
};

// An engine with all that it may prepare beforehand: the trees in its notation, or their index.
class Contender {
 public:
  Contender(const Setting& setting, std::string_view engine) : setting_(setting) {
    for (const auto& variant : barq::query::kRankedVariants) {
      if (variant.name == engine) variant_ = &variant;
    }
    for (const std::string& pattern : setting.patterns) {
      plans_.emplace_back(std::vector{barq::query::parse_rule(pattern, {.partial = setting.partial})}, engine, 0);
      runners_.emplace_back(plans_.back(), finders_for(plans_.back()));
    }
  }

  void prepare() {
    const auto index_kind = plans_[0].routes()[0].engine->tree_index;
    for (const Tree& tree : setting_.trees) {
      if (variant_ != nullptr) ranked_.emplace_back().assign(tree.linear(), variant_->notation);
      if (index_kind) forest_.append_copy(tree, 0, tree.length());
    }
    if (index_kind) index_ = make_tree_index({forest_, forest_.length()}, *index_kind);
  }

  std::size_t count_all() {
    std::size_t matches = 0;
    for (barq::query::Runner& runner : runners_) {
      for (tree_ = 0; tree_ < (index_ ? 1 : setting_.trees.size()); ++tree_) {
        runner.start(index_ ? forest_ : setting_.trees[tree_]);
        matches += runner.find_all({.are_records = true}).size();
      }
    }
    return matches;
  }

 private:
  barq::query::Finders finders_for(const Plan& plan) {
    const barq::query::Route& route = plan.routes()[0];
    PreparedFinder::Lookup lookup;
    if (variant_ != nullptr) {
      lookup = [this, matcher = barq::query::RankedMatcher(*route.part, *variant_)](std::vector<Node>& nodes) {
        matcher.find(ranked_[tree_], nodes);
      };
    } else if (route.engine->tree_index) {
      lookup = [this, pattern = PrefixPattern(*route.part)](std::vector<Node>& nodes) { index_->find(pattern, nodes); };
    } else {
      return plan.make_finders();
    }
    barq::query::Finders finders;
    finders.push_back(std::make_unique<PreparedFinder>(route, lookup));
    return finders;
  }

  const Setting& setting_;
  const barq::query::RankedVariant* variant_ = nullptr;
  std::deque<Plan> plans_;
  std::deque<barq::query::Runner> runners_;
  std::vector<RankedString> ranked_;
  Tree forest_{setting_.trees[0].scalars()};
  std::unique_ptr<TreeIndex> index_;
  std::size_t tree_ = 0;  // The one that is being searched.
};

void measure(const Setting& setting, std::string_view engine) {
  Contender contender(setting, engine);
  const double preparation = seconds_of([&] { contender.prepare(); });
  std::size_t matches = 0;
  const auto run = [&] { return seconds_of([&] { matches = contender.count_all(); }); };
  const double first = run();
  double later[] = {run(), run(), run()};
  std::ranges::sort(later);
  std::cout << R"({"engine":")" << engine << R"(","matches":)" << matches << R"(,"prepare":)" << preparation
            << R"(,"first":)" << first << R"(,"later":)" << later[1] << "}\n";
}

}  // namespace

int main(int count, char** words) try {
  const std::vector<std::string> arguments(words + 1, words + count);
  const Setting setting = arguments.at(0) == "random"
                              ? random_setting(std::stoul(arguments.at(1)), std::stoul(arguments.at(2)), count > 4)
                              : corpus_setting(arguments.at(1), arguments.at(2), count > 4);
  for (const std::string& engine : barq::Query::engines()) {
    try {
      if (!engine.starts_with("edit-")) measure(setting, engine);
    } catch (const std::invalid_argument&) {
      continue;  // The engine cannot take the patterns.
    }
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
