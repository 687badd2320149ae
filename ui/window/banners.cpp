#include "ui/window/banners.hpp"

#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QToolButton>

#include "ui/common/widgets.hpp"

namespace savflow {
namespace {

/// Beyond this the oldest banner gives way, so that the views keep their room.
constexpr int mostBanners = 4;
constexpr int longestText = 700;

class Strip : public QWidget {
 public:
  explicit Strip(Tone tone) : tone_(tone) {}

 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    QColor tint = tone_ == Tone::Normal ? palette().highlight().color() : colour(tone_, palette());
    QPainter painter(this);
    painter.fillRect(0, 0, 4, height(), tint);
    tint.setAlpha(38);
    painter.fillRect(rect(), tint);
  }

 private:
  Tone tone_;
};

/// It may be in the middle of a click on its own button.
void takeDown(QWidget* strip) {
  strip->hide();
  strip->setParent(nullptr);
  strip->deleteLater();
}

}  // namespace

Banners::Banners(QWidget* parent) : QWidget(parent) {
  inColumn(this, {}, {}, 1);
}

void Banners::post(const QString& topic, const Banner& banner) {
  if (auto* same = findChild<QWidget*>(topic, Qt::FindDirectChildrenOnly)) takeDown(same);
  if (layout()->count() >= mostBanners) takeDown(layout()->itemAt(0)->widget());

  auto* strip = named(new Strip(banner.tone), topic);
  QLabel* text = plainLabel(
      Tone::Normal, banner.text.size() > longestText ? banner.text.left(longestText) + "…" : banner.text);
  text->setObjectName("bannerText");
  text->setTextInteractionFlags(Qt::TextSelectableByMouse);
  text->setMinimumWidth(200);
  QLayout* line = inRow(strip, {{text, 1}}, {14, 4, 4, 4});
  if (banner.mend) {
    auto* mend = named(new QPushButton(banner.mendLabel), "bannerMend");
    connect(mend, &QPushButton::clicked, this, [strip, action = banner.mend] {
      takeDown(strip);
      action();
    });
    line->addWidget(mend);
  }
  QToolButton* close = iconButton("close", "bannerClose", "Dismiss");
  connect(close, &QToolButton::clicked, this, [strip] { takeDown(strip); });
  line->addWidget(close);
  layout()->addWidget(strip);
}

void Banners::withdraw(const QString& topic) {
  for (QWidget* strip : findChildren<QWidget*>(Qt::FindDirectChildrenOnly))
    if (strip->objectName().startsWith(topic)) takeDown(strip);
}

bool Banners::attempt(const QString& topic, const QString& lead, const std::function<void()>& work) {
  withdraw(topic);
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    post(topic, {Tone::Error, lead + ' ' + error.what()});
    return false;
  }
}

}  // namespace savflow
