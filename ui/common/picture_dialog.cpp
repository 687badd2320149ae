#include "ui/common/picture_dialog.hpp"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QSettings>
#include <QSpinBox>

#include "ui/common/widgets.hpp"

namespace savflow {
namespace {

QSpinBox* spinBox(const char* name, int least, int most, const QString& suffix, int value) {
  auto* box = named(new QSpinBox, name);
  box->setRange(least, most);
  box->setSuffix(suffix);
  box->setValue(value);
  return box;
}

}  // namespace

std::optional<PictureChoice> askPicture(QWidget* parent, const QStringList& subjects, bool video,
                                        const QString& note) {
  QDialog dialog(parent);
  dialog.setWindowTitle(video ? "Video" : "Figure");
  const QString setting = video ? "videoSize" : "pictureSize";
  const QSize last =
      QSettings().value(setting, video ? QSize(1280, 720) : figurePresets[0].size.pixels).toSize();

  auto* subject = named(new QComboBox, "pictureSubject");
  subject->addItems(subjects);
  auto* use = named(new QComboBox, "pictureUse", "Sets the size of the figure, and of the text in it");
  for (const FigurePreset& preset : figurePresets) use->addItem(preset.label);
  use->addItem("A screen, with small text");
  use->setCurrentIndex(video ? use->count() - 1
                             : std::clamp(QSettings().value("pictureUse").toInt(), 0, use->count() - 1));
  QSpinBox* width = spinBox("pictureWidth", 160, 8192, " px", last.width());
  QSpinBox* height = spinBox("pictureHeight", 160, 8192, " px", last.height());
  QSpinBox* length = spinBox("videoLength", 1, 600, " s", 8);
  QObject::connect(use, &QComboBox::activated, &dialog, [=](int index) {
    const QSize size = figurePresets.at(index % figurePresets.size()).size.pixels;
    width->setValue(size.width());
    height->setValue(size.height());
  });

  auto* buttons = dialogButtons(dialog);
  QPushButton* save = named(buttons->addButton("&Save…", QDialogButtonBox::AcceptRole), "pictureSave");
  bool toClipboard = false;
  if (!video) {
    QPushButton* copy = named(buttons->addButton("C&opy", QDialogButtonBox::AcceptRole), "pictureCopy");
    QObject::connect(copy, &QPushButton::clicked, &dialog, [&toClipboard] { toClipboard = true; });
  }

  auto* form = new QFormLayout(&dialog);
  form->addRow("Of", subject);
  form->addRow("For", use);
  form->addRow("Width", width);
  form->addRow("Height", height);
  form->addRow("Lasting at most", length);
  form->setRowVisible(subject, subjects.size() > 1);
  form->setRowVisible(use, !video);
  form->setRowVisible(length, video);
  if (!note.isEmpty()) form->addRow(plainLabel(Tone::Quiet, note));
  form->addRow(buttons);
  save->setDefault(true);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;

  FigureSize size{{width->value(), height->value()}};
  QSettings().setValue(setting, size.pixels);
  if (!video) QSettings().setValue("pictureUse", use->currentIndex());
  if (use->currentIndex() < std::ssize(figurePresets)) {
    // More pixels make the same figure sharper.
    const FigureSize& preset = figurePresets.at(use->currentIndex()).size;
    const double factor = 1.0 * size.pixels.width() / preset.pixels.width();
    size = {size.pixels, factor * preset.textPixels, qRound(factor * preset.dotsPerInch), preset.onWhite};
  }
  return PictureChoice{subject->currentIndex(), size, toClipboard, length->value()};
}

}  // namespace savflow
