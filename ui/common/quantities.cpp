#include "ui/common/quantities.hpp"

#include "ui/common/strings.hpp"

namespace savflow {

QString quantityName(Quantity quantity) {
  return toQt(kindOf(quantity).label);
}

QString quantitySymbol(Quantity quantity) {
  return toQt(kindOf(quantity).symbol);
}

QString quantityUnit(Quantity quantity) {
  return toQt(kindOf(quantity).unit);
}

QString quantityHelp(Quantity quantity) {
  return toQt(kindOf(quantity).help);
}

}  // namespace savflow
