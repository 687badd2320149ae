#pragma once

#include <QColor>
#include <QString>
#include <vector>

#include <optional>
#include "ui/results/logged_run.hpp"

namespace savflow {

/// What a run says about one body, duct or probe.
struct ResultGroup {
  struct Line {
    QString name;
    double value = 0;
    QString unit, note;
    int digits = 4;
    std::optional<double> error;  ///< It decides the digits.
  };
  QString title;
  std::vector<Line> lines;
  QStringList remarks;
  QStringList cautions;  ///< Why the numbers may not be the answer.
};

/// What the case is about, the likeliest question first. Instant values are those of `shown`, if there is
/// one.
std::vector<ResultGroup> resultsOf(const LoggedRun& run, const Snapshot* shown = nullptr);

/// The user's words in it are escaped.
QString resultsHtml(const std::vector<ResultGroup>& groups, const QColor& faint, const QColor& caution);
/// With tabs between name, value, unit and error, and with plain signs, for a spreadsheet.
QString resultsText(const std::vector<ResultGroup>& groups);

}  // namespace savflow
