#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace savflow::test {

/// A parser that the project wrote. Whatever it is given, it returns or throws InputError.
struct FuzzTarget {
  std::string name;
  std::function<void(std::string_view)> parse;
  std::vector<std::string> seeds;  ///< Each is accepted.
};

std::vector<FuzzTarget> fuzzTargets();

}  // namespace savflow::test
