#include "ui/common/numbers.hpp"

#include <QLocale>
#include <QRegularExpression>
#include <QStringList>
#include <algorithm>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/case/formula.hpp"

namespace savflow {
namespace {

QString typeset(QString text) {
  return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace('-', u'−');
}

}  // namespace

double roundStep(double least) {
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  for (const double step : {1.0, 2.0, 5.0})
    if (step * decade >= least * (1 - 1e-9)) return step * decade;
  return 10 * decade;
}

double roundedTo(double value, double step) {
  return QString::number(std::round(value / step) * step, 'g', 14).toDouble() + 0.0;
}

double tidy(double value, int digits) {
  return constantValue(roundedText(value, digits));
}

std::vector<double> ticks(double low, double high, double leastStep) {
  std::vector<double> values;
  const double step = roundStep(leastStep);
  const double first = std::ceil(low / step - 1e-9), count = std::floor(high / step + 1e-9) - first + 1;
  if (!(count < 1000)) return values;
  for (int i = 0; i < count; ++i) values.push_back((first + i) * step + 0.0);
  return values;
}

QString displayNumber(double value, int digits) {
  QString text = QString::fromStdString(roundedText(value + 0.0, digits));
  if (value != 0 && std::abs(value) < 1e-3 && !text.contains('e'))
    text = QString::number(value, 'e', digits - 1).remove(QRegularExpression(R"(\.?0+(?=e))"));
  return typeset(text);
}

QString displayWithError(double value, double error) {
  return typeset(QString::fromStdString(textWithError(value, error, 0)));
}

QString momentText(double time, bool countsIterations) {
  return countsIterations ? "iteration " + displayNumber(time) : "t = " + displayNumber(time) + " s";
}

QString tickText(double value, double step) {
  if (value == 0) return "0";
  const double magnitude = std::floor(std::log10(std::abs(value)) + 1e-9);
  const int digits = static_cast<int>(magnitude - std::floor(std::log10(step) + 1e-9)) + 1;
  return displayNumber(value, std::clamp(digits, magnitude < 5 ? 5 : 1, 15));
}

std::string withDecimalPoint(const QString& typed) {
  static const QRegularExpression decimal(R"(^[-+]?\d*,\d+([eE][-+]?\d+)?(\s*[^\s\d,.()+*/^-][^,]*)?$)");
  static const QRegularExpression thousands(R"(^[-+]?[1-9]\d{0,2},\d{3}(?![\deE]))");
  const QString text = typed.trimmed();
  if (!decimal.match(text).hasMatch()) return text.toStdString();
  const QString pointed = QString(text).replace(',', '.');
  if (thousands.match(text).hasMatch() && QLocale().decimalPoint() != ",")
    throw InputError(QString("Write %1 or %2: the comma could mean either.")
                         .arg(pointed, QString(text).remove(','))
                         .toStdString());
  return pointed.toStdString();
}

ShownUnit unitFitting(double extent) {
  if (!(extent > 0)) return {"m"};
  if (extent < 5e-3) return {"µm", 1e-6};
  if (extent < 0.2) return {"mm", 1e-3};
  return extent < 2e4 ? ShownUnit{"m"} : ShownUnit{"km", 1e3};
}

QString lengthText(double metres, int digits) {
  const double size = std::abs(metres) * (1 + 1e-9);
  const ShownUnit unit = size == 0     ? ShownUnit{"m"}
                         : size < 1e-3 ? ShownUnit{"µm", 1e-6}
                         : size < 0.1  ? ShownUnit{"mm", 1e-3}
                         : size < 1e3  ? ShownUnit{"m"}
                                       : ShownUnit{"km", 1e3};
  return displayNumber(metres / unit.metres, std::max(digits, 3)) + ' ' + unit.name;
}

QString placeText(const Point& point, int dimension, double extent) {
  const ShownUnit unit = unitFitting(extent);
  QStringList coordinates;
  for (int k = 0; k < dimension; ++k) coordinates << displayNumber(point[k] / unit.metres, 5);
  return '(' + coordinates.join(", ") + ") " + unit.name;
}

}  // namespace savflow
