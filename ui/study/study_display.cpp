#include "ui/study/study_display.hpp"

#include <QHeaderView>
#include <QTableWidget>
#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/case/formula.hpp"
#include "solver/case/options.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"

namespace savflow {
namespace {

QString keyLabel(const std::string& key) {
  for (const Option& entry : options())
    if (entry.key == key) return toQt(entry.label);
  return toQt(key);
}

QString number(const std::optional<double>& value, char format, int digits) {
  return value ? QString::number(*value, format, digits) : QString();
}

struct Column {
  QString heading;
  std::function<QString(const StudyRow&)> text;
  Tone tone = Tone::Normal;
};

std::vector<Column> columnsOf(const StudyTable& table) {
  std::vector<Column> columns;
  if (table.series.size() > 1)
    columns.push_back({"Scheme", [&table](const StudyRow& row) { return toQt(table.series[row.series]); }});
  columns.push_back({keyLabel(table.key), [](const StudyRow& row) { return toQt(row.value); }});
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    const bool isError = table.columns[k].isError;
    const auto cell = [k](std::optional<double> StudyCell::*member, char format, int digits) {
      return [=](const StudyRow& row) { return number(row.cells[k].*member, format, digits); };
    };
    columns.push_back(
        {toQt(table.columns[k].label), cell(&StudyCell::value, isError ? 'e' : 'g', isError ? 3 : 6)});
    if (std::any_of(table.rows.begin(), table.rows.end(),
                    [k](const StudyRow& row) { return row.cells[k].printed; }))
      columns.push_back({"paper", cell(&StudyCell::printed, 'e', 2), Tone::Quiet});
    if (isError) columns.push_back({"order", cell(&StudyCell::order, 'f', 2)});
  }
  using enum StudyRow::Status;
  columns.push_back({"CPU (s)", [](const StudyRow& row) {
                       return row.status == Waiting ? "…" : number(row.cpuSeconds, 'f', 2);
                     }});
  const auto flawed = [](const StudyRow& row) { return row.status == Failed || row.status == Unreliable; };
  if (std::any_of(table.rows.begin(), table.rows.end(), flawed))
    columns.insert(columns.begin() + (table.series.size() > 1 ? 2 : 1),
                   {"Status", [](const StudyRow& row) {
                      return row.status == Failed ? "failed" : row.status == Unreliable ? "unreliable" : "";
                    }});
  return columns;
}

/// The two energies nearly coincide, so the modified one is drawn as markers on the original's line.
Series energyCurve(const History& history, const Summary& start, const std::string& column,
                   const QString& run, int colour) {
  const bool modified = column == "sav_energy";
  Series curve{.name = run + (modified ? ", modified" : ", original"), .colour = colour, .markers = modified};
  curve.joined = !modified;
  curve.points.emplace_back(start.time, modified ? start.savEnergy : start.kineticEnergy);
  const std::size_t index = history.findColumn(column).value();
  for (std::size_t row = 0; row < history.rowCount(); ++row)
    curve.points.emplace_back(history.at(row, 0), history.at(row, index));
  return curve;
}

}  // namespace

QStringList usualKeys() {
  return {"time.step", "scheme.epsilon", "scheme.beta",    "scheme.iterations",
          "mesh.size", "mesh.body_size", "mesh.divisions", "fluid.viscosity"};
}

QString suggestValues(const Case& setup, const std::string& key, double crossingTime) {
  const auto halving = [](double first) {
    return toQt(joined(std::array{first, first / 2, first / 4}, ", ",
                       [](double value) { return roundedText(value); }));
  };
  if (key == "scheme.epsilon") return "0.1, 0.05, 0.025, 0.0125";
  if (key == "scheme.beta") return "0.1, 1, 10";
  if (key == "scheme.iterations") return "1, 2, 3";
  if (key == "fluid.viscosity") return halving(4 * setup.fluid.viscosity);
  if (key == "mesh.size" && setup.mesh.size) return halving(2 * *setup.mesh.size);
  if (key == "mesh.body_size" && setup.mesh.bodySize) return halving(2 * *setup.mesh.bodySize);
  if (key == "mesh.divisions" && !setup.mesh.divisions.empty())
    return setup.mesh.divisions.size() == 2 ? "[8,8], [16,16], [32,32]" : "[4,4,4], [6,6,6], [8,8,8]";
  if (key != "time.step") return {};
  if (!setup.time.step && !std::isnormal(crossingTime)) return {};
  const double step = setup.time.step.value_or(0.15 * crossingTime);
  if (step > 1) return halving(step);
  const long rate = std::lround(setup.time.step ? 1 / step : constantValue(roundedText(1 / step, 2)));
  return QString("1/%1, 1/%2, 1/%3").arg(rate).arg(2 * rate).arg(4 * rate);
}

