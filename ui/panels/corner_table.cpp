#include "ui/panels/corner_table.hpp"

#include <QHeaderView>
#include <QTableWidget>
#include <QToolButton>

#include "solver/base/text.hpp"
#include "solver/case/queries.hpp"
#include "solver/case/typed_units.hpp"
#include "ui/common/widgets.hpp"
#include "ui/editing/shape_edits.hpp"

namespace savflow {

void addCornerTable(Form& form, Document& document, const std::function<Selection()>& shown) {
  auto* table = named(new QTableWidget(0, 3), "corners");
  table->setAccessibleName("Corners");
  table->setSelectionMode(QAbstractItemView::SingleSelection);
  table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
  table->verticalHeader()->setMinimumSectionSize(1);
  table->verticalHeader()->setDefaultSectionSize(table->fontMetrics().height() + 5);
  table->verticalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  QToolButton* add = iconButton("add", "addCorner", "Add a corner after this one");
  QToolButton* remove = iconButton("delete", "removeCorner", "Remove this corner");

  const auto fill = [=, &document] {
    const Shape* shape = selectedShape(document.setup(), shown());
    const bool polygon = shape && hasCorners(*shape);
    for (QWidget* widget : std::initializer_list<QWidget*>{table, add, remove}) widget->setVisible(polygon);
    if (!polygon) return;
    const QSignalBlocker quiet(table);
    const ShownUnit unit = document.lengthUnit();
    table->setHorizontalHeaderLabels({"x, " + unit.name, "y, " + unit.name, "Sharp"});
    table->setColumnHidden(2, shape->kind == ShapeKind::Channel || !(shape->smooth || shape->rounding > 0));
    table->setRowCount(static_cast<int>(shape->points.size()));
    for (int row = 0; row < table->rowCount(); ++row)
      for (int k = 0; k < 3; ++k) {
        if (!table->item(row, k)) table->setItem(row, k, new QTableWidgetItem);
        QTableWidgetItem& item = *table->item(row, k);
        if (k < 2) {
          item.setText(inShownUnit(exactText(shape->points[row][k]), unit));
          continue;
        }
        item.setFlags(Qt::ItemIsEnabled | Qt::ItemIsUserCheckable);
        item.setCheckState(std::ranges::count(shape->sharp, row + 1) > 0 ? Qt::Checked : Qt::Unchecked);
      }
    table->setFixedHeight(std::min(table->rowCount(), 6) * table->verticalHeader()->defaultSectionSize() +
                          table->horizontalHeader()->sizeHint().height() + 2 * table->frameWidth());
    remove->setEnabled(table->rowCount() > (shape->kind == ShapeKind::Polygon ? 3 : 2));
  };
  const auto edit = [=, &document](const QString& label, const std::function<void(Shape&)>& change) {
    document.tryEdit(label, [&](Case& setup) {
      Shape shape = *selectedShape(setup, shown());
      change(shape);
      replaceShape(setup, shown(), shape);
    });
    fill();
  };
  const auto current = [table] {
    return table->currentRow() < 0 ? table->rowCount() - 1 : table->currentRow();
  };

  QObject::connect(table, &QTableWidget::itemChanged, table, [=, &document](QTableWidgetItem* item) {
    if (item->column() == 2)
      return edit("Change a corner", [&](Shape& shape) {
        if (std::erase(shape.sharp, item->row() + 1) == 0) shape.sharp.push_back(item->row() + 1);
      });
    edit("Move a corner", [&](Shape& shape) {
      shape.points.at(item->row()).at(item->column()) =
          valueIn("m", inMetres(withDecimalPoint(item->text()), document.lengthUnit()));
    });
  });
  QObject::connect(add, &QToolButton::clicked, table, [=] {
    const int row = current();
    edit("Add a corner", [row](Shape& shape) {
      std::vector<Point>& corners = shape.points;
      const bool extends = shape.kind != ShapeKind::Polygon && row + 1 == std::ssize(corners);
      corners.insert(corners.begin() + row + 1,
                     extends ? 1.5 * corners[row] - 0.5 * corners[row - 1]
                             : 0.5 * (corners[row] + corners[(row + 1) % corners.size()]));
    });
    table->setCurrentCell(row + 1, 0);
  });
  QObject::connect(remove, &QToolButton::clicked, table, [=] {
    edit("Remove a corner", [&](Shape& shape) { shape.points.erase(shape.points.begin() + current()); });
  });
  form.follow(fill);
  form.addBeside(table, {add, remove});
}

}  // namespace savflow
