#pragma once

#include <algorithm>
#include <vector>

namespace barq::engine {

template <class T>
void sort_unique(std::vector<T>& values) {
  if (values.size() < 2) return;
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace barq::engine
