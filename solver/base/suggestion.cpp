#include "solver/base/suggestion.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/base/text.hpp"

namespace savflow {
namespace {

std::size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j)
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (c != b[j - 1])}));
  }
  return row.back();
}

std::string_view lastPart(std::string_view key) {
  return key.substr(key.rfind('.') + 1);
}

}  // namespace

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
  const std::string typed = lowerCase(word.substr(0, 100));
  const std::string* nearest = nullptr;
  std::size_t shortest = std::max<std::size_t>(2, lastPart(typed).size() / 3) + 1;
  for (const std::string& candidate : known) {
    // The right key in the wrong table, or a key cut short, is as near as one with a slip or two.
    const std::size_t distance =
        std::min({editDistance(typed, candidate), editDistance(lastPart(typed), lastPart(candidate)) + 2,
                  lastPart(typed).size() > 2 && candidate.starts_with(typed) ? 2 : shortest});
    if (distance < shortest) {
      shortest = distance;
      nearest = &candidate;
    }
  }
  if (nearest) return "Did you mean " + inQuotes(*nearest) + "?";

  const std::string table = typed.substr(0, typed.size() - lastPart(typed).size());
  std::vector<std::string> siblings;
  for (const std::string& candidate : known) {
    if (!candidate.starts_with(table)) continue;
    std::string name = candidate.substr(table.size(), candidate.find('.', table.size()) - table.size());
    if (std::find(siblings.begin(), siblings.end(), name) == siblings.end()) siblings.push_back(name);
  }
  return "Known here: " + joined(siblings.empty() ? known : siblings, ", ") + ".";
}

}  // namespace savflow
