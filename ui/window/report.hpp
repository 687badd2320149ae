#pragma once

#include <QImage>
#include <QString>
#include <vector>

#include "ui/results/logged_run.hpp"

namespace savflow {

struct ReportFigure {
  QString caption;
  QImage image;
};

/// A figure that cannot be drawn, as without OpenGL, does not cost the report its numbers.
template <class Draw>
QImage drawnOrNull(const Draw& draw) {
  try {
    return draw();
  } catch (const std::runtime_error&) {
    return {};
  }
}

/// One HTML page that needs no other file: a run's results, warnings, figures, set-up and mesh. Users' words
/// in it are escaped.
QString reportHtml(const QString& title, const LoggedRun& run, const Snapshot& flow,
                   const std::vector<ReportFigure>& figures);

/// The charts of a run that are worth a place in its report.
std::vector<ReportFigure> reportCharts(const RunRecord& record);

}  // namespace savflow
