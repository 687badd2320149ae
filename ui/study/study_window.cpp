#include "ui/study/study_window.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QElapsedTimer>
#include <QHeaderView>
#include <QHideEvent>
#include <QLabel>
#include <QLineEdit>
#include <QPainter>
#include <QProgressBar>
#include <QPushButton>
#include <QRegularExpression>
#include <QScreen>
#include <QSplitter>
#include <QTableWidget>

#include "solver/base/files.hpp"
#include "solver/base/text.hpp"
#include "ui/charts/chart.hpp"
#include "ui/common/file_dialogs.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"
#include "ui/render/picture.hpp"
#include "ui/study/study_display.hpp"

namespace savflow {

/// An image, scaled to fit.
class PictureView : public QWidget {
 public:
  QImage image;

 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    QRect area(QPoint(), image.size().scaled(size(), Qt::KeepAspectRatio));
    area.moveCenter(rect().center());
    QPainter painter(this);
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(area, image);
  }
};

namespace {

constexpr int barSteps = 1000;

QPushButton* button(const char* name, const QString& text) {
  auto* result = new QPushButton(text);
  result->setObjectName(name);
  result->setAutoDefault(false);
  return result;
}

}  // namespace

StudyWindow::StudyWindow(const Document& document, const Mesher& mesher, QWidget* parent)
    : QDialog(parent),
      document_(document),
      mesher_(mesher),
      title_(plainLabel()),
      note_(plainLabel(Tone::Quiet,
                       "A study runs the present case once for each value, and compares the results "
                       "with the exact solution, or else with the finest run.")),
      status_(plainLabel()),
      grid_(new QTableWidget),
      chart_(new Chart),
      picture_(new PictureView) {
  setWindowTitle("Study");
  QFont bold = font();
  bold.setBold(true);
  title_->setFont(bold);
  status_->setObjectName("studyStatus");
  grid_->setObjectName("studyTable");
  grid_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  grid_->setAlternatingRowColors(true);
  grid_->verticalHeader()->hide();
  grid_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
  auto* results = new QSplitter(Qt::Vertical);
  results->addWidget(grid_);
  results->addWidget(chart_);
  results->addWidget(picture_);
  results->setSizes({4000, 6000, 6000});

  auto* column = new QVBoxLayout(this);
  column->addLayout(makeControls());
  column->addWidget(title_);
  column->addWidget(note_);
  column->addWidget(results, 1);
  column->addLayout(makeFooter());
  resize(QSize(1100, 860).boundedTo(screen()->availableSize() * 0.93));
  arrange();
}

QLayout* StudyWindow::makeControls() {
  key_ = new QComboBox;
  key_->setObjectName("studyKey");
  key_->setEditable(true);
  key_->setInsertPolicy(QComboBox::NoInsert);
  key_->addItems(usualKeys());
  key_->setToolTip("Any key of the case file, such as boundary.left.speed.");
  values_ = new QLineEdit;
  values_->setObjectName("studyValues");
  values_->setPlaceholderText("Values with commas between them, such as 1/4, 1/8, 1/16");
  const auto suggest = [this](const QString& key) {
    const Case& setup = document_.setup();
    const double crossingTime = mesher_.result().quality.smallestHeight / mesher_.reynolds(setup).velocity;
    values_->setText(suggestValues(setup, key.toStdString(), crossingTime));
  };
  connect(key_, &QComboBox::textActivated, this, suggest);
  suggest(key_->currentText());
  QPushButton* start = button("studyRun", "&Run the study");
  start->setIcon(icon("run"));
  connect(start, &QPushButton::clicked, this, &StudyWindow::runOwn);
  connect(values_, &QLineEdit::returnPressed, this, &StudyWindow::runOwn);
  auto* upper = new QHBoxLayout;
  upper->addWidget(new QLabel("In the present case, vary"));
  upper->addWidget(key_);
  upper->addWidget(new QLabel("over"));
  upper->addWidget(values_, 1);
  upper->addWidget(start);

  auto* lower = new QHBoxLayout;
  lower->addWidget(new QLabel("with its own scheme, or with"));
  for (const StudySeries& series : schemeSeries()) {
    schemes_.push_back(new QCheckBox(toQt(series.label)));
    schemes_.back()->setObjectName("studySeries." + toQt(series.name));
    lower->addWidget(schemes_.back());
  }
  lower->addStretch();
  auto* both = new QVBoxLayout;
  both->addLayout(upper);
  both->addLayout(lower);
  return both;
}

QLayout* StudyWindow::makeFooter() {
  bar_ = new QProgressBar;
  bar_->setFixedWidth(160);
  bar_->setRange(0, barSteps);
  cancel_ = button("studyCancel", "Cancel");
  csv_ = button("studyCsv", "CSV…");
  latex_ = button("studyLatex", "LaTeX…");
  png_ = button("studyPng", "PNG…");
  connect(cancel_, &QPushButton::clicked, this, [this] { end("Cancelled."); });
  connect(csv_, &QPushButton::clicked, this, [this] { save("csv"); });
  connect(latex_, &QPushButton::clicked, this, [this] { save("tex"); });
  connect(png_, &QPushButton::clicked, this, [this] { save("png"); });
  auto* line = new QHBoxLayout;
  line->addWidget(bar_);
  line->addWidget(cancel_);
  line->addWidget(status_, 1);
  for (QPushButton* each : {csv_, latex_, png_}) line->addWidget(each);
  return line;
}

