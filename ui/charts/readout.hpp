#pragma once

#include <QColor>
#include <QString>

#include "solver/case/case.hpp"
#include "solver/solution/summary.hpp"

// A run's results as small tables, in rich text. The user's words in them are escaped.
namespace savflow {

QString forceTable(const ForceSummary& force, const Summary& summary, const Case& setup, const QColor& faint);

/// The pressure drop, and each inlet's and outlet's flow rate, share and mean pressure.
QString throughFlowTable(const Summary& summary, const Case& setup, const QColor& faint);

}  // namespace savflow
