#include "ui/study/sweep_dialog.hpp"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/case/options.hpp"
#include "solver/case/typed_units.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {
namespace {

/// In the unit of the number's field.
double typedValue(const QLineEdit& field, const QString& unit) {
  const std::string text = withDecimalPoint(field.text());
  if (text.empty()) throw InputError("Give both ends of the range.");
  if (!hasUnit(text)) return valueIn({}, text);
  const std::string one = "1 " + unit.toStdString();
  const std::string_view si = siUnitOf(one);
  return valueIn(si, text) / valueIn(si, one);
}

std::vector<std::string> spread(double from, double to, int count, bool byFactors, bool whole) {
  if (from == to) throw InputError("The two ends of the range must differ.");
  if (byFactors && !(from * to > 0))
    throw InputError("Equal factors need two ends of one sign, and neither zero.");
  std::vector<std::string> values;
  for (int i = 0; i < count; ++i) {
    const double share = i / (count - 1.0),
                 value = byFactors ? from * std::pow(to / from, share) : std::lerp(from, to, share);
    // Three digits of the distance to the next value.
    const double step = std::abs(byFactors ? value * std::log(to / from) : to - from) / (count - 1);
    const double rounded =
        i == 0 || i == count - 1 ? value : roundedTo(value, std::pow(10.0, std::floor(std::log10(step)) - 2));
    const std::string text = roundedText(whole ? std::round(value) : rounded, 12);
    if (values.empty() || values.back() != text) values.push_back(text);
  }
  return values;
}

}  // namespace

std::optional<Study> askSweep(QWidget* parent, const Case& setup, const Sweepable& number) {
  QDialog dialog(parent);
  dialog.setWindowTitle("Sweep " + number.words.label);
  const bool angle = number.words.unit == "°";
  auto* from = named(new QLineEdit(toQt(roundedText(angle ? 0 : number.value / 2))), "sweepFrom");
  auto* to = named(new QLineEdit(toQt(roundedText(number.value != 0 ? 2 * number.value
                                                  : angle           ? 10
                                                                    : 1))),
                   "sweepTo");
  auto* count = named(new QSpinBox, "sweepCount");
  auto* spacing = new QComboBox;
  QLabel* listed = named(plainLabel(Tone::Quiet), "sweepValues");
  count->setRange(2, 200);
  count->setValue(4);
  spacing->addItems({"Equal steps", "Equal factors"});
  listed->setFixedWidth(30 * dialog.fontMetrics().horizontalAdvance('M'));
  listed->setMinimumHeight(3 * dialog.fontMetrics().height());
  listed->setAlignment(Qt::AlignTop);
  auto* buttons = dialogButtons(dialog);
  QPushButton* run = named(buttons->addButton("&Run the sweep", QDialogButtonBox::AcceptRole), "sweepRun");

  auto* form = new QFormLayout(&dialog);
  const QString unit = number.words.unit.isEmpty() ? QString() : ", " + number.words.unit;
  form->addRow("From" + unit, from);
  form->addRow("To" + unit, to);
  form->addRow("Runs", count);
  form->addRow("In", spacing);
  form->addRow(listed);
  form->addRow(buttons);
  run->setDefault(true);

  // A key of the case file lets the study tell a finer mesh or step from another flow.
  const bool isOption = std::ranges::count(options(), number.key, &Option::key) > 0;
  Study study{.title = setup.title,
              .setup = setup,
              .key = isOption ? number.key : number.words.withUnit().toStdString()};
  const auto plan = [&] {
    try {
      study.values = spread(typedValue(*from, number.words.unit), typedValue(*to, number.words.unit),
                            count->value(), spacing->currentIndex() == 1, number.whole);
      study.cases.clear();
      for (const std::string& value : study.values) study.cases.push_back(number.with(value));
      listed->setText(toQt(joined(study.values, ", ")).left(300));
      run->setEnabled(true);
    } catch (const InputError& error) {
      listed->setText(inWindowWords(error.what()));
      run->setEnabled(false);
    }
  };
  plan();
  for (QLineEdit* end : {from, to}) QObject::connect(end, &QLineEdit::textEdited, &dialog, plan);
  QObject::connect(count, &QSpinBox::valueChanged, &dialog, plan);
  QObject::connect(spacing, &QComboBox::activated, &dialog, plan);
  return dialog.exec() == QDialog::Accepted ? std::optional(study) : std::nullopt;
}

}  // namespace savflow
