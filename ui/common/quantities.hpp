#pragma once

#include <QString>

#include "solver/solution/quantities.hpp"

// The words for each quantity.
namespace savflow {

QString quantityName(Quantity quantity);
QString quantitySymbol(Quantity quantity);
QString quantityUnit(Quantity quantity);
QString quantityHelp(Quantity quantity);

}  // namespace savflow
