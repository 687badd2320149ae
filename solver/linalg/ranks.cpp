#include "solver/linalg/ranks.hpp"

#include <array>
#include "solver/base/errors.hpp"

namespace savflow {

ValueRange Ranks::range(const ValueRange& own) const {
  std::array ends{-own.low, own.high};
  max(ends);
  return {-ends[0], ends[1]};
}

std::string Ranks::firstText(const std::string& own) const {
  if (cluster_ == nullptr) return own;
  const double first = -max(own.empty() ? -1.0 * count() : -1.0 * index());
  if (first == count()) return {};
  const std::vector<double> letters =
      gather(first == index() ? std::vector<double>(own.begin(), own.end()) : std::vector<double>(), true);
  return {letters.begin(), letters.end()};
}

void Ranks::together(const std::function<void()>& work) const {
  if (cluster_ == nullptr) return work();
  std::string ofInput, key, other;
  try {
    work();
  } catch (const InputError& error) {
    ofInput = error.what();
    key = error.key();
  } catch (const std::runtime_error& error) {
    other = error.what();
  }
  if (!any(!ofInput.empty() || !other.empty())) return;
  if (const std::string message = firstText(ofInput); !message.empty())
    throw InputError(message, firstText(key));
  throw SharedError(firstText(other));
}

}  // namespace savflow
