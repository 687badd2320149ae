#include "ui/panels/monitor_form.hpp"

#include <QMenu>
#include <QToolButton>
#include <algorithm>

#include "solver/mesh/revolve.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/widgets.hpp"
#include "ui/editing/boundary_edits.hpp"
#include "ui/editing/shape_edits.hpp"
#include "ui/panels/case_part.hpp"

namespace savflow {
namespace {

/// Which row of the list is chosen. A probe is the document's selection; a force is the one on the
/// picked boundary. Both are negative if there is none.
int chosenProbe(const Document& document) {
  return document.selection().kind == Selection::Kind::Probe ? document.selection().index : -1;
}
int chosenForce(const Document& document, const Case& setup) {
  for (int i = 0; i < std::ssize(setup.forces) && chosenProbe(document) < 0; ++i)
    if (setup.forces[i].boundary == document.pickedBoundary()) return i;
  return -1;
}

void fillMonitorMenu(QMenu& menu, Document& document, const Mesher& mesher) {
  menu.clear();
  const std::shared_ptr<const Mesh> mesh = mesher.result().mesh;
  if (!mesh) return;
  menu.addAction(icon("probe"), "Probe", &document, [&document, mesh] {
    Selection added;
    const Point at = cellCenter(*mesh, mesh->cellCount() / 2);
    if (document.tryEdit("Add probe", [&](Case& setup) { added = addProbe(setup, at); }))
      document.select(added);
  });
  const std::vector<ForceMonitor>& forces = document.setup().forces;
  for (const Patch& patch : mesh->patches) {
    if (liesOnAxis(*mesh, patch) || std::any_of(forces.begin(), forces.end(), [&](const auto& force) {
          return force.boundary == patch.name;
        }))
      continue;
    menu.addAction("Force on " + toQt(patch.name).replace('&', "&&"), &document, [&document, mesh, &patch] {
      document.tryEdit("Add force",
                       [&](Case& setup) { setup.forces.push_back(forceOn(setup, *mesh, patch)); });
      document.select({});
      document.pickBoundary(patch.name);
    });
  }
}

void removeChosen(Document& document) {
  document.tryEdit(chosenProbe(document) < 0 ? "Remove force" : "Remove probe", [&](Case& setup) {
    if (const int force = chosenForce(document, setup); force >= 0)
      setup.forces.erase(setup.forces.begin() + force);
    else if (chosenProbe(document) >= 0)
      removeSelected(setup, document.selection());
  });
}

}  // namespace

Form* monitorForm(Document& document, const Mesher& mesher) {
  auto* form = new Form(document);
  const auto listing = [&document] {
    const Case& setup = document.setup();
    const int probe = chosenProbe(document);
    Form::Listing result{{}, probe < 0 ? chosenForce(document, setup) : int(setup.forces.size()) + probe};
    for (const ForceMonitor& force : setup.forces) result.rows.emplace_back(toQt(force.boundary), "Force");
    for (const Probe& each : setup.probes) result.rows.emplace_back(toQt(each.name), "Probe");
    return result;
  };
  QWidget* list = form->makeList("monitorList", listing, [&document](const std::vector<int>& rows) {
    const int row = rows.back();
    const int forces = static_cast<int>(document.setup().forces.size());
    if (row < forces) document.pickBoundary(document.setup().forces[row].boundary);
    document.select(row < forces ? Selection{} : Selection{Selection::Kind::Probe, row - forces});
  });

  QToolButton* add = menuButton("add", "addMonitor", "Add a probe, or the force on a boundary");
  QObject::connect(add->menu(), &QMenu::aboutToShow, form,
                   [&, add] { fillMonitorMenu(*add->menu(), document, mesher); });
  QToolButton* remove = iconButton("delete", "removeMonitor", "Remove");
  QObject::connect(remove, &QToolButton::clicked, form, [&document] { removeChosen(document); });
  form->follow([remove, listing] { remove->setEnabled(listing().current >= 0); });
  form->addBeside(list, {add, remove});

  const Condition spatial = [&mesher](const Case& setup) { return mesher.spatial(setup); };
  const Condition isForce = [&document](const Case& setup) { return chosenForce(document, setup) >= 0; };
  const CasePart force(
      "force.",
      [&document, isForce](const Case& setup) {
        return isForce(setup) ? setup.forces[chosenForce(document, setup)] : ForceMonitor{};
      },
      [&document](Case& setup, const ForceMonitor& value) {
        setup.forces.at(chosenForce(document, setup)) = value;
      });
  force.addRows(*form, "velocity", isForce);
  force.addRows(*form, "length", [=](const Case& setup) {
    return isForce(setup) && !spatial(setup) && !setup.geometry.axisymmetric;
  });
  force.addRows(*form, "area", [=](const Case& setup) {
    return isForce(setup) && (spatial(setup) || setup.geometry.axisymmetric);
  });
  force.addRows(
      *form, "center", [=](const Case& setup) { return isForce(setup) && !setup.geometry.axisymmetric; },
      spatial);

  const Condition isProbe = [&document](const Case& setup) {
    return chosenProbe(document) >= 0 && exists(setup, document.selection());
  };
  const CasePart probe(
      "probe.",
      [&document, isProbe](const Case& setup) {
        return isProbe(setup) ? setup.probes[chosenProbe(document)] : Probe{};
      },
      [&document](Case& setup, const Probe& value) { setup.probes.at(chosenProbe(document)) = value; });
  probe.addRows(*form, "name", isProbe);
  probe.addRows(*form, "at", isProbe, spatial);
  return form;
}

}  // namespace savflow
