// Globs as ripgrep takes them: the last that fits decides, and `!` leaves out.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace re2 {
class RE2;
}

namespace barq::engine {

class Globs {
 public:
  // Throws OptionError.
  explicit Globs(const std::vector<std::string>& globs);

  enum class Verdict : std::uint8_t { left_out, chosen, left_to_name };

  // `path` starts below the folder that the user named.
  Verdict judge(std::string_view path, bool is_folder) const;

 private:
  struct Glob {
    std::shared_ptr<const re2::RE2> regex;
    bool excludes;
    bool names_hidden;   // The glob's last part starts with a dot.
    bool is_on_the_way;  // The glob is only the start of what was written, up to a hidden folder.
  };

  void add(std::string_view glob, bool excludes);

  std::vector<Glob> globs_;
  bool has_choice_ = false;
};

}  // namespace barq::engine
