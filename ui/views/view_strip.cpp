#include "ui/views/view_strip.hpp"

#include <QComboBox>
#include <QLineEdit>
#include <QPainter>
#include <QSlider>
#include <QToolButton>
#include <algorithm>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/case/typed_units.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"
#include "ui/render/annotations.hpp"
#include "ui/views/new_shapes.hpp"

namespace savflow {
namespace {

constexpr int sliceSteps = 200;

/// The standard views, in the order of their list: oblique, along the axes, and facing the slice.
std::vector<Camera> fixedViews() {
  constexpr Point x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};
  std::vector<Camera> cameras{Camera::showing({{}, {1, 1, 1}})};
  for (const auto& [right, up] : {std::pair{x, y}, {-1 * x, y}, {x, -1 * z}, {x, z}, {z, y}, {-1 * z, y}})
    cameras.push_back({.right = right, .up = up});
  return cameras;
}

QComboBox* comboBox(const char* objectName, const QString& help, const QStringList& items) {
  auto* box = named(new QComboBox, objectName, help);
  box->setAccessibleName(help);
  box->addItems(items);
  return box;
}

}  // namespace

ViewStrip::ViewStrip(Stage& stage, QWidget* parent)
    : QWidget(parent),
      stage_(stage),
      sliceAxis_(
          comboBox("sliceAxis", "The axis that the slice stands across", {"Slice x", "Slice y", "Slice z"})),
      standardView_(
          comboBox("standardView", "Look from a standard direction",
                   {"Oblique", "Front", "Back", "Top", "Bottom", "Left", "Right", "Facing the slice"})),
      viewCount_(
          comboBox("viewCount", "How many fields are shown", {"1 view", "2 views", "3 views", "4 views"})),
      slicePosition_(named(new QSlider(Qt::Horizontal), "slicePosition",
                           "Move the slice. You can also drag its frame.")),
      typedPosition_(named(new QLineEdit, "sliceAt", "Where the slice stands")),
      snap_(
          iconButton("snap", "snap", "Snap to round numbers and to other bodies. Holding Ctrl reverses it.")),
      revolve_(iconButton("cylinder", "revolve", "Show the whole body of revolution")) {
  QToolButton* fit =
      iconButton("fit", "fit", "Fit the view: to the bodies and their wake, or to the whole domain (Home)");
  slicePosition_->setRange(0, sliceSteps);
  slicePosition_->setFixedWidth(70);
  typedPosition_->setFixedWidth(fontMetrics().horizontalAdvance("-0000.0 mm") + 8);
  connect(typedPosition_, &QLineEdit::editingFinished, this, &ViewStrip::takeTypedPosition);
  standardView_->setPlaceholderText("Turned");
  revolve_->setCheckable(true);
  connect(revolve_, &QToolButton::clicked, this, [this](bool on) {
    stage_.revolved = on;
    stage_.followMesh();
    Q_EMIT sceneChanged();
  });
  snap_->setCheckable(true);
  snap_->setChecked(stage.snapping);
  inRow(this,
        {{},
         {sliceAxis_},
         {slicePosition_},
         {typedPosition_},
         {standardView_},
         {revolve_},
         {viewCount_},
         {snap_},
         {fit}},
        {4, 2, 4, 2}, 4);
  setFixedHeight(layout()->sizeHint().height());

  connect(sliceAxis_, &QComboBox::currentIndexChanged, this,
          [this](int axis) { moveSlice(Slice::through(stage_.box, axis)); });
  connect(slicePosition_, &QSlider::valueChanged, this, [this](int step) {
    const int axis = stage_.slice.axis;
    moveSlice({axis, std::lerp(stage_.box.min[axis], stage_.box.max[axis], 1.0 * step / sliceSteps)});
  });
  connect(standardView_, &QComboBox::activated, this, &ViewStrip::chooseStandardView);
  connect(viewCount_, &QComboBox::currentIndexChanged, this,
          [this](int index) { Q_EMIT viewCountChosen(index + 1); });
  connect(snap_, &QToolButton::toggled, this, [this](bool on) { stage_.snapping = on; });
  connect(fit, &QToolButton::clicked, this, [this] {
    stage_.fitOrWiden();
    Q_EMIT sceneChanged();
  });
  complaintTimer_.setSingleShot(true);
  connect(&complaintTimer_, &QTimer::timeout, this, [this] { complain({}); });
}

