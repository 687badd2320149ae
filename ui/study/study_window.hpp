#pragma once

#include <QDialog>

#include "solver/study/paper.hpp"
#include "ui/document/document.hpp"
#include "ui/document/mesher.hpp"
#include "ui/worker/latest_job.hpp"

class QCheckBox;
class QComboBox;
class QLabel;
class QLineEdit;
class QProgressBar;
class QPushButton;

namespace savflow {

class StudyResults;
struct ShownStudy;
struct LoggedRun;

/// Runs a study of the document's case, or a table or figure of the paper, and shows it as it fills in.
/// Children for tests: "studyKey", "studyValues", "studySeries.NAME", "studyRun", "studyCancel",
///  "studyStatus", and the buttons "studyCsv", "studyLatex" and "studyPng".
class StudyWindow : public QDialog {
  Q_OBJECT

 public:
  StudyWindow(const Document& document, const Mesher& mesher, QWidget* parent);

  /// `parameter` names what is varied, if its key does not.
  void run(const Study& study, const QString& parameter = {});
  void run(const PaperFigure& figure);
  /// For a study by hand, of any key.
  void showControls();
  bool busy() const { return busy_; }

 Q_SIGNALS:
  void began();
  void runWanted(const std::shared_ptr<savflow::LoggedRun>& run);

 protected:
  /// Cancels: nothing goes on unseen.
  void hideEvent(QHideEvent* event) override;

 private:
  /// From the worker: calls a function on the window's thread, unless the work has been cancelled.
  using Send = std::function<void(std::function<void()>)>;

  QWidget* makeControls();
  void suggest();
  QLayout* makeFooter();
  void runOwn();
  void begin(const std::string& title, const std::string& note,
             std::function<void(const Progress&, const Send&)> work);
  void end(const QString& status);
  void showTable(const StudyTable& table, ShownStudy wording);
  void arrange();
  void save(const QString& suffix);

  const Document& document_;
  const Mesher& mesher_;
  QComboBox* key_ = nullptr;
  QLineEdit* values_ = nullptr;
  std::vector<QCheckBox*> schemes_;
  QLabel *title_, *note_, *status_;
  StudyResults* results_;
  QProgressBar* bar_ = nullptr;
  QPushButton *cancel_ = nullptr, *csv_ = nullptr, *latex_ = nullptr, *png_ = nullptr;
  QWidget* controls_ = nullptr;
  bool busy_ = false;

  LatestJob job_;
};

}  // namespace savflow
