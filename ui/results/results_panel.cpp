#include "ui/results/results_panel.hpp"

#include <QClipboard>
#include <QEvent>
#include <QGuiApplication>
#include <QScrollArea>

#include "ui/common/widgets.hpp"

namespace savflow {

ResultsPanel::ResultsPanel(const RunLog& log)
    : log_(log),
      copy_(iconButton("duplicate", "copyResults", "Copy the results")),
      report_(iconButton("report", "writeReport", "Write a report, as one HTML file")) {
  table_->setTextFormat(Qt::RichText);
  table_->setAlignment(Qt::AlignTop);
  table_->setWordWrap(true);
  table_->setContentsMargins(8, 0, 6, 4);
  table_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* scroll = new QScrollArea;
  scroll->setFrameShape(QFrame::NoFrame);
  scroll->setWidgetResizable(true);
  scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroll->setWidget(named(table_, "results"));
  inColumn(this, {{headingRow("Results", {copy_, report_})}, {scroll, 1}}, {}, 0);

  connect(copy_, &QToolButton::clicked, this,
          [this] { QGuiApplication::clipboard()->setText(resultsText(results())); });
  connect(report_, &QToolButton::clicked, this, &ResultsPanel::reportWanted);
  // Numbers that change many times a second cannot be read.
  delay_.setSingleShot(true);
  delay_.setInterval(250);
  connect(&delay_, &QTimer::timeout, this, &ResultsPanel::refresh);
  refresh();
}

void ResultsPanel::setSnapshot(std::shared_ptr<const Snapshot> snapshot) {
  snapshot_ = std::move(snapshot);
  if (delay_.isActive()) return;
  refresh();
  delay_.start();
}

void ResultsPanel::refresh() {
  const std::vector<ResultGroup> groups = results();
  const QColor faint = colour(Tone::Quiet, palette());
  table_->setText(groups.empty() ? "<span style='color:" + faint.name() +
                                       "'>Press Run. Forces, the pressure drop and probes appear here.</span>"
                                 : resultsHtml(groups, faint, colour(Tone::Warning, palette())));
  copy_->setEnabled(!groups.empty());
  report_->setEnabled(!groups.empty());
}

void ResultsPanel::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) delay_.start();
  QWidget::changeEvent(event);
}

}  // namespace savflow
