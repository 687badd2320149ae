#include "ui/results/runs_panel.hpp"

#include <QHeaderView>

#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {

RunsPanel::RunsPanel(RunLog& log)
    : log_(log),
      restore_(
          iconButton("undo", "restoreRun", "Restore this run: take up its set-up, and go on from its flow")),
      save_(iconButton("save", "saveRun", "Save this run, with its set-up and its history")),
      remove_(iconButton("delete", "removeRun", "Drop this run")) {
  list_->setAccessibleName("Runs");
  list_->setColumnCount(2);
  list_->setHeaderHidden(true);
  list_->setRootIsDecorated(false);
  list_->setFrameShape(QFrame::NoFrame);
  list_->header()->setSectionResizeMode(0, QHeaderView::ResizeToContents);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  inColumn(this, {{headingRow("Runs", {restore_, save_, remove_})}, {named(list_, "runList"), 1}}, {}, 0);

  const auto runOf = [this](QTreeWidgetItem* item) {
    return rows_.at(list_->indexOfTopLevelItem(item)).lock();
  };
  // A tick leaves the selection, and so the run on show, as it is.
  connect(list_, &QTreeWidget::itemChanged, this, [this, runOf](QTreeWidgetItem* item) {
    if (const RunLog::Entry run = runOf(item)) log_.overlay(run, item->checkState(0) == Qt::Checked);
  });
  connect(list_, &QTreeWidget::currentItemChanged, this, [this, runOf](QTreeWidgetItem* item) {
    if (const RunLog::Entry run = item ? runOf(item) : nullptr; run && list_->currentColumn() == 1)
      log_.show(run);
  });
  connect(list_, &QTreeWidget::itemClicked, this, [this, runOf](QTreeWidgetItem* item, int clicked) {
    if (const RunLog::Entry run = runOf(item); run && clicked == 1) log_.show(run);
    refresh();
  });
  connect(restore_, &QToolButton::clicked, this, &RunsPanel::restoreWanted);
  connect(save_, &QToolButton::clicked, this, &RunsPanel::saveWanted);
  connect(remove_, &QToolButton::clicked, this, [this] { log_.remove(log_.shown()); });
  connect(&log, &RunLog::listChanged, this, &RunsPanel::refresh);
  connect(&log, &RunLog::shownChanged, this, &RunsPanel::refresh);
  refresh();
}

void RunsPanel::refresh() {
  std::vector<RunLog::Entry> runs(log_.kept().rbegin(), log_.kept().rend());
  if (!runs.empty() || log_.present()->number > 0) runs.insert(runs.begin(), log_.present());
  rows_.assign(runs.begin(), runs.end());
  const QSignalBlocker quiet(list_);
  while (list_->topLevelItemCount() > std::ssize(runs))
    delete list_->topLevelItem(static_cast<int>(runs.size()));
  for (int row = 0; row < std::ssize(runs); ++row) {
    const LoggedRun& run = *runs[row];
    QTreeWidgetItem* item =
        row < list_->topLevelItemCount() ? list_->topLevelItem(row) : new QTreeWidgetItem(list_);
    const bool present = runs[row] == log_.present();
    item->setData(0, Qt::CheckStateRole,
                  present ? QVariant() : QVariant(log_.isOverlaid(run) ? Qt::Checked : Qt::Unchecked));
    item->setToolTip(0, present ? "" : "Lay its curves under those on show");
    item->setText(
        1, run.number == 0 ? "The present set-up" : QString("%1   %2").arg(run.number).arg(run.change));
    item->setToolTip(1, asMarkup(item->text(1)));
    if (runs[row] == log_.shown()) list_->setCurrentItem(item, 1);
  }
  const bool kept = log_.shown() != log_.present();
  restore_->setEnabled(kept && log_.shown()->state);
  save_->setEnabled(kept ? log_.shown()->state != nullptr : log_.shown()->last() != nullptr);
  remove_->setEnabled(kept);
}

}  // namespace savflow
