#include "ui/study/study_window.hpp"

#include <QCheckBox>
#include <QComboBox>
#include <QElapsedTimer>
#include <QHideEvent>
#include <QLabel>
#include <QLineEdit>
#include <QProgressBar>
#include <QPushButton>
#include <QRegularExpression>
#include <QScreen>

#include "solver/base/files.hpp"
#include "solver/base/text.hpp"
#include "solver/case/queries.hpp"
#include "ui/charts/chart.hpp"
#include "ui/common/file_dialogs.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"
#include "ui/editing/key_words.hpp"
#include "ui/editing/surroundings.hpp"
#include "ui/study/study_display.hpp"
#include "ui/study/study_results.hpp"

namespace savflow {
namespace {

/// The last fault, or else the last run's first warning. It starts with a space.
QString gravestRemark(const StudyTable& table) {
  std::string fault, warning;
  int warned = 0;
  for (const StudyRow& row : table.rows) {
    if (!row.message.empty()) fault = " At " + row.value + ": " + row.message;
    if (row.warnings.empty()) continue;
    warning = " At " + row.value + ": " + row.warnings.front();
    ++warned;
  }
  if (warned > 1)
    warning = " " + std::to_string(warned) + " runs have warnings: point at their rows." + warning;
  return toQt(fault.empty() ? warning : fault);
}

constexpr int barSteps = 1000;

QPushButton* button(const char* name, const QString& text) {
  auto* result = named(new QPushButton(text), name);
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
      status_(named(plainLabel(), "studyStatus")),
      results_(new StudyResults) {
  setWindowTitle("Study");
  QFont bold = font();
  bold.setBold(true);
  title_->setFont(bold);
  connect(results_, &StudyResults::runWanted, this, &StudyWindow::runWanted);
  // What was typed for one case means nothing in the next.
  connect(&document, &Document::opening, this, [this] {
    key_->setCurrentIndex(0);
    values_->clear();
    values_->setModified(false);
    for (QCheckBox* scheme : schemes_) scheme->setChecked(false);
  });
  connect(&mesher, &Mesher::measured, this, [this] {
    if (values_->text().isEmpty() && !values_->isModified()) suggest();
  });

  inColumn(this, {{controls_ = makeControls()}, {title_}, {note_}, {results_, 1}, {makeFooter()}})
      ->unsetContentsMargins();
  resize(QSize(1100, 860).boundedTo(screen()->availableSize() * 0.93));
  arrange();
}

void StudyWindow::showControls() {
  controls_->show();
}

void StudyWindow::suggest() {
  const Case& setup = document_.setup();
  const double crossingTime = mesher_.result().quality.smallestHeight / mesher_.reynolds(setup).velocity;
  values_->setText(suggestValues(setup, key_->currentData().toString().toStdString(), crossingTime));
}

QWidget* StudyWindow::makeControls() {
  key_ = named(new QComboBox, "studyKey");
  key_->setEditable(true);
  key_->setInsertPolicy(QComboBox::NoInsert);
  for (const QString& key : usualKeys()) key_->addItem(wordsFor(key.toStdString()).value().withUnit(), key);
  key_->setToolTip(
      "To vary any other number, right-click it in the set-up panel. A key of the case file can be typed "
      "too.");
  values_ = named(new QLineEdit, "studyValues");
  values_->setPlaceholderText("Values with commas between them, such as 1/4, 1/8, 1/16");
  connect(key_, &QComboBox::activated, this, &StudyWindow::suggest);
  suggest();
  QPushButton* start = button("studyRun", "&Run the study");
  start->setIcon(icon("run"));
  connect(start, &QPushButton::clicked, this, &StudyWindow::runOwn);
  connect(values_, &QLineEdit::returnPressed, this, &StudyWindow::runOwn);
  QLayout* upper =
      inRow(nullptr,
            {{new QLabel("In the present case, vary")}, {key_}, {new QLabel("over")}, {values_, 1}, {start}});
  QBoxLayout* lower = inRow(nullptr, {{new QLabel("with its own scheme, or with")}});
  for (const StudySeries& series : schemeSeries())
    lower->addWidget(
        schemes_.emplace_back(named(new QCheckBox(toQt(series.label)), "studySeries." + toQt(series.name))));
  lower->addStretch();
  auto* controls = new QWidget;
  inColumn(controls, {{upper}, {lower}});
  return controls;
}

QLayout* StudyWindow::makeFooter() {
  bar_ = new QProgressBar;
  bar_->setFixedWidth(160);
  bar_->setRange(0, barSteps);
  cancel_ = button("studyCancel", "Cancel");
  csv_ = button("studyCsv", "CSV…");
  latex_ = button("studyLatex", "LaTeX…");
  png_ = button("studyPng", "Figure…");
  connect(cancel_, &QPushButton::clicked, this, [this] { end("Cancelled."); });
  connect(csv_, &QPushButton::clicked, this, [this] { save("csv"); });
  connect(latex_, &QPushButton::clicked, this, [this] { save("tex"); });
  connect(png_, &QPushButton::clicked, this, [this] { save("png"); });
  return inRow(nullptr, {{bar_}, {cancel_}, {status_, 1}, {csv_}, {latex_}, {png_}});
}

void StudyWindow::runOwn() {
  // Here a comma parts values, so 1,5 would be taken for 1 and 5.
  const QString outsideBrackets = values_->text().remove(QRegularExpression(R"([[({].*?[\])}])"));
  if (outsideBrackets.contains(QRegularExpression(R"((^|[\s,;])[-+]?\d+,\d)")))
    return status_->setText(
        "Write decimals with a point, and put a space after the comma between two values.");
  Study study{.title = document_.setup().title, .setup = document_.setup()};
  const int listed = key_->findText(key_->currentText());
  study.key = (listed < 0 ? key_->currentText().trimmed() : key_->itemData(listed).toString()).toStdString();
  for (std::size_t i = 0; i < schemes_.size(); ++i)
    if (schemes_[i]->isChecked()) study.series.push_back(schemeSeries()[i]);
  try {
    study.values = splitValues(values_->text().toStdString());
    run(study);
  } catch (const InputError& error) {
    status_->setText(inWindowWords(error.what()));
  }
}

void StudyWindow::run(const Study& study, const QString& parameter) {
  const StudyTable plan = planStudy(study);
  const Consent consent = mesher_.consentFor(study.setup);
  const QString named =
      parameter.isEmpty() ? wordsFor(study.key).value_or(KeyWords{toQt(study.key)}).withUnit() : parameter;
  const ShownStudy wording{
      {}, named, bodyDimension(study.setup, mesher_.spatial(study.setup) ? 3 : 2), isFreeStream(study.setup)};
  controls_->setVisible(parameter.isEmpty());
  begin(plan.title, plan.note, [=, this](const Progress& progress, const Send& send) {
    const auto rowEnded = [&](const StudyTable& table) { send([=, this] { showTable(table, wording); }); };
    const auto runEnded = [&](std::size_t row, const Simulation& simulation) {
      send([this, row, flow = std::make_shared<LoggedRun>(LoggedRun::of(simulation))] {
        results_->addFlow(row, flow);
      });
    };
    rowEnded(runStudy(study, {.consent = consent, .rowEnded = rowEnded, .runEnded = runEnded}, progress));
  });
  showTable(plan, wording);
}

void StudyWindow::run(const PaperFigure& figure) {
  begin(figure.title, figure.note, [this, figure](const Progress& progress, const Send& send) {
    runFigure(figure, progress, [this, &send](const FigureSoFar& soFar) {
      send([this, soFar] {
        results_->showFigure(soFar);
        arrange();
      });
    });
  });
}

void StudyWindow::begin(const std::string& title, const std::string& note,
                        std::function<void(const Progress&, const Send&)> work) {
  Q_EMIT began();
  busy_ = true;
  title_->setText(toQt(title));
  note_->setText(toQt(note));
  status_->setText("Starting…");
  bar_->setValue(0);
  results_->clear();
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
        status_->setText(inWindowWords(text) + "…");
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
  status_->setText(
      inWindowWords(status + (results_->study() ? gravestRemark(results_->study()->table) : "")));
  arrange();
}

void StudyWindow::showTable(const StudyTable& table, ShownStudy wording) {
  wording.table = table;
  results_->showStudy(wording);
  QStringList notes{toQt(table.note)};
  if (table.reference == StudyTable::Reference::Exact) notes << "Errors are against the exact solution.";
  if (table.reference == StudyTable::Reference::FinestRun) notes << "Errors are against the finest run.";
  if (std::ranges::any_of(table.columns, &StudyColumn::lastInstant))
    notes << "Means are over the settled part of each run.";
  note_->setText((notes << "Click a point to see its flow.").join(' ').trimmed());
  arrange();
}

void StudyWindow::arrange() {
  const bool tabled = results_->study().has_value(), plotted = !results_->chart().plot().series.empty();
  title_->setVisible(!title_->text().isEmpty());
  bar_->setVisible(busy_);
  cancel_->setVisible(busy_);
  csv_->setEnabled(tabled || plotted);
  latex_->setEnabled(tabled);
  png_->setEnabled(!title_->text().isEmpty() || plotted);
}

void StudyWindow::save(const QString& suffix) {
  if (suffix == "png" && results_->figure().isNull()) return results_->chart().saveFigure();
  const QString file =
      askFileToSave(this, "Export the study", suffix.toUpper() + " files (*." + suffix + ')', "study");
  if (file.isEmpty()) return;
  QString error;
  try {
    if (suffix == "png")
      savePicture(results_->figure(), file);
    else if (const std::optional<ShownStudy>& study = results_->study())
      replaceFile(toPath(file), suffix == "csv" ? studyCsv(study->table) : studyLatex(study->table));
    else
      results_->chart().copy(true).save(file);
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
