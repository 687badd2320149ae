#include "ui/panels/section.hpp"

#include <QLabel>
#include <QToolButton>

#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {

PanelSection::PanelSection(const QString& name, const QString& title, QWidget* body, bool expanded)
    : heading_(iconButton("collapsed", "section." + name, {})), summary_(plainLabel(Tone::Quiet)) {
  setObjectName(name);
  heading_->setText(title);
  heading_->setAccessibleName(title);
  heading_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  heading_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  QFont weighted = heading_->font();
  weighted.setBold(true);
  heading_->setFont(weighted);
  summary_->setObjectName(name + ".summary");
  summary_->setWordWrap(false);
  weighted.setBold(false);
  summary_->setFont(weighted);
  summary_->setForegroundRole(QPalette::WindowText);
  summary_->setAttribute(Qt::WA_TransparentForMouseEvents);
  inRow(heading_, {}, {0, 0, 8, 0})->addWidget(summary_, 0, Qt::AlignRight);

  auto* rule = new QFrame;
  rule->setFixedHeight(1);
  rule->setStyleSheet("background: rgba(128, 128, 128, 70)");
  inColumn(this, {{heading_}, {body_ = body}, {rule}}, {}, 1);
  body->setContentsMargins(8, 2, 4, 6);
  connect(heading_, &QToolButton::clicked, this, [this] { setExpanded(!this->expanded()); });
  setExpanded(expanded);
}

bool PanelSection::expanded() const {
  return !body_->isHidden();
}

void PanelSection::setExpanded(bool expanded) {
  body_->setVisible(expanded);
  heading_->setIcon(icon(expanded ? "expanded" : "collapsed"));
}

void PanelSection::setSummary(const QString& text) {
  summary_->setText(
      fontMetrics().elidedText(text, Qt::ElideRight, 14 * fontMetrics().horizontalAdvance('M')));
}

}  // namespace savflow
