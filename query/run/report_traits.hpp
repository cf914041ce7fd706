// What each kind of report means for a search. Code asks these traits, and never compares the enumerators by their
// order, so the compiler names the one switch that a new kind of report has to join.
#pragma once

#include <barq/search.hpp>

namespace barq::query {

struct ReportTraits {
  bool is_about_matches = false;  // The handler is given only the matches, or their number.
  bool selects_records = false;   // The handler is given whole records.
  bool makes_edits = false;
  bool edits_files = false;  // The edits are meant for the files, so a file with two names is taken once.
};

constexpr ReportTraits traits_of(Report report) {
  switch (report) {
    case Report::matches:
    case Report::counts: return {.is_about_matches = true};
    case Report::matching_records:
    case Report::remaining_records: return {.selects_records = true};
    case Report::columns: return {};
    case Report::edited_input: return {.makes_edits = true};
    case Report::edit_diffs:
    case Report::edits_in_place: return {.makes_edits = true, .edits_files = true};
  }
  return {};  // A caller has made up a value, which is refused when the collector is chosen.
}

}  // namespace barq::query
