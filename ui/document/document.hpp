#pragma once

#include <QObject>
#include <QUndoStack>
#include <functional>
#include <memory>

#include "solver/case/case.hpp"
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
  const std::string& pickedBoundary() const { return pickedBoundary_; }
  void pickBoundary(const std::string& name);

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
  std::string pickedBoundary_;
  QUndoStack undoStack_;
};

}  // namespace savflow
