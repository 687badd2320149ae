#pragma once

#include <functional>
#include <string>

#include "solver/case/case.hpp"
#include "ui/editing/key_words.hpp"

namespace savflow {

/// A number of the set-up, as its field shows it.
struct Sweepable {
  std::string key;  ///< The field's name, which may be a key of the case file too.
  KeyWords words;
  double value = 0;
  bool whole = false;
  /// The present case as it would be with this typed into the field. Throws InputError.
  std::function<Case(const std::string&)> with;
};

}  // namespace savflow
