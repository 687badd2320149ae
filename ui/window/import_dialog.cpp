#include "ui/window/import_dialog.hpp"

#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QVBoxLayout>
#include <numeric>

#include "solver/base/text.hpp"
#include "solver/case/queries.hpp"
#include "solver/import/inspect.hpp"
#include "solver/import/starting_case.hpp"
#include "solver/shapes/airfoil_section.hpp"
#include "solver/shapes/outline.hpp"
#include "ui/common/background.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"
#include "ui/editing/case_changes.hpp"
#include "ui/window/region_picker.hpp"

namespace savflow {
namespace {

enum Role { AsFluid, BodyInTunnel, BodyHere };

QString report(const Description& found, double scale) {
  const Point size = found.bounds.max - found.bounds.min;
  const ShownUnit unit = unitFitting(found.bounds.longestSide() * scale);
  std::vector<std::string> extents, names;
  for (int axis = 0; axis < found.dimension; ++axis)
    extents.push_back(roundedText(size[axis] * scale / unit.metres));
  QString text = (found.drawing && found.regions.size() > 1
                      ? "Click a region; with Ctrl, several. Double-click a whole part.\n"
                      : "") +
                 toQt(found.format) + QString(", %1D").arg(found.dimension);
  if (found.cells > 0) text += ", " + QLocale(QLocale::English).toString(found.cells) + " cells";
  if (!found.unit.empty()) text += ", declared in " + toQt(found.unit);
  text += "\nSize: " + toQt(joined(extents, " × ")) +
          (found.kind == FileKind::Airfoil ? " chords" : ' ' + unit.name);
  constexpr std::size_t mostNames = 12;
  for (const NamedMeasure& boundary : found.boundaries)
    if (names.size() <= mostNames)
      names.push_back(names.size() < mostNames ? (boundary.label.empty() ? boundary.name : boundary.label)
                                               : "…");
  if (!names.empty()) text += "\nBoundaries: " + toQt(joined(names, ", "));
  return text;
}

class ImportDialog : public QDialog {
 public:
  ImportDialog(QWidget* parent, const QString& file, ImportAs role, const Case& present, Consent consent)
      : QDialog(parent), file_(toPath(file)), suggested_(role), present_(present), consent_(consent) {
    setWindowTitle("Import " + QFileInfo(file).fileName());
    for (const LengthUnit& unit : std::span(lengthUnits).first(commonLengthUnits))
      unit_->addItem(toQt(std::string(unit.name)), unit.metres);
    auto* buttons = dialogButtons(*this);
    accept_ = named(buttons->addButton("&Import", QDialogButtonBox::AcceptRole), "importAccept");
    buttons->button(QDialogButtonBox::Cancel)->setAutoDefault(false);  // An early Enter must not cancel.
    form_->setSizeConstraint(QLayout::SetFixedSize);
    report_->setFixedWidth(40 * fontMetrics().horizontalAdvance('M'));
    warnings_->setFixedWidth(report_->maximumWidth());
    form_->addRow(picker_);
    form_->addRow(report_);
    form_->addRow(warnings_);
    form_->addRow("Its numbers are in", unit_);
    form_->addRow("The fluid is", region_);
    form_->addRow("Use it as", role_);
    form_->addRow(flatten_);
    form_->addRow(walls_);
    form_->addRow(buttons);
    connect(unit_, &QComboBox::activated, this, [this] { display(); });
    connect(region_, &QComboBox::activated, this, [this] { found_->drawing ? suggestRegions() : read(); });
    connect(flatten_, &QCheckBox::clicked, this, [this] { read(); });
    connect(role_, &QComboBox::activated, this, [this] { suggestRegions(); });
    picker_->changed = [this] {
      region_->setCurrentIndex(-1);
      describePicked();
    };
    read();
  }

