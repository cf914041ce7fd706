// Templates are compared with a naive filling from the reference's rows.
#include <doctest/doctest.h>

#include "engine/value/decimal_sum.hpp"
#include "query/results/match_body.hpp"
#include "support/generate.hpp"
#include "support/generate_large.hpp"
#include "support/harness.hpp"
#include "support/reference_rows.hpp"

namespace {

std::string in_brackets(const std::vector<std::string>& items) {
  std::string out;
  for (const std::string& item : items) out += (out.empty() ? "" : ",") + item;
  return "[" + out + "]";
}

// An array of some variables, and then of some lists of such arrays.
struct Scope {
  std::vector<std::size_t> variables;
  std::vector<Scope> lists;

  static Scope random(model::Random& random, std::size_t variables, int depth) {
    Scope scope;
    for (std::size_t left = random.below(2) + (depth > 0 ? 1 : 0); left > 0; --left)
      scope.variables.push_back(random.below(variables));
    for (std::size_t left = depth < 2 ? random.below(3) : 0; left > 0; --left)
      scope.lists.push_back(Scope::random(random, variables, depth + 1));
    return scope;
  }

  std::string text(const std::vector<std::string>& names) const {
    std::vector<std::string> items;
    for (const std::size_t variable : variables) items.push_back("$" + names[variable]);
    for (const Scope& list : lists) items.push_back("[" + list.text(names) + "...]");
    return in_brackets(items);
  }
};

class NaiveFiller {
 public:
  explicit NaiveFiller(model::Case made)
      : made_(std::move(made)),
        text_(model::write_records(made_.documents, nullptr)),
        pattern_(model::write_pattern(made_.pattern)),
        names_(barq::Query::compile(pattern_).variables()),
        tree_(harness::first_tree(text_)),
        positions_(made_.documents[0]),
        matches_(model::find_matches(made_.pattern, made_.documents, made_.options, true)) {}

  const std::vector<std::string>& names() const { return names_; }

  std::vector<std::string> lines(const Scope& scope) {
    std::vector<std::string> all;
    for (const model::Match& match : matches_) {
      for (const Filled& line : fill(match, scope, 0, {})) all.push_back(line.text);
    }
    return all;
  }

  // Of [$key, count(), count($value), list($value)].
  std::vector<std::string> groups(std::size_t key, std::size_t value) {
    struct Group {
      std::string key;
      std::size_t rows = 0;
      std::set<std::size_t> places = {};
      std::vector<std::string> values = {};
    };
    std::vector<Group> groups;
    std::map<std::string, std::size_t> numbers;
    for (const model::Match& match : matches_) {
      for (const model::Places& line : positions_.rows_of(match, names_, 1U << key)) {
        const model::Value same =
            line[key].empty() ? model::Value{model::Value::word, "null"} : positions_.at(line[key][0]);
        const auto [number, is_new] = numbers.emplace(model::canonical(same), groups.size());
        Group& group = is_new ? groups.emplace_back(Group{json_at(line[key])}) : groups[number->second];
        for (const model::Places& row : positions_.rows_of(match, names_, 1U << key | 1U << value)) {
          if (row[key] != line[key]) continue;
          ++group.rows;
          if (!row[value].empty() && group.places.insert(row[value][0]).second)
            group.values.push_back(json_at(row[value]));
        }
      }
    }
    std::vector<std::string> all;
    all.reserve(groups.size());
    for (const Group& group : groups)
      all.push_back(in_brackets(
          {group.key, std::to_string(group.rows), std::to_string(group.values.size()), in_brackets(group.values)}));
    return all;
  }

