#include "ui/common/widgets.hpp"

#include <QApplication>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFile>
#include <QIconEngine>
#include <QLabel>
#include <QMenu>
#include <QPainter>
#include <QPixmapCache>
#include <QSvgRenderer>
#include <QToolButton>
#include <algorithm>

namespace savflow {
namespace {

/// Renders on demand, so that an icon is sharp at any scale and follows a change of the palette.
class TintedIcon : public QIconEngine {
 public:
  explicit TintedIcon(QString name) : name_(std::move(name)) {}

  QIconEngine* clone() const override { return new TintedIcon(name_); }

  void paint(QPainter* painter, const QRect& area, QIcon::Mode mode, QIcon::State state) override {
    painter->drawPixmap(area, pixmap(area.size() * painter->device()->devicePixelRatioF(), mode, state));
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    const QString ink = QApplication::palette().color(QPalette::Active, QPalette::WindowText).name();
    const QString checked = ":/icons/" + name_ + "-on.svg";
    const QString path = state == QIcon::On && QFile::exists(checked) ? checked : ":/icons/" + name_ + ".svg";
    const QString key = QString("%1 %2 %3 %4").arg(path, ink).arg(size.width()).arg(mode);
    QPixmap result;
    if (QPixmapCache::find(key, &result)) return result;
    result = QPixmap(size);
    result.fill(Qt::transparent);
    QFile file(path);
    if (!file.open(QIODevice::ReadOnly)) return result;
    QPainter painter(&result);
    painter.setOpacity(mode == QIcon::Disabled ? 0.3 : 1);
    QSvgRenderer(file.readAll().replace("currentColor", ink.toLatin1())).render(&painter);
    painter.end();
    QPixmapCache::insert(key, result);
    return result;
  }

 private:
  QString name_;
};

class TonedLabel : public QLabel {
 public:
  explicit TonedLabel(Tone tone) : tone_(tone) { tint(); }

 protected:
  void changeEvent(QEvent* event) override {
    if (event->type() == QEvent::PaletteChange) tint();
    QLabel::changeEvent(event);
  }

 private:
  void tint() {
    const QColor ink = colour(tone_, QApplication::palette());
    if (tone_ == Tone::Normal || palette().color(QPalette::Active, QPalette::WindowText) == ink) return;
    QPalette own;
    own.setColor(QPalette::Active, QPalette::WindowText, ink);
    own.setColor(QPalette::Inactive, QPalette::WindowText, ink);
    setPalette(own);
  }

  Tone tone_;
};

}  // namespace

QBoxLayout* inRow(QWidget* owner, const std::vector<BoxPart>& parts, QMargins margins, int spacing) {
  auto* box = new QBoxLayout(QBoxLayout::LeftToRight, owner);
  box->setContentsMargins(margins);
  box->setSpacing(spacing);
  for (const auto& [part, stretch] : parts)
    if (!part)
      box->addStretch(stretch);
    else if (part->isWidgetType())
      box->addWidget(static_cast<QWidget*>(part), stretch);
    else
      box->addLayout(static_cast<QLayout*>(part), stretch);
  return box;
}

QBoxLayout* inColumn(QWidget* owner, const std::vector<BoxPart>& parts, QMargins margins, int spacing) {
  QBoxLayout* box = inRow(owner, parts, margins, spacing);
  box->setDirection(QBoxLayout::TopToBottom);
  return box;
}

QDialogButtonBox* dialogButtons(QDialog& dialog) {
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  return buttons;
}

QIcon icon(const QString& name) {
  return QIcon(new TintedIcon(name));
}

QLabel* plainLabel(Tone tone, const QString& text) {
  auto* label = new TonedLabel(tone);
  label->setTextFormat(Qt::PlainText);
  label->setWordWrap(true);
  label->setText(text);
  return label;
}

QToolButton* iconButton(const QString& iconName, const QString& name, const QString& tip) {
  auto* button = named(new QToolButton, name, tip);
  button->setIcon(icon(iconName));
  button->setAccessibleName(tip);
  button->setAutoRaise(true);
  return button;
}

QToolButton* menuButton(const QString& iconName, const QString& name, const QString& tip) {
  QToolButton* button = iconButton(iconName, name, tip);
  button->setMenu(new QMenu(button));
  button->setPopupMode(QToolButton::InstantPopup);
  return button;
}

QLayout* headingRow(const QString& title, const QList<QWidget*>& buttons) {
  QLabel* label = plainLabel(Tone::Normal, title);
  QFont bold;
  bold.setBold(true);
  label->setFont(bold);
  QLayout* row = inRow(nullptr, {{label, 1}}, {8, 3, 4, 1}, 0);
  for (QWidget* button : buttons) row->addWidget(button);
  return row;
}

void paintTag(QPainter& painter, QPointF at, const QString& text, const QRectF& within, const Theme& theme) {
  const int flags = Qt::AlignCenter | Qt::TextWordWrap;
  QRectF plate = painter.boundingRect(within.adjusted(8, 0, -8, 0), flags, text).adjusted(-6, -2, 6, 2);
  plate.moveCenter(at);
  plate.moveLeft(std::max(within.left() + 1, std::min(plate.left(), within.right() - plate.width() - 1)));
  plate.moveTop(std::max(within.top() + 1, std::min(plate.top(), within.bottom() - plate.height() - 1)));
  painter.setPen(QPen(withAlpha(theme.faintInk, 110), 0));
  painter.setBrush(withAlpha(theme.background, 232));
  painter.drawRoundedRect(plate, 4, 4);
  painter.setPen(theme.ink);
  painter.drawText(plate.adjusted(5, 0, -5, 0), flags, text);
}

}  // namespace savflow