  /// Throws InputError.
  Import chosen() const {
    const int role = role_->currentData().toInt();
    if (role != BodyHere) {
      ImportChoices choices{scale(), region(), flatten_->isChecked(), role == BodyInTunnel,
                            std::vector<std::string>()};
      for (const auto& [group, box] : wallBoxes_)
        if (box->isChecked()) choices.thinWalls->push_back(group);
      Case setup = startingCase(file_, *found_, choices);
      if (found_->drawing && role == AsFluid && !region().empty()) {
        setup.geometry.domain->regions.clear();
        setup.geometry.domain->layer = region();
      }
      return {std::nullopt, setup, consent_.runGeoScripts};
    }
    const bool airfoil = found_->kind == FileKind::Airfoil;
    Shape body =
        shapeFor(airfoil ? ShapeKind::Airfoil : ShapeKind::Sphere, bounds(*present_.geometry.domain));
    body.name = file_.stem();
    if (airfoil) {
      body.points = readAirfoil(file_);  // The case then stands alone.
      return {body};
    }
    Shape placed = shapeOfFile(file_, *found_, scale());
    placed.name = body.name;
    placed.center = body.center - scale() * found_->bounds.middle();
    if (found_->dimension == 2) placed.center[2] = 0;
    return {placed};
  }

 private:
  double scale() const { return unit_->currentData().toDouble(); }
  std::string region() const { return region_->currentData().toString().toStdString(); }

  void read() {
    ready_ = false;
    message_ = "Reading…";
    display();
    const MeshSettings settings{.region = region(), .flatten = flatten_->isChecked()};
    job_.start([this, file = file_, settings, consent = consent_](const std::stop_token& stop) {
      const auto show = [this, stop](const std::optional<Description>& found, const QString& error) {
        if (stop.stop_requested()) return;
        const bool first = found && !found_;
        if (found) found_ = found;
        ready_ = found.has_value();
        message_ = error;
        if (first) offer(*found);
        display();
        if (first) recentre();
      };
      reporting(
          this, [&] { return std::optional(describeFile(file, settings, {stop}, consent)); }, show)();
    });
  }

  void offer(const Description& found) {
    if (found.unitMetres > 0) {
      const QString name = found.unit.empty() ? "units of " + lengthText(found.unitMetres) : toQt(found.unit);
      if (unit_->findText(name) < 0) unit_->addItem(name, found.unitMetres);
      unit_->setCurrentText(name);
    }
    for (const std::string& group :
         std::span(found.innerGroups).first(std::min<std::size_t>(found.innerGroups.size(), 8))) {
      auto* box = new QCheckBox("“" + toQt(group).replace('&', "&&") + "” is a wall of no thickness");
      box->setChecked(isCalledLikeWall(group));
      walls_->addWidget(box);
      wallBoxes_.emplace_back(group, box);
    }
    found.drawing ? offerLayers(*found.drawing) : offerRegions(found);
    flatten_->setEnabled(found.oneCellThick);
    flatten_->setChecked(found.oneCellThick);
    if (found.oneCellThick) return read();
    if (found.kind != FileKind::Solid && found.kind != FileKind::Airfoil && !found.drawing) return;
    if (found.kind != FileKind::Airfoil) role_->addItem("the fluid", AsFluid);
    role_->addItem("a body in a new wind tunnel", BodyInTunnel);
    if (present_.geometry.domain && dimension(*present_.geometry.domain) == found.dimension)
      role_->addItem("a body in the present case", BodyHere);
    if (found.drawing && found.drawing->scattered) role_->setCurrentIndex(role_->findData(BodyInTunnel));
    if (suggested_ == ImportAs::Body) role_->setCurrentIndex(role_->count() - 1);
    if (found.drawing) picker_->setDrawing(*found.drawing);
    suggestRegions();
  }

  /// It has grown downwards, perhaps off the screen.
  void recentre() {
    layout()->activate();
    if (parentWidget() != nullptr) move(parentWidget()->window()->geometry().center() - rect().center());
  }

  void offerRegions(const Description& found) {
    if (found.region.empty()) region_->addItem("the whole mesh", "");
    for (const NamedMeasure& each : found.regions) region_->addItem(toQt(each.name), toQt(each.name));
    region_->setCurrentIndex(std::max(0, region_->findData(toQt(found.region))));
  }

  void offerLayers(const FlatDrawing& drawing) {
    qobject_cast<QLabel*>(form_->labelForField(region_))->setText("Take");
    region_->setPlaceholderText("what is picked above");
    region_->addItem("what the drawing suggests", "");
    for (const DrawnLayer& layer : drawing.layers)
      if (!layer.name.empty() && drawing.layers.size() > 1)
        region_->addItem("the layer “" + toQt(layer.name) + "”", toQt(layer.name));
  }

