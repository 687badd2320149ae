#include "ui/window/files.hpp"

#include <QAbstractButton>
#include <QFileInfo>
#include <QMenu>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSettings>

#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/results.hpp"
#include "ui/common/file_dialogs.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/editing/shape_edits.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/banners.hpp"
#include "ui/window/gallery_dialog.hpp"
#include "ui/window/import_dialog.hpp"
#include "ui/window/new_dialog.hpp"

namespace savflow {
namespace {

constexpr int mostRecentFiles = 10;
const QString meshPatterns =
    "*.msh *.mesh *.unv *.vtk *.vtu *.pvtu *.xdmf *.xmf *.foam *.cgns *.exo *.e *.g *.xml *.gz *.mphtxt "
    "*.med *.vol "
    "*.su2 *.geo";
const QString solidPatterns =
    "*.step *.stp *.brep *.iges *.igs *.stl *.obj *.ply *.vtp *.dxf *.svg *.dat *.csv *.txt";

void remember(const QString& path) {
  QStringList recent = QSettings().value("recent").toStringList();
  recent.removeAll(path);
  recent.prepend(path);
  QSettings().setValue("recent", recent.mid(0, mostRecentFiles));
}

QByteArray beginning(const QString& path) {
  QFile file(path);
  return QFileInfo(path).isFile() && file.open(QIODevice::ReadOnly) ? file.read(4096) : QByteArray();
}

}  // namespace

QString fileStem(const Document& document) {
  if (!document.file().isEmpty()) return QFileInfo(document.file()).completeBaseName();
  const QString words = toQt(document.setup().title).section('(', 0, 0).toLower();
  const QRegularExpression gap("\\W+", QRegularExpression::UseUnicodePropertiesOption);
  const QString stem = words.split(gap, Qt::SkipEmptyParts).mid(0, 6).join('-');
  return stem.isEmpty() ? "flow" : stem;
}

Files::Files(Document& document, Session& session, Workspace& workspace)
    : document_(document),
      session_(session),
      workspace_(workspace),
      recovery_(document),
      results_(document, session, workspace) {}

void Files::open(const QString& path, bool run) {
  const QFileInfo info(path);
  const QString whole = info.absoluteFilePath(), folder = info.isDir() ? whole : info.absolutePath();
  if (!info.exists())
    return workspace_.banners().post("file", {Tone::Error, "There is no file " + whole + '.'});
  const bool results =
      (info.isDir() && !openFoamCase(toPath(whole))) || info.fileName().toStdString() == pvdName;
  if (results || beginning(whole).toStdString().starts_with(checkpointMagic)) {
    if (!mayDiscard()) return;
    if (results && !run)
      results_.open(folder);
    else
      results_.resume(results ? folder : whole, run);
    return remember(whole);
  }
  const bool opened =
      isSmallFileOf(FileKind::Case, toPath(whole)) ? openCase(whole) : import(whole, ImportAs::Case);
  if (opened && run) session_.run();
}

bool Files::openCase(const QString& file) {
  Case setup;
  if (!workspace_.banners().attempt("file", "The case cannot be opened.",
                                    [&] { setup = readCase(toPath(file)); }))
    return false;
  if (!mayDiscard()) return false;
  // A case file cannot agree for the user.
  if (!setup.mesh.file.empty() && isSmallFileOf(FileKind::GeoScript, setup.mesh.file)) {
    if (!askToRunScript(&workspace_, toQt(setup.mesh.file.string()))) return false;
    session_.mesher().allowScript(setup.mesh.file);
  }
  document_.open(std::move(setup), file);
  remember(file);
  return true;
}

bool Files::import(const QString& file, ImportAs role) {
  std::optional<Import> chosen;
  workspace_.banners().attempt("file", "The file cannot be imported.",
                               [&] { chosen = askImport(&workspace_, file, role, document_.setup()); });
  if (!chosen) return false;
  if (chosen->body) {
    Selection added;
    if (!document_.tryEdit("Add " + toQt(chosen->body->name),
                           [&](Case& setup) { added = addBody(setup, *chosen->body); }))
      return false;
    document_.select(added);
    Q_EMIT workspace_.sectionWanted("geometry");
    return true;
  }
  if (!mayDiscard()) return false;
  if (chosen->script) session_.mesher().allowScript(chosen->setup.mesh.file);
  document_.open(chosen->setup);
  Q_EMIT workspace_.sectionWanted("boundaries");
  remember(file);
  return true;
}

void Files::askToOpen() {
  const QString filter = QString("Cases, meshes and solids (*.toml *.savflow *.pvd %1 %2);;All files (*)");
  const QString file = askFileToOpen(&workspace_, "Open", filter.arg(meshPatterns, solidPatterns));
  if (!file.isEmpty()) open(file);
}

void Files::askToOpenResults() {
  const QString folder = askFolder(&workspace_, "Open a results folder");
  if (!folder.isEmpty()) open(folder);
}

void Files::askToResume() {
  const QString file =
      askFileToOpen(&workspace_, "Resume from a checkpoint", "Checkpoints (*.savflow);;All files (*)");
  if (file.isEmpty() || !mayDiscard()) return;
  const QFileInfo info(file);
  const bool ofFolder =
      info.fileName().toStdString() == checkpointName && isResultsFolder(toPath(info.path()));
  results_.resume(ofFolder ? info.path() : file, true);
}

void Files::askToImport(ImportAs role) {
  const QString filter = role == ImportAs::Body
                             ? "Airfoils, drawings and solids (" + solidPatterns
                             : "Meshes, solids and drawings (" + meshPatterns + ' ' + solidPatterns;
  const QString file = askFileToOpen(&workspace_, "Import", filter + ");;All files (*)");
  if (!file.isEmpty()) import(file, role);
}

void Files::openExample() {
  const std::optional<Case> example = askExample(&workspace_);
  if (!example || !mayDiscard()) return;
  document_.open(*example);
  workspace_.banners().post("run.example", {Tone::Normal, toQt(example->description).simplified()});
}

void Files::openNew() {
  const std::optional<Beginning> chosen = askNewCase(&workspace_);
  if (chosen && !chosen->setup) return askToImport(ImportAs::Case);
  if (!chosen || !mayDiscard()) return;
  document_.open(*chosen->setup);
  if (!chosen->setup->geometry.bodies.empty()) document_.select({Selection::Kind::Body, 0});
  if (chosen->toBeDrawn) workspace_.views().setTool(Tool::Domain);
  Q_EMIT workspace_.sectionWanted("geometry");
}

void Files::restoreRun() {
  const RunLog::Entry run = workspace_.runs().shown();
  if (workspace_.runs().isOfPresentCase(*run) || mayDiscard()) workspace_.runs().restore(run);
}

bool Files::save() {
  return document_.file().isEmpty() ? saveAs() : saveTo(document_.file());
}

bool Files::saveAs() {
  const QString file = askFileToSave(&workspace_, "Save the case", "Cases (*.toml)", fileStem(document_));
  return !file.isEmpty() && saveTo(file);
}

bool Files::saveTo(const QString& file) {
  if (!workspace_.banners().attempt("file", "The case was not saved.", [&] { document_.save(file); }))
    return false;
  remember(file);
  return true;
}

bool Files::mayDropRuns() {
  const double seconds = workspace_.runs().unsavedSeconds();
  if (seconds <= QSettings().value("askBeforeDroppingSeconds", 300).toDouble()) return true;
  QMessageBox box(QMessageBox::Question, "Unsaved runs",
                  "Runs that have taken " + toQt(durationText(seconds)) +
                      " are in no file. To keep one, cancel and save it from the list of runs.",
                  QMessageBox::Discard | QMessageBox::Cancel, &workspace_);
  box.button(QMessageBox::Discard)->setText("&Discard the runs");
  box.setDefaultButton(QMessageBox::Cancel);
  return box.exec() == QMessageBox::Discard;
}

bool Files::mayDiscard() {
  commitTyping();
  if (!document_.modified()) return true;
  QMessageBox box(QMessageBox::Question, "Unsaved changes", "Save the changes to “" + document_.name() + "”?",
                  QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &workspace_);
  box.setTextFormat(Qt::PlainText);
  box.button(QMessageBox::Discard)->setText("&Discard");
  const int answer = box.exec();
  return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save());
}

bool Files::mayClose() {
  if (!mayDropRuns() || !mayDiscard()) return false;
  recovery_.discard();
  return true;
}

void Files::recover(bool atOnce) {
  const QString orphan = CaseRecovery::findOrphan();
  if (orphan.isEmpty()) return;
  const auto restore = [this, orphan] {
    if (mayDiscard() && workspace_.banners().attempt("file", "An unsaved case cannot be restored.",
                                                     [&] { recovery_.restore(orphan); }))
      workspace_.banners().post("file",
                                {Tone::Normal, "This is the case that was unsaved when savflow last ended."});
  };
  if (atOnce) return restore();
  workspace_.banners().post(
      "recovery", {Tone::Warning, "savflow last ended with an unsaved case.", "Restore it", restore});
}

void Files::fillRecentMenu(QMenu& menu) {
  menu.clear();
  for (const QString& path : QSettings().value("recent").toStringList())
    menu.addAction(QString(path).replace('&', "&&"), this, [this, path] { open(path); });
  if (menu.isEmpty()) menu.addAction("None yet")->setEnabled(false);
}

}  // namespace savflow
