#pragma once

#include "solver/solution/quantities.hpp"
#include "ui/common/strings.hpp"

// The words for each quantity.
namespace savflow {

inline QString quantityName(Quantity quantity) {
  return toQt(kindOf(quantity).label);
}
inline QString quantitySymbol(Quantity quantity) {
  return toQt(kindOf(quantity).symbol);
}
inline QString quantityUnit(Quantity quantity) {
  return toQt(kindOf(quantity).unit);
}
inline QString quantityHelp(Quantity quantity) {
  return toQt(kindOf(quantity).help);
}

}  // namespace savflow