  /// A body is all of a drawing, or of a layer.
  void suggestRegions() {
    if (!found_->drawing) return;
    const FlatDrawing& drawing = *found_->drawing;
    if (region_->currentIndex() < 0) region_->setCurrentIndex(0);
    std::vector<int> all(found_->regions.size());
    std::iota(all.begin(), all.end(), 1);
    const bool fluid = role_->currentData().toInt() == AsFluid;
    const DrawnLayer* layer = region().empty() ? nullptr : &layerNamed(drawing, region());
    picker_->choose(layer != nullptr ? (fluid ? layer->parts[0] : layer->enclosed)
                    : fluid          ? drawing.fluid
                                     : all);
    describePicked(fluid ? choiceNotice(drawing, region()) : "");
  }

  void describePicked(const std::string& notice = {}) {
    const std::string format = found_->format;
    found_ = describe(found_->drawing, picker_->chosen());
    found_->format = format;
    if (!notice.empty()) found_->warnings.push_back(notice);
    display();
  }

  void display() {
    report_->setText(ready_ ? report(*found_, scale()) : message_);
    warnings_->setText(ready_ ? toQt(joined(found_->warnings, "\n")) : QString());
    form_->setRowVisible(warnings_, !warnings_->text().isEmpty());
    form_->setRowVisible(unit_, found_ && found_->kind != FileKind::Airfoil);
    form_->setRowVisible(region_, found_ && found_->regions.size() > 1);
    form_->setRowVisible(picker_, found_ && found_->drawing);
    form_->setRowVisible(role_, role_->count() > 0);
    form_->setRowVisible(flatten_, found_ && flatten_->isEnabled());
    accept_->setEnabled(ready_);
    accept_->setDefault(true);
  }

  std::filesystem::path file_;
  ImportAs suggested_;
  Case present_;
  Consent consent_;
  QFormLayout* form_ = new QFormLayout(this);
  QLabel *report_ = named(plainLabel(), "importReport"),
         *warnings_ = named(plainLabel(Tone::Warning), "importWarnings");
  QComboBox *unit_ = named(new QComboBox, "importUnit"), *region_ = named(new QComboBox, "importRegion"),
            *role_ = named(new QComboBox, "importRole");
  QCheckBox* flatten_ = named(new QCheckBox("It is one cell thick: take it as 2D"), "importFlatten");
  QPushButton* accept_ = nullptr;
  RegionPicker* picker_ = new RegionPicker;
  QVBoxLayout* walls_ = new QVBoxLayout;
  std::vector<std::pair<std::string, QCheckBox*>> wallBoxes_;
  std::optional<Description> found_;  ///< By the last reading that went through.
  bool ready_ = false;                ///< That reading was the latest.
  QString message_;
  LatestJob job_;
};

}  // namespace

std::optional<Import> askImport(QWidget* parent, const QString& file, ImportAs role, const Case& present) {
  const bool script = isSmallFileOf(FileKind::GeoScript, toPath(file));
  if (script && !askToRunScript(parent, file)) return std::nullopt;
  ImportDialog dialog(parent, file, role, present, {script});
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return dialog.chosen();
}

bool isSmallFileOf(FileKind kind, const std::filesystem::path& file) {
  if (QFileInfo(toQt(file.string())).size() > 16 << 20) return false;
  try {
    return fileKind(file) == kind;
  } catch (const InputError&) {
    return false;  // Reading it reports the fault.
  }
}

bool askToRunScript(QWidget* parent, const QString& file) {
  QMessageBox box(
      QMessageBox::Warning, "Run a Gmsh script?",
      file +
          " is a Gmsh script. A script can run any command on this computer, so run it only if you "
          "trust whoever wrote it.",
      QMessageBox::Cancel, parent);
  box.setTextFormat(Qt::PlainText);
  const QPushButton* run = box.addButton("&Run the script", QMessageBox::AcceptRole);
  box.setDefaultButton(QMessageBox::Cancel);
  box.exec();
  return box.clickedButton() == run;
}

}  // namespace savflow
