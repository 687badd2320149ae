#pragma once

#include <QString>
#include <optional>
#include <string>

namespace savflow {

// The window speaks of controls by their labels, never by the keys of a case file.

struct KeyWords {
  QString label, unit;
  QString withUnit() const { return unit.isEmpty() ? label : label + ", " + unit; }
};
/// For "time.step", "boundary.left.speed", "geometry.body.0.radius" and the like.
std::optional<KeyWords> wordsFor(const std::string& key);

/// A message of the solver, with each key in it replaced by its control's label.
QString inWindowWords(const QString& message);

}  // namespace savflow
