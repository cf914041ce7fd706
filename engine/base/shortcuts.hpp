// Code that runs only past a threshold, or only on input of a special kind, is where wrong answers hide from random
// tests. Each such place is marked, and tests/unit/shortcuts_test.cpp asserts that the comparisons with the naive
// matcher reach every mark. The marks cost nothing in a build without assertions.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>

namespace barq::engine {

enum class Shortcut : std::uint8_t {
  // Exact matching.
  hash_join,
  hash_join_without_all_variables,
  remembered_verdict,
  repeated_choice_skipped,
  table_of_labels,
  no_equal_children,
  too_many_children_to_compare,
  too_large_to_fingerprint,
  whole_pattern_is_rigid,
  chosen_by_own_members,
  small_subtree_passed_over,
  direct_match,
  direct_walk_given_up,
  // Rows.
  only_row,
  rivals_for_a_child,
  ordered_items_apart,
  row_was_subset,
  item_counts_own_place,
  // Distances.
  ruled_out_by_label_counts,
  equals_paired_off,
  paired_by_keys,
  tight_bound_tried_first,
  too_wide_for_distance_states,
  // Rule sets and reporting.
  tree_automaton,
  bindings_worked_out_twice,
  piece_postponed,
  short_text,
  // The literal filter.
  unit_only_checked,
  unit_built_without_filter,
  text_skipped,
  too_many_needles,
  clauses_left_unsought,
  // Projections.
  member_left_out,
  scalar_left_out_at_any_depth,
  child_projected,
  // Streaming.
  child_dropped,
  detour_dropped,
  lookahead_cut_short,
  no_more_children_wanted,
  child_kept_for_template,
  stand_in_read_again,
  value_given_in_parts,
  // Streaming for paths.
  value_held_for_path,
  strand_finished,
  filter_decided_by_probes,
  // Index files.
  counted_without_text,
  two_parts_looked_up,
  nothing_rare_to_look_up,
  longest_word_looked_up,
  literals_looked_up,
  test_not_remembered,
  too_many_rules_to_try,
  piece_lacks_path_literals,
  // The marks from here on are reached only with AVX2 or AVX-512.
  checked_by_masks,
  masks_declined,
  string_skipped_by_masks,
  plain_tag,
  plain_tag_given_up,
  nesting_skimmed,
  end,
};

#ifdef NDEBUG
constexpr bool kMarksShortcuts = false;
#else
constexpr bool kMarksShortcuts = true;
#endif

// For each shortcut, whether it has been taken since a test cleared it.
inline std::array<std::atomic<bool>, static_cast<std::size_t>(Shortcut::end)> taken_shortcuts;

inline void note_shortcut(Shortcut shortcut, bool is_taken = true) {
  if (kMarksShortcuts && is_taken)
    taken_shortcuts[static_cast<std::size_t>(shortcut)].store(true, std::memory_order_relaxed);
}

}  // namespace barq::engine