  void compare(const std::string& emit, const std::vector<std::string>& expected, model::Random& random) {
    made_.options.emit = emit;
    const barq::Query query = barq::Query::compile(pattern_, made_.options);
    const harness::Cutting tiny{{1 + random.below(30), random.below(30)}, 1 + random.below(99), random.below(999)};
    for (const harness::Cutting& cutting : {harness::Cutting(), tiny}) {
      INFO(pattern_, " p=", made_.options.partial, " to ", emit, " on ", text_, " in pieces of ", cutting.sizes.piece,
           "/", cutting.sizes.whole_value);
      const harness::Outcome outcome = harness::search(query, text_, {.threads = random.one_in(8) ? 3U : 1U}, cutting);
      std::vector<std::string> found = outcome.errors;
      for (const harness::Match& line : outcome.matches) found.push_back(line.node);
      REQUIRE(in_brackets(found) == in_brackets(expected));
      REQUIRE(outcome.totals.matches == matches_.size());
    }
    harness::Outcome merged = harness::search(query, text_, {.defers_aggregates = true}, tiny);
    barq::merge_aggregates(query, {merged.output}, merged);
    std::vector<std::string> lines;
    for (const harness::Match& line : merged.matches) lines.push_back(line.node);
    REQUIRE(in_brackets(lines) == in_brackets(expected));
    made_.options.emit = "{line: " + emit + "}";
    const barq::Query table = barq::Query::compile(pattern_, made_.options);
    REQUIRE(in_brackets(harness::search(table, text_, {.report = barq::Report::columns}, tiny).columns["line"]) ==
            in_brackets(expected));
  }

 private:
  struct Filled {
    std::string text;
    bool has_value;
  };

  std::string json_at(const std::vector<std::size_t>& places) {
    if (places.empty()) return "null";
    const auto node = static_cast<barq::engine::Node>(places[0] / 2);
    return std::string(writer_.render({tree_, places[0] % 2 == 0 ? barq::engine::name_of(node) : node}).json);
  }

  std::vector<Filled> fill(const model::Match& match, const Scope& scope, std::uint64_t outer,
                           const model::Places& outer_row) {
    std::uint64_t wanted = outer;
    for (const std::size_t variable : scope.variables) wanted |= 1U << variable;
    std::vector<Filled> filled;
    for (const model::Places& row : positions_.rows_of(match, names_, wanted)) {
      bool agrees = true;
      for (std::size_t at = 0; at < names_.size(); ++at)
        agrees = agrees && ((outer >> at & 1) == 0 || row[at] == outer_row[at]);
      if (agrees) filled.push_back(fill_row(match, scope, wanted, row));
    }
    return filled;
  }

  Filled fill_row(const model::Match& match, const Scope& scope, std::uint64_t wanted, const model::Places& row) {
    std::vector<std::string> items;
    bool has_value = false;
    for (const std::size_t variable : scope.variables) {
      items.push_back(json_at(row[variable]));
      has_value = has_value || !row[variable].empty();
    }
    for (const Scope& list : scope.lists) {
      std::vector<std::string> listed;
      for (const Filled& item : fill(match, list, wanted, row)) {
        if (item.has_value) listed.push_back(item.text);
      }
      items.push_back(in_brackets(listed));
      has_value = has_value || !listed.empty();
    }
    return {in_brackets(items), has_value};
  }

  model::Case made_;
  std::string text_;
  std::string pattern_;
  std::vector<std::string> names_;
  barq::engine::Tree tree_;
  model::Positions positions_;
  std::vector<model::Match> matches_;
  barq::query::ValueWriter writer_;
};

model::Case case_for_templates(model::Random& random) {
  if (random.one_in(2)) return model::crowded_case(random);
  const std::vector documents = {model::random_document(random, random.one_in(2), 3)};
  return {documents, model::random_pattern(random, documents, 3), {.partial = random.one_in(2)}};
}

barq::engine::DecimalSum sum_of(const std::vector<std::string>& numbers) {
  barq::engine::DecimalSum sum;
  for (const std::string& number : numbers) REQUIRE(sum.add(number));
  return sum;
}

}  // namespace

