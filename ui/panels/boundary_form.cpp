#include "ui/panels/boundary_form.hpp"

#include <algorithm>

#include "solver/case/queries.hpp"
#include "ui/common/strings.hpp"
#include "ui/editing/boundary_edits.hpp"
#include "ui/panels/case_part.hpp"

namespace savflow {
namespace {

QString kindLabel(const Boundary& boundary) {
  const std::string kind = kindOf(boundary);
  for (const Option::Choice& choice : boundaryKinds())
    if (choice.value == kind) return toQt(choice.label);
  return {};
}

Option nameOption(Document& document, const Mesher& mesher) {
  Option name{"boundary.name", "Name", "", "The name in charts, files and the case. Its settings follow it."};
  name.kind = Option::Kind::Text;
  name.get = [&document](const Case&) { return document.pickedBoundary(); };
  name.set = [&document, &mesher](Case& setup, const std::string& text) {
    const std::string wanted = toQt(text).trimmed().toStdString();
    renameBoundary(setup, *mesher.result().mesh, document.pickedBoundary(), wanted);
    document.pickBoundary(wanted);
  };
  return name;
}

Option kindOption(const Document& document, const Mesher& mesher) {
  Option kind{"boundary.kind", "Condition", "",
              "Walls hold the fluid to their own velocity, and slip lets it glide. An outflow lets it leave "
              "freely. What leaves through a periodic boundary comes back through its partner."};
  kind.kind = Option::Kind::Choice;
  kind.choices = boundaryKinds();
  kind.get = [&document](const Case& setup) { return kindOf(boundaryOf(setup, document.pickedBoundary())); };
  kind.set = [&document, &mesher](Case& setup, const std::string& text) {
    setBoundaryKind(setup, *mesher.result().mesh, document.pickedBoundary(), text);
  };
  return kind;
}

}  // namespace

Form* boundaryForm(Document& document, const Mesher& mesher) {
  auto* form = new Form(document);
  const auto listing = [&] {
    const QStringList names = mesher.boundaryNames();
    Form::Listing result{{}, static_cast<int>(names.indexOf(toQt(document.pickedBoundary())))};
    for (const QString& name : names)
      result.rows.emplace_back(name, kindLabel(boundaryOf(document.setup(), name.toStdString())));
    return result;
  };
  form->add(form->makeList("boundaryList", listing, [&](int row) {
    document.pickBoundary(mesher.boundaryNames().value(row).toStdString());
  }));

  const Condition picked = [&](const Case&) {
    return mesher.boundaryNames().contains(toQt(document.pickedBoundary()));
  };
  form->addNote("boundaryHint", [&document, picked] {
    return picked(document.setup()) ? "" : "Click a boundary, here or in a view, to set it.";
  });
  form->add(nameOption(document, mesher)).shownIf(picked);
  form->add(kindOption(document, mesher)).shownIf(picked);

  const auto get = [&](const Case& setup) { return boundaryOf(setup, document.pickedBoundary()); };
  const CasePart part("boundary.", get, [&](Case& setup, const Boundary& boundary) {
    setBoundary(setup, document.pickedBoundary(), boundary);
  });
  const auto when = [=](const std::function<bool(const Boundary&)>& test) {
    return [=](const Case& setup) { return picked(setup) && test(get(setup)); };
  };
  const Condition spatial = [&mesher](const Case& setup) { return mesher.spatial(setup); };
  const Condition rotating = when([](const Boundary& boundary) { return kindOf(boundary) == "rotating"; });
  part.addRows(*form, "speed", picked);
  part.addRows(*form, "flow_rate", picked, spatial);
  part.addRows(*form, "value", when([](const Boundary& boundary) { return !boundary.value.empty(); }),
               spatial);
  part.addRows(*form, "omega", rotating);
  part.addRows(*form, "center", rotating, spatial);
  part.addRows(
      *form, "axis", [=](const Case& setup) { return rotating(setup) && spatial(setup); }, spatial);
  part.addRows(*form, "pressure", picked);
  part.addRows(*form, "resistance", picked, spatial);
  part.addRows(*form, "ramp", when([](const Boundary& boundary) { return kindOf(boundary) != "wall"; }));

  Option partner = part.options("partner").front();
  partner.kind = Option::Kind::Choice;
  form->add(partner)
      .shownIf(when([](const Boundary& boundary) { return boundary.type == BoundaryType::Periodic; }))
      .choicesFrom([&] {
        QStringList others = mesher.boundaryNames();
        others.removeAll(toQt(document.pickedBoundary()));
        return others;
      });
  return form;
}

}  // namespace savflow
