#include "ui/common/file_dialogs.hpp"

#include <QBuffer>
#include <QFileDialog>
#include <QImage>
#include <QRegularExpression>
#include <QSettings>

#include "solver/base/files.hpp"
#include "ui/common/strings.hpp"

namespace savflow {
namespace {

QString choose(QFileDialog& dialog) {
  if (dialog.exec() != QDialog::Accepted || dialog.selectedFiles().isEmpty()) return {};
  QString chosen = dialog.selectedFiles().constFirst();
  QSettings().setValue("folder", QFileInfo(chosen).absolutePath());
  return chosen;
}

QString lastFolder() {
  return QSettings().value("folder", QDir::currentPath()).toString();
}

}  // namespace

QString askFileToOpen(QWidget* parent, const QString& title, const QString& filter) {
  QFileDialog dialog(parent, title, lastFolder(), filter);
  dialog.setFileMode(QFileDialog::ExistingFile);
  return choose(dialog);
}

QString askFileToSave(QWidget* parent, const QString& title, const QString& filter, const QString& name) {
  QFileDialog dialog(parent, title, lastFolder(), filter);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  const auto useSuffixOf = [&dialog](const QString& chosen) {
    dialog.setDefaultSuffix(QRegularExpression(R"(\*\.(\w+))").match(chosen).captured(1));
  };
  QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, useSuffixOf);
  useSuffixOf(filter);
  dialog.selectFile(name + '.' + dialog.defaultSuffix());
  while (true) {
    // Qt takes the "2mm" of "gap-0.2mm" for a suffix, and adds none.
    QString file = choose(dialog);
    if (file.isEmpty() || QRegularExpression("^[A-Za-z]").match(QFileInfo(file).suffix()).hasMatch())
      return file;
    file += '.' + dialog.defaultSuffix();
    if (!QFileInfo::exists(file)) return file;
    dialog.selectFile(file);  // The dialog asks before it replaces a file.
  }
}

QString askFolder(QWidget* parent, const QString& title) {
  QFileDialog dialog(parent, title, lastFolder());
  dialog.setFileMode(QFileDialog::Directory);
  dialog.setOption(QFileDialog::ShowDirsOnly);
  return choose(dialog);
}

void savePicture(const QImage& image, const QString& file, int dotsPerInch) {
  QImage sized = image;
  sized.setDotsPerMeterX(qRound(dotsPerInch / 0.0254));
  sized.setDotsPerMeterY(sized.dotsPerMeterX());
  QBuffer bytes;
  if (!sized.save(&bytes, "png"))
    throw std::runtime_error("There is not enough memory for a picture of this size.");
  replaceFile(toPath(file), {bytes.data().begin(), bytes.data().end()});
}

}  // namespace savflow