void ViewStrip::moveSlice(const Slice& slice) {
  stage_.slice = slice;
  if (stage_.facesSlice && !stage_.cameraMoved) stage_.fit();
  Q_EMIT sceneChanged();
}

void ViewStrip::takeTypedPosition() {
  if (!typedPosition_->isModified()) return;
  typedPosition_->setModified(false);
  const int axis = stage_.slice.axis;
  const double low = stage_.box.min[axis], high = stage_.box.max[axis], slack = 1e-6 * (high - low);
  try {
    const std::string text = withDecimalPoint(typedPosition_->text());
    const double position =
        valueIn("m", text) * (hasUnit(text) ? 1 : unitFitting(stage_.box.longestSide()).metres);
    if (position < low - slack || position > high + slack)
      return complain("The slice must lie between " + lengthText(low) + " and " + lengthText(high) + '.');
    moveSlice({axis, position});
  } catch (const InputError& error) {
    complain(error.what());
  }
}

void ViewStrip::chooseStandardView(int index) {
  const std::vector<Camera> cameras = fixedViews();
  stage_.facesSlice = index == std::ssize(cameras);
  if (!stage_.facesSlice) stage_.camera = cameras.at(index);
  stage_.fit();
  Q_EMIT sceneChanged();
}

void ViewStrip::follow(int viewCount) {
  const QSignalBlocker quietAxis(sliceAxis_), quietPosition(slicePosition_), quietCount(viewCount_);
  const int axis = stage_.slice.axis;
  sliceAxis_->setVisible(stage_.showsSlice());
  slicePosition_->setVisible(stage_.showsSlice());
  typedPosition_->setVisible(stage_.showsSlice());
  const ShownUnit unit = unitFitting(stage_.box.longestSide());
  const double shown =
      roundedTo(stage_.slice.position, roundStep(1e-5 * stage_.box.diagonal())) / unit.metres;
  if (!typedPosition_->isModified()) typedPosition_->setText(toQt(roundedText(shown)) + ' ' + unit.name);
  const std::vector<Camera> cameras = fixedViews();
  const auto standard = std::ranges::find_if(cameras, [this](const Camera& camera) {
    return norm(camera.right - stage_.camera.right) + norm(camera.up - stage_.camera.up) < 1e-6;
  });
  standardView_->setCurrentIndex(stage_.facesSlice           ? standardView_->count() - 1
                                 : standard == cameras.end() ? -1
                                                             : static_cast<int>(standard - cameras.begin()));
  standardView_->setVisible(stage_.dimension() == 3);
  revolve_->setVisible(stage_.isAxisymmetric());
  revolve_->setChecked(stage_.revolved);
  viewCount_->setVisible(stage_.snapshot != nullptr);
  viewCount_->setCurrentIndex(viewCount - 1);
  sliceAxis_->setCurrentIndex(axis);
  if (stage_.dimension() == 3)
    slicePosition_->setValue(qRound(sliceSteps * (stage_.slice.position - stage_.box.min[axis]) /
                                    (stage_.box.max[axis] - stage_.box.min[axis])));
  update();
}

void ViewStrip::setMessage(const QString& text) {
  if (std::exchange(message_, text) != text) update();
}

void ViewStrip::complain(const QString& text) {
  complaint_ = text;
  setAccessibleDescription(text);
  if (!text.isEmpty()) complaintTimer_.start(5000);
  update();
}

void ViewStrip::paintEvent(QPaintEvent* /*event*/) {
  const Theme theme(palette());
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  QRect room = layout()->itemAt(0)->geometry().adjusted(6, 0, -8, 0);
  room.setTop(0);
  room.setBottom(height());
  const auto write = [&](const QString& text, const QColor& colour, Qt::Alignment side) {
    painter.setPen(colour);
    painter.drawText(room, side | Qt::AlignVCenter,
                     fontMetrics().elidedText(text, Qt::ElideRight, room.width()));
  };
  if (!complaint_.isEmpty()) return write(complaint_, theme.accent, Qt::AlignLeft);
  if (!message_.isEmpty()) {
    write(message_, theme.faintInk, Qt::AlignRight);
    room.setRight(room.right() - fontMetrics().horizontalAdvance(message_) - 16);
  }
  if (stage_.tool != Tool::Select)
    write(toolHint(stage_), theme.ink, Qt::AlignLeft);
  else if (stage_.shownMesh())
    paintLegend(painter, room, *stage_.setup, *stage_.shownMesh(), theme);
}

}  // namespace savflow
