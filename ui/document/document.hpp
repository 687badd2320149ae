#pragma once

#include <QObject>
#include <QUndoStack>
#include <functional>
#include <memory>

#include "solver/case/case.hpp"
#include "ui/common/numbers.hpp"
#include "ui/editing/selection.hpp"

namespace savflow {

/// The case that is being edited, with its file, its undo stack and what is selected in it.
/// Edits that fail checkCase are refused, so whatever is saved can be opened again.
class Document : public QObject {
  Q_OBJECT

 public:
  explicit Document(Case setup);

  const Case& setup() const { return *setup_; }
  std::shared_ptr<const Case> shared() const { return setup_; }

  /// One undo step, unless nothing changes. Throws InputError, and then changes nothing.
  void edit(const QString& label, const std::function<void(Case&)>& change);
  /// The same, but a fault is signalled by refused().
  bool tryEdit(const QString& label, const std::function<void(Case&)>& change);
  /// What edit() would make of the case.
  Case edited(const std::function<void(Case&)>& change) const;
  /// One undo step to just this case, with nothing in it brought in line.
  void replace(const QString& label, const Case& setup);
  QUndoStack& undoStack() { return undoStack_; }

  /// Starts afresh with another case. `file` is empty if it has none.
  void open(Case setup, const QString& file = {});
  /// Throws std::exception.
  void save(const QString& file);
  const QString& file() const { return file_; }
  bool modified() const { return !undoStack_.isClean(); }
  /// The file's name, or else the case's title.
  QString name() const;

  Selection selection() const { return selection_; }
  void select(Selection selection);
  /// The last of those that are picked, or nothing.
  std::string pickedBoundary() const { return picked_.empty() ? std::string() : picked_.back(); }
  const std::vector<std::string>& pickedBoundaries() const { return picked_; }
  void pickBoundary(const std::string& name);
  void pickBoundaries(const std::vector<std::string>& names);

  /// The unit in which lengths are shown, and in which bare numbers are taken.
  ShownUnit lengthUnit() const;
  /// For a case whose size only its mesh can tell.
  void setMeshExtent(double extent) { meshExtent_ = extent; }

 Q_SIGNALS:
  /// Another case is about to take this one's place. changed() follows.
  void opening();
  void changed();
  void saved();
  void refused(const QString& reason);
  void selectionChanged();

 private:
  class Edit;
  void become(std::shared_ptr<const Case> setup);

  std::shared_ptr<const Case> setup_;
  QString file_;
  Selection selection_;
  std::vector<std::string> picked_;
  double meshExtent_ = 1;
  QUndoStack undoStack_;
};

}  // namespace savflow
