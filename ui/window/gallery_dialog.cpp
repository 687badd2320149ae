#include "ui/window/gallery_dialog.hpp"

#include <QDialog>
#include <QDialogButtonBox>
#include <QListWidget>
#include <QPainter>
#include <QPushButton>
#include <QScreen>
#include <QStyledItemDelegate>

#include "solver/case/gallery.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {
namespace {

constexpr QSize thumbnail(288, 108);
constexpr int padding = 10;
constexpr int descriptionLines = 4;

/// A thumbnail, a title and what to watch for.
class Card : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  QSize sizeHint(const QStyleOptionViewItem& style, const QModelIndex& /*index*/) const override {
    return thumbnail +
           QSize(2 * padding, 2 * padding + (1 + descriptionLines) * style.fontMetrics.height() + 8);
  }

  void paint(QPainter* painter, const QStyleOptionViewItem& style, const QModelIndex& index) const override {
    painter->save();
    painter->setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    if (style.state & (QStyle::State_Selected | QStyle::State_MouseOver)) {
      QColor tint = style.palette.highlight().color();
      painter->setPen(style.state & QStyle::State_Selected ? QPen(tint, 1.5) : QPen(Qt::NoPen));
      tint.setAlpha(30);
      painter->setBrush(tint);
      painter->drawRoundedRect(style.rect.adjusted(2, 2, -2, -2), 6, 6);
    }
    QRect area = style.rect.adjusted(padding, padding, -padding, -padding);
    painter->drawPixmap(QRect(area.topLeft(), thumbnail), index.data(Qt::DecorationRole).value<QPixmap>());
    area.setTop(area.top() + thumbnail.height() + 6);
    QFont font = style.font;
    font.setBold(true);
    painter->setFont(font);
    painter->setPen(style.palette.text().color());
    painter->drawText(area,
                      QFontMetrics(font).elidedText(index.data().toString(), Qt::ElideRight, area.width()));
    area.setTop(area.top() + style.fontMetrics.height() + 2);
    font = style.font;
    font.setPointSizeF(font.pointSizeF() * 0.92);
    painter->setFont(font);
    painter->setPen(colour(Tone::Quiet, style.palette));
    painter->drawText(area, Qt::TextWordWrap, index.data(Qt::AccessibleDescriptionRole).toString());
    painter->restore();
  }
};

}  // namespace

std::optional<Case> askExample(QWidget* parent) {
  QDialog dialog(parent);
  dialog.setWindowTitle("Examples");
  auto* list = named(new QListWidget, "galleryList");
  list->setItemDelegate(new Card(list));
  list->setViewMode(QListView::IconMode);
  list->setMovement(QListView::Static);
  list->setResizeMode(QListView::Adjust);
  list->setVerticalScrollMode(QAbstractItemView::ScrollPerPixel);
  list->viewport()->setAttribute(Qt::WA_Hover);
  std::vector<Case> examples;
  for (const GalleryEntry& entry : gallery()) {
    examples.push_back(galleryCase(entry.name));
    const QString description = toQt(examples.back().description).simplified();
    auto* item = new QListWidgetItem(toQt(examples.back().title), list);
    item->setData(Qt::DecorationRole, QPixmap(":/gallery/" + toQt(std::string(entry.name)) + ".png"));
    item->setData(Qt::AccessibleDescriptionRole, description);
    item->setToolTip(asMarkup(item->text() + '\n' + description));
  }
  list->setCurrentRow(0);
  auto* buttons = dialogButtons(dialog);
  buttons->addButton(QDialogButtonBox::Open);
  QObject::connect(list, &QListWidget::itemDoubleClicked, &dialog, &QDialog::accept);
  inColumn(&dialog, {{list}, {buttons}})->unsetContentsMargins();
  dialog.resize(QSize(4 * (thumbnail.width() + 2 * padding) + 48, 760)
                    .boundedTo(parent->screen()->availableSize() * 0.95));
  if (dialog.exec() != QDialog::Accepted || list->currentRow() < 0) return std::nullopt;
  return examples[list->currentRow()];
}

}  // namespace savflow
