#include "ui/study/study_results.hpp"

#include <QHeaderView>
#include <QLabel>
#include <QPainter>

#include "ui/common/background.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"
#include "ui/render/picture.hpp"
#include "ui/render/render_thread.hpp"

namespace savflow {

/// An image, scaled to fit.
class PictureView : public QWidget {
 public:
  QImage image;
  QString error;  ///< Why there is none.

 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    QRect area(QPoint(), image.size().scaled(size(), Qt::KeepAspectRatio));
    area.moveCenter(rect().center());
    QPainter painter(this);
    painter.fillRect(rect(), Theme(palette()).background);
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(area, image);
    if (!error.isEmpty()) paintTag(painter, rect().center(), error, rect(), Theme(palette()));
  }
};

StudyResults::StudyResults() : QSplitter(Qt::Vertical), keep_(new QPushButton), picture_(new PictureView) {
  grid_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  grid_->setAlternatingRowColors(true);
  grid_->verticalHeader()->hide();
  grid_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
  keep_->setAutoDefault(false);
  inRow(axes_,
        {{new QLabel("Plot")}, {named(y_, "studyY")}, {new QLabel("against")}, {named(x_, "studyX")}, {}});
  inColumn(plotSide_, {{axes_}, {named(chart_, "studyChart"), 1}, {gap_, 1}});
  inColumn(flowSide_, {{named(keep_, "studyKeep")}, {named(picture_, "studyPicture"), 1}});
  auto* lower = new QSplitter;
  lower->addWidget(plotSide_);
  lower->addWidget(flowSide_);
  lower->setSizes({5000, 5000});
  addWidget(named(grid_, "studyTable"));
  addWidget(lower);
  setSizes({3300, 6700});

  for (QComboBox* box : {y_, x_}) {
    box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    connect(box, &QComboBox::activated, this, &StudyResults::plot);
  }
  connect(chart_, &Chart::pointClicked, this, [this](std::size_t series, std::size_t point) {
    if (study_) showFlow(plottedRows_.at(series).at(point));
  });
  connect(grid_, &QTableWidget::cellClicked, this, [this](int row) { showFlow(row); });
  connect(keep_, &QPushButton::clicked, this, [this] { Q_EMIT runWanted(chosen_); });
  clear();
}

void StudyResults::clear() {
  ++turn_;
  study_.reset();
  flows_.clear();
  chosen_ = nullptr;
  picture_->image = {};
  chart_->setPlot({});
  y_->clear();
  x_->clear();
  plotSide_->show();
  for (QWidget* part : std::initializer_list<QWidget*>{grid_, axes_, gap_, flowSide_}) part->hide();
}

void StudyResults::showStudy(const ShownStudy& study) {
  study_ = study;
  fillTable(*grid_, study);
  grid_->show();
  axes_->show();
  offerAxes();
  plot();
}

void StudyResults::offerAxes() {
  const std::vector<std::size_t> usual = study_->usualCurves();
  QStringList together;
  for (const std::size_t column : usual) together << study_->heading(column);
  for (QComboBox* box : {y_, x_}) {
    const QVariant chosen = box->currentData();
    box->clear();
    box->addItem(box == x_          ? study_->parameter
                 : usual.size() > 2 ? together.front() + ", …"
                                    : together.join(" and "));
    for (const std::size_t column : study_->columns())
      if (box == x_ || usual != std::vector{column})
        box->addItem(study_->heading(column), static_cast<int>(column));
    if (chosen.isValid()) box->setCurrentIndex(std::max(0, box->findData(chosen)));
  }
}

void StudyResults::plot() {
  const auto columnOf = [](const QComboBox* box) {
    return box->currentIndex() > 0 ? std::optional<std::size_t>(box->currentData().toInt()) : std::nullopt;
  };
  const StudyPlot made =
      studyPlot(*study_, columnOf(y_) ? std::vector{*columnOf(y_)} : study_->usualCurves(), columnOf(x_));
  chart_->setPlot(made.plot);
  plottedRows_ = made.rows;
}

void StudyResults::addFlow(std::size_t row, std::shared_ptr<LoggedRun> run) {
  constexpr std::size_t budget = std::size_t{512} << 20;
  flows_[row] = std::move(run);
  std::size_t bytes = 0;
  for (const auto& entry : flows_) bytes += entry.second->bytes();
  for (; bytes > budget && flows_.size() > 1; flows_.erase(flows_.begin()))
    bytes -= flows_.begin()->second->bytes();
}

void StudyResults::showFlow(std::size_t row) {
  if (!flows_.contains(row)) return;
  chosen_ = flows_.at(row);
  grid_->selectRow(static_cast<int>(row));
  chosen_->change = study_->parameter.section(", ", 0, 0) + " = " + toQt(study_->table.rows[row].value);
  keep_->setText(QString(chosen_->change).replace('&', "&&") + ": show it in the main window");
  keep_->show();
  draw({chosen_->last()}, QSize(width() / 2, std::max(plotSide_->height() - 36, 100)) * devicePixelRatio());
}

void StudyResults::showFigure(const FigureSoFar& figure) {
  chart_->setPlot(figure.plot);
  gap_->setPlot(figure.gap);
  gap_->setVisible(!figure.gap.series.empty());
  if (figure.snapshots.empty()) return;
  keep_->hide();
  draw(figure.snapshots, {1600, 360 * static_cast<int>(figure.snapshots.size())});
}

void StudyResults::draw(const std::vector<std::shared_ptr<const Snapshot>>& snapshots, QSize size) {
  PictureSetup setup;
  if (study_) setup = {.views = {{Quantity::Speed}, {Quantity::Pressure}}, .dark = Theme(palette()).dark};
  const auto show = [this, turn = ++turn_](const QImage& image, const QString& error) {
    if (turn != turn_) return;
    std::tie(picture_->image, picture_->error) = std::tie(image, error);
    picture_->update();
    flowSide_->show();
    plotSide_->setVisible(study_.has_value());
  };
  postDrawing(reporting(
      this,
      [=] {
        return PictureSeries{size, setup}.draw(snapshots);
      },
      show));
}

QImage StudyResults::figure() const {
  return study_ ? QImage() : picture_->image;
}

}  // namespace savflow
