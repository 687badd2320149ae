#include "ui/window/dialogs.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QSettings>
#include <QSpinBox>
#include <QTextBrowser>

namespace savflow {
namespace {

QSpinBox* pixelBox(const char* name, int value) {
  auto* box = new QSpinBox;
  box->setObjectName(name);
  box->setRange(160, 8192);
  box->setSingleStep(80);
  box->setSuffix(" px");
  box->setValue(value);
  return box;
}

}  // namespace

std::optional<PictureChoice> askPicture(QWidget* parent, const QStringList& subjects, bool video) {
  QDialog dialog(parent);
  dialog.setWindowTitle(video ? "Video" : "Screenshot");
  const QString setting = video ? "videoSize" : "pictureSize";
  const QSize last = QSettings().value(setting, video ? QSize(1280, 720) : QSize(1920, 1080)).toSize();
  auto* subject = new QComboBox;
  subject->setObjectName("pictureSubject");
  subject->addItems(subjects);
  QSpinBox* width = pixelBox("pictureWidth", last.width());
  QSpinBox* height = pixelBox("pictureHeight", last.height());
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  QPushButton* save = buttons->addButton("&Save…", QDialogButtonBox::AcceptRole);
  save->setObjectName("pictureSave");
  bool toClipboard = false;
  if (!video) {
    QPushButton* copy = buttons->addButton("C&opy", QDialogButtonBox::AcceptRole);
    copy->setObjectName("pictureCopy");
    QObject::connect(copy, &QPushButton::clicked, &dialog, [&toClipboard] { toClipboard = true; });
  }
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  auto* form = new QFormLayout(&dialog);
  form->addRow("Of", subject);
  form->addRow("Width", width);
  form->addRow("Height", height);
  auto* length = new QSpinBox;
  length->setRange(1, 600);
  length->setSuffix(" s");
  length->setValue(8);
  form->addRow("Lasting at most", length);
  form->setRowVisible(length, video);
  form->addRow(buttons);
  save->setDefault(true);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  const QSize size(width->value(), height->value());
  QSettings().setValue(setting, size);
  return PictureChoice{subject->currentIndex(), size, toClipboard, length->value()};
}

void showHelp(QWidget* parent, const QString& page, const QString& title) {
  auto* dialog = new QDialog(parent);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle(title);
  auto* text = new QTextBrowser;
  text->document()->setDocumentMargin(16);
  text->setSource(QUrl("qrc:/help/" + page + ".html"));
  auto* column = new QVBoxLayout(dialog);
  column->setContentsMargins({});
  column->addWidget(text);
  dialog->resize(760, 640);
  dialog->show();
}

}  // namespace savflow
