#pragma once

#include <QObject>
#include <memory>
#include <vector>

#include "solver/output/results.hpp"
#include "ui/common/background.hpp"
#include "ui/document/session.hpp"
#include "ui/results/logged_run.hpp"

namespace savflow {

/// The session's present run and those before it, so that no click loses a result. Within the budget, older
/// runs lose frames first, and only then go.
class RunLog : public QObject {
  Q_OBJECT
 public:
  using Entry = std::shared_ptr<LoggedRun>;

  RunLog(Document& document, Session& session);

  /// It is empty before the first step.
  const Entry& present() const { return present_; }
  /// The oldest first.
  const std::vector<Entry>& kept() const { return kept_; }
  const Entry& shown() const { return shown_; }
  void show(const Entry& run);
  /// Lays a run under the charts of the case on show, and of no other.
  void overlay(const Entry& run, bool on);
  bool isOverlaid(const LoggedRun& run) const { return run.overlaidOn == shownCase(); }

  /// Takes in a run that was made elsewhere.
  void keep(const Entry& run);
  void remove(const Entry& run);
  /// Makes a kept run the present one, with its set-up, ready to go on. The case of another file is opened in
  /// place of the document's.
  void restore(const Entry& run);
  bool isOfPresentCase(const LoggedRun& run) const { return run.caseNumber == caseNumber_; }
  /// Shows a results folder as the present run. Call it again as the folder grows.
  void showFolder(const Results& results, std::vector<Frame> frames);
  void closeFolder();

  /// Of the kept runs together. The default is 512 MB.
  void setBudget(std::size_t bytes);
  /// Time on the clock of all runs that are in no file.
  double unsavedSeconds() const;

 Q_SIGNALS:
  /// Another run is on show.
  void shownChanged();
  /// The one on show has grown.
  void grew();
  void listChanged();
  void dropped(const QString& what);

 private:
  int shownCase() const { return shown_ == present_ ? caseNumber_ : shown_->caseNumber; }
  void takeState();
  void followDocument();
  void fillInMonitors();
  void name(LoggedRun& run);
  void shelve();
  void fitBudget();

  Document& document_;
  Session& session_;
  Entry present_, shown_;
  std::vector<Entry> kept_;
  std::shared_ptr<const Case> solved_;  ///< What the solver last had.
  int runNumber_ = 0, caseNumber_ = 0;
  std::size_t budget_ = std::size_t{512} << 20;
  Background background_;
};

}  // namespace savflow
