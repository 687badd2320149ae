#pragma once

#include <QImage>
#include <QString>
#include <functional>
#include <vector>

#include "ui/results/logged_run.hpp"

namespace savflow {

struct ReportFigure {
  QString caption;
  std::function<QImage()> draw;  ///< If it throws, as without OpenGL, the report says why and goes on.
};

/// One HTML page that needs no other file: a run's results, warnings, figures, set-up and mesh. Users' words
/// in it are escaped.
QString reportHtml(const QString& title, const LoggedRun& run, const Snapshot& flow,
                   const std::vector<ReportFigure>& figures);

/// The charts of a run that are worth a place in its report.
std::vector<ReportFigure> reportCharts(const RunRecord& record);

}  // namespace savflow