TEST_SUITE("templates") {
  TEST_CASE("lines, lists and groups are those of the reference's rows, wherever the cuts fall") {
    std::size_t with_several = 0;
    for (unsigned seed = 0; seed < harness::rounds(5000); ++seed) {
      INFO("seed ", seed);
      model::Random random(seed);
      NaiveFiller naive(case_for_templates(random));
      const std::vector<std::string>& names = naive.names();
      if (names.empty()) continue;
      const Scope scope = Scope::random(random, names.size(), 0);
      naive.compare(scope.text(names), naive.lines(scope), random);
      const std::size_t key = random.below(names.size());
      const std::size_t value = random.below(names.size());
      const std::vector<std::string> groups = naive.groups(key, value);
      naive.compare(
          in_brackets({"$" + names[key], "count()", "count($" + names[value] + ")", "list($" + names[value] + ")"}),
          groups, random);
      with_several += groups.size() > 1 ? 1U : 0U;
    }
    CHECK(with_several > harness::rounds(5000) / 20);
  }

  TEST_CASE("parts are merged only for their own templates") {
    const barq::Query sums = barq::Query::compile("$x & number", {.emit = "[sum($x), mean($x), min($x)]"});
    const auto part_for = [&](const char* text) {
      return harness::search(sums, text, {.defers_aggregates = true}).output;
    };
    harness::Outcome merged;
    barq::merge_aggregates(sums, {part_for("1 0.5"), part_for("[]"), part_for("3")}, merged);
    CHECK(merged.matches.at(0).node == "[4.5,1.5,0.5]");
    CHECK_THROWS_AS(barq::merge_aggregates(barq::Query::compile("_", {.emit = "count()"}), {part_for("1")}, merged),
                    barq::OptionError);
    CHECK_THROWS_AS(barq::merge_aggregates(sums, {part_for("1") + "x"}, merged), barq::OptionError);
  }

  TEST_CASE("line() and path() are the match's own, wherever the cuts fall") {
    const barq::Query query = barq::Query::compile("_", {.print = "${file()} ${line()} ${path()}"});
    for (unsigned seed = 0; seed < harness::rounds(300); ++seed) {
      model::Random random(seed);
      const bool is_xml = random.one_in(2);
      std::vector documents = {model::random_document(random, is_xml, 3), model::random_document(random, is_xml, 3)};
      const std::string text = model::write_records(documents, &random);
      INFO(text);
      std::vector<std::string> expected;
      for (const harness::Match& match : harness::search(barq::Query::compile("_"), text).matches)
        expected.push_back("\"- " + std::to_string(match.line) + " " + match.path + "\"");
      const harness::Cutting cutting{{1 + random.below(60), random.below(60)}};
      std::vector<std::string> found;
      for (const harness::Match& line : harness::search(query, text, {.threads = 2}, cutting).matches)
        found.push_back(line.node);
      REQUIRE(in_brackets(found) == in_brackets(expected));
    }
  }

  TEST_CASE("a decimal sum equals that of whole millionths") {
    for (unsigned seed = 0; seed < harness::rounds(2000); ++seed) {
      model::Random random(seed);
      barq::engine::DecimalSum sum;
      barq::engine::DecimalSum of_sums;
      std::int64_t millionths = 0;
      for (std::size_t left = random.below(9); left > 0; --left) {
        std::int64_t digits = static_cast<std::int64_t>(random.below(2'000'000)) - 1'000'000;
        const std::size_t zeros = random.below(12);
        const std::string number = std::to_string(digits) + "e" + std::to_string(static_cast<int>(zeros) - 6);
        for (std::size_t at = 0; at < zeros; ++at) digits *= 10;
        millionths += digits;
        REQUIRE(sum.add(number));
        of_sums.add_sum(sum_of({number}).text());
      }
      std::string expected = std::to_string(std::abs(millionths) / 1'000'000) + "." +
                             std::to_string(1'000'000 + std::abs(millionths) % 1'000'000).substr(1);
      expected.erase(expected.find_last_not_of('0') + 1);
      if (expected.ends_with('.')) expected.pop_back();
      REQUIRE(sum.text() == (millionths < 0 ? "-" : "") + expected);
      REQUIRE(of_sums.text() == sum.text());
    }
  }

  TEST_CASE("sums have a limit on digits, and means are rounded") {
    CHECK(sum_of({"1e999", "1e-1000", "-1e999"}).text() == "0." + std::string(999, '0') + "1");
    CHECK(sum_of({"0e999999999", "+.5", "007.", "-0"}).text() == "7.5");
    for (const char* number : {"1e1000", "1e-1001", "1e999999999", "-1e-99999999999999999999999"})
      CHECK(!barq::engine::DecimalSum().add(number));
    CHECK(sum_of({"2"}).quotient(3) == "0.66666666666666667");
    CHECK(sum_of({"-1", "-2"}).quotient(2) == "-1.5");
    CHECK(sum_of({"1", "-1"}).quotient(2) == "0");
    CHECK(sum_of({"0.99999999999999999999"}).quotient(1) == "1");
    CHECK(sum_of({"1e20", "1"}).quotient(3) == "33333333333333333334");
  }
}