void fillTable(QTableWidget& grid, const StudyTable& table) {
  const std::vector<Column> columns = columnsOf(table);
  grid.setColumnCount(static_cast<int>(columns.size()));
  grid.setRowCount(static_cast<int>(table.rows.size()));
  for (int c = 0; c < grid.columnCount(); ++c) {
    grid.setHorizontalHeaderItem(c, new QTableWidgetItem(columns[c].heading));
    for (int r = 0; r < grid.rowCount(); ++r) {
      const StudyRow& row = table.rows[r];
      auto* item = new QTableWidgetItem(columns[c].text(row));
      item->setTextAlignment(Qt::AlignCenter);
      const Tone tone = row.message.empty() ? columns[c].tone : Tone::Error;
      if (tone != Tone::Normal) item->setForeground(colour(tone, grid.palette()));
      if (!row.message.empty()) item->setToolTip(asMarkup(toQt(row.message)));
      grid.setItem(r, c, item);
    }
  }
  grid.resizeColumnsToContents();
  for (int c = 0; c < grid.columnCount(); ++c) grid.setColumnWidth(c, grid.columnWidth(c) + 10);
}

Plot studyPlot(const StudyTable& table) {
  const bool errors = std::any_of(table.columns.begin(), table.columns.end(),
                                  [](const StudyColumn& column) { return column.isError; });
  Plot plot{.xLabel = keyLabel(table.key), .yLabel = errors ? "Error" : "", .logX = true, .logY = errors};
  plot.placeholder = "The points appear as the runs end.";
  if (errors) plot.slopes = table.key.starts_with("mesh.") ? std::vector{2.0, 3.0} : std::vector{1.0, 2.0};
  // The divergence is many orders below the errors, and would flatten them.
  const auto plotted = [&](const StudyColumn& column) {
    const bool aside = column.name == "divergence_max" && table.reference != StudyTable::Reference::None &&
                       !table.key.starts_with("scheme.");
    const bool crowding = column.name == "velocity_l2" && table.series.size() > 1;
    return column.isError == errors && !aside && !crowding;
  };
  for (std::size_t s = 0; s < table.series.size(); ++s) {
    for (std::size_t k = 0; k < table.columns.size(); ++k) {
      if (!plotted(table.columns[k])) continue;
      Series curve{.name = (table.series.size() > 1 ? toQt(table.series[s]) + ": " : "") +
                           toQt(table.columns[k].label),
                   .colour = static_cast<int>(table.series.size() > 1 ? s : k),
                   .markers = true,
                   .dashed = table.series.size() > 1 && k > 0};
      for (const StudyRow& row : table.rows) {
        const std::optional<double>& value = row.cells[k].value;
        if (row.series != s || row.status != StudyRow::Status::Finished || !row.parameter || !value) continue;
        if (*row.parameter <= 0) plot.logX = false;
        curve.points.emplace_back(*row.parameter, *value);
      }
      plot.series.push_back(curve);
    }
  }
  return plot;
}

void runFigure(const PaperFigure& figure, const Progress& progress,
               const std::function<void(const FigureSoFar&)>& grown) {
  FigureSoFar result{{.xLabel = "t", .yLabel = "Energy"}};
  const auto mesh = std::make_shared<const Mesh>(buildMesh(figure.setup, progress));
  const std::vector<StudySeries> runs = figure.runs.empty() ? std::vector<StudySeries>(1) : figure.runs;
  for (int r = 0; r < std::ssize(runs); ++r) {
    const Case setup = withOverrides(figure.setup, runs[r].overrides);
    Simulation simulation(setup, mesh, {}, progress);
    const Summary start = simulation.summary(false);
    auto picture = figure.pictures.begin();
    while (!simulation.finished()) {
      progress.update("Running " + runs[r].label, (r + simulation.fractionDone()) / std::ssize(runs));
      simulation.step(progress);
      if (picture == figure.pictures.end() || simulation.time() < *picture - simulation.stepSize() / 2)
        continue;
      ++picture;
      result.snapshots.push_back(simulation.snapshot());
      grown(result);
    }
    for (const Notice& notice : simulation.notices())
      if (notice.severity == Notice::Severity::Unreliable) throw std::runtime_error(notice.message);
    for (const std::string& column : figure.curves)
      result.plot.series.push_back(energyCurve(simulation.history(), start, column, toQt(runs[r].label), r));
    if (!figure.curves.empty()) grown(result);
  }
}

}  // namespace savflow