void StudyWindow::runOwn() {
  // Here a comma parts values, so 1,5 would be taken for 1 and 5.
  const QString outsideBrackets = values_->text().remove(QRegularExpression(R"([[({].*?[\])}])"));
  if (outsideBrackets.contains(QRegularExpression(R"((^|[\s,;])[-+]?\d+,\d)")))
    return status_->setText(
        "Write decimals with a point, and put a space after the comma between two values.");
  Study study{.title = document_.setup().title, .setup = document_.setup()};
  study.key = key_->currentText().trimmed().toStdString();
  for (std::size_t i = 0; i < schemes_.size(); ++i)
    if (schemes_[i]->isChecked()) study.series.push_back(schemeSeries()[i]);
  try {
    study.values = splitValues(values_->text().toStdString());
    run(study);
  } catch (const InputError& error) {
    status_->setText(error.what());
  }
}

void StudyWindow::run(const Study& study) {
  const StudyTable plan = planStudy(study);
  const Consent consent = mesher_.consentFor(study.setup);
  begin(plan.title, plan.note, [this, study, consent](const Progress& progress, const Send& send) {
    const auto rowEnded = [this, &send](const StudyTable& table) {
      send([this, table] { showTable(table); });
    };
    rowEnded(runStudy(study, {.consent = consent, .rowEnded = rowEnded}, progress));
  });
  showTable(plan);
}

void StudyWindow::run(const PaperFigure& figure) {
  begin(figure.title, figure.note, [this, figure](const Progress& progress, const Send& send) {
    runFigure(figure, progress, [this, &send](const FigureSoFar& soFar) {
      send([this, soFar] {
        chart_->setPlot(soFar.plot);
        arrange();
        if (soFar.snapshots.empty()) return;
        const QSize size(1600, 360 * static_cast<int>(soFar.snapshots.size()));
        requestPicture(soFar.snapshots, size, {}, this, [this, turn = turn_](const QImage& image) {
          if (turn != turn_) return;
          picture_->image = image;
          picture_->update();
          arrange();
        });
      });
    });
  });
}

void StudyWindow::begin(const std::string& title, const std::string& note,
                        std::function<void(const Progress&, const Send&)> work) {
  Q_EMIT began();
  ++turn_;
  busy_ = true;
  title_->setText(toQt(title));
  note_->setText(toQt(note));
  status_->setText("Starting…");
  bar_->setValue(0);
  table_.reset();
  picture_->image = {};
  chart_->setPlot({});
  arrange();
  job_.start([this, work = std::move(work)](const std::stop_token& stop) {
    const Send send = [this, stop](std::function<void()> action) {
      QMetaObject::invokeMethod(this, [stop, action = std::move(action)] {
        if (!stop.stop_requested()) action();
      });
    };
    QElapsedTimer sinceReport;
    const auto report = [&](std::string_view stage, double fraction) {
      if (sinceReport.isValid() && sinceReport.elapsed() < 100) return;
      sinceReport.start();
      send([this, text = toQt(std::string(stage)), fraction] {
        status_->setText(text + "…");
        if (fraction >= 0) bar_->setValue(static_cast<int>(fraction * barSteps));
      });
    };
    QString status = "Finished.";
    try {
      work({stop, report}, send);
    } catch (const std::exception& error) {
      status = error.what();
    }
    send([this, status] { end(status); });
  });
}

void StudyWindow::end(const QString& status) {
  job_.cancel();
  busy_ = false;
  status_->setText(status);
  if (table_)
    for (const StudyRow& row : table_->rows)
      if (!row.message.empty()) status_->setText(status + " At " + toQt(row.value + ": " + row.message));
  arrange();
}

void StudyWindow::showTable(const StudyTable& table) {
  table_ = table;
  fillTable(*grid_, table);
  chart_->setPlot(studyPlot(table));
  const char* against =
      table.reference == StudyTable::Reference::Exact       ? "Errors are against the exact solution."
      : table.reference == StudyTable::Reference::FinestRun ? "Errors are against the finest run."
                                                            : "";
  note_->setText((toQt(table.note) + ' ' + against).trimmed());
  arrange();
}

void StudyWindow::arrange() {
  const bool pictured = !picture_->image.isNull(), plotted = !chart_->plot().series.empty();
  title_->setVisible(!title_->text().isEmpty());
  grid_->setVisible(table_.has_value());
  chart_->setVisible(!pictured);
  picture_->setVisible(pictured);
  bar_->setVisible(busy_);
  cancel_->setVisible(busy_);
  csv_->setEnabled(table_ || plotted);
  latex_->setEnabled(table_.has_value());
  png_->setEnabled(pictured || plotted);
}

void StudyWindow::save(const QString& suffix) {
  const QString file =
      askFileToSave(this, "Export the study", suffix.toUpper() + " files (*." + suffix + ')', "study");
  if (file.isEmpty()) return;
  QString error;
  try {
    if (table_ && suffix != "png")
      replaceFile(toPath(file), suffix == "csv" ? studyCsv(*table_) : studyLatex(*table_));
    else if (picture_->image.isNull())
      error = chart_->save(file);
    else
      savePicture(picture_->image, file);
  } catch (const std::exception& fault) {
    error = fault.what();
  }
  status_->setText(error.isEmpty() ? "Wrote " + file : file + " was not written. " + error);
}

void StudyWindow::hideEvent(QHideEvent* event) {
  if (busy_ && !event->spontaneous()) end("Cancelled.");
  QDialog::hideEvent(event);
}

}  // namespace savflow
