#include "app/mesher/fluid.hpp"

#include <algorithm>
#include <set>

#include "app/mesher/shapes.hpp"
#include "app/mesher/stl.hpp"
#include "solver/base/text.hpp"
#include "solver/case/queries.hpp"
#include "solver/shapes/domain_sides.hpp"
#include "solver/shapes/outline.hpp"

namespace savflow::mesher {
namespace {

namespace model = gmsh::model;
namespace occ = gmsh::model::occ;

constexpr double tolerance = 1e-6;  // The domain's extent is 16.

std::string bodyKey(std::size_t body) {
  return "geometry.body." + std::to_string(body);
}

class Builder {
 public:
  explicit Builder(const MesherJob& job)
      : job_(job),
        sides_(domainSides({.domain = job.domain, .extrude = job.extrude})),
        reached_(job.bodies.size()) {
    fluid_.dimension = dimension(Geometry{.domain = job.domain, .extrude = job.extrude});
    for (const Side& side : sides_) nameIndex(side.name);
  }

  Fluid build() {
    addSurfaceFiles();
    if (!isStl(job_.domain)) addShapes(job_.domain, domainOwner);
    for (int body = 0; body < std::ssize(job_.bodies); ++body)
      if (!isStl(job_.bodies[body])) addShapes(job_.bodies[body], body);
    cut();
    checkBodies();
    for (const auto& [first, second] : job_.periodic) link(first, second);
    if (fluid_.hasStl) encloseVolume();
    return fluid_;
  }

 private:
  static constexpr int domainOwner = -1;

  int nameIndex(const std::string& name) {
    const auto found = std::ranges::find(fluid_.names, name);
    if (found != fluid_.names.end()) return static_cast<int>(found - fluid_.names.begin());
    fluid_.names.push_back(name);
    return static_cast<int>(fluid_.names.size()) - 1;
  }

  void addPiece(int tag, int owner, const std::string& name) {
    const Shape& shape = owner == domainOwner ? job_.domain : job_.bodies[owner];
    fluid_.boundary.push_back(
        {tag, nameIndex(name), std::min(job_.size, shape.size.value_or(job_.size)), &shape});
    if (owner != domainOwner) reached_[owner] = true;
  }

  // These come first: Gmsh divides all surfaces of the model at once, and OpenCASCADE then numbers past them.
  void addSurfaceFiles() {
    std::vector<Shape> shapes;
    std::vector<int> owners;
    for (int owner = domainOwner; owner < std::ssize(job_.bodies); ++owner)
      if (const Shape& shape = owner == domainOwner ? job_.domain : job_.bodies[owner]; isStl(shape)) {
        shapes.push_back(shape);
        owners.push_back(owner);
      }
    fluid_.hasStl = !shapes.empty();
    if (!fluid_.hasStl) return;
    for (const StlSurface& surface : addStlSurfaces(shapes)) {
      const int owner = owners[surface.shape];
      addPiece(surface.tag, owner, owner == domainOwner ? faceName(surface.face) : job_.bodies[owner].name);
    }
    occ::synchronize();
    for (int dimension = 0; dimension <= 2; ++dimension) {
      Entities taken;
      model::getEntities(taken, dimension);
      if (!taken.empty()) occ::setMaxTag(dimension, std::ranges::max(taken).second);
    }
  }

  std::string sideName(const std::pair<int, int>& face, std::size_t index) const {
    if (sides_.empty()) return faceName(index);
    const Point center = Mass(face).center;
    const auto miss = [&](const Side& side) { return side.center ? norm(*side.center - center) : 1e-3; };
    return std::ranges::min(sides_, {}, miss).name;
  }

  void addShapes(const Shape& shape, int owner) {
    const Entities solids = addShape(shape, job_.extrude);
    occ::synchronize();
    for (const auto& solid : solids) inputs_.push_back({solid, owner, {}});
    const Entities faces = rimOf(solids);
    for (std::size_t k = 0; k < faces.size(); ++k)
      inputs_.push_back({faces[k], owner, owner == domainOwner ? sideName(faces[k], k) : shape.name});
  }

  // Cutting everything by everything, faces included, tells which input each piece came from.
  // The inputs must stay until then, or Gmsh gives their tags to other entities.
  std::vector<Entities> fragments() const {
    Entities all, unused;
    std::vector<Entities> pieces;
    for (const Input& input : inputs_) {
      all.push_back(input.entity);
      pieces.push_back({input.entity});
    }
    if (std::ranges::count(all, fluid_.dimension, &Entities::value_type::first) > 1)
      occ::fragment(all, {}, unused, pieces, -1, false, false);
    occ::synchronize();
    return pieces;
  }

  void cut() {
    const std::vector<Entities> pieces = fragments();
    std::set<std::pair<int, int>> inDomain, inBody;
    for (std::size_t k = 0; k < inputs_.size(); ++k)
      if (inputs_[k].entity.first == fluid_.dimension)
        (inputs_[k].owner == domainOwner ? inDomain : inBody).insert(pieces[k].begin(), pieces[k].end());
    Entities wet;
    std::ranges::set_difference(inDomain, inBody, std::back_inserter(wet));
    if (wet.empty() && !inDomain.empty())
      throw InputError("The bodies cover the whole domain. Make them smaller, or the domain larger.",
                       "geometry.body");
    for (const auto& part : wet) fluid_.parts.push_back(part.second);

    // Inside an STL domain there is nothing to cut, and the bodies' faces bound the fluid as they are.
    const Entities faces = rimOf(wet.empty() ? Entities(inBody.begin(), inBody.end()) : wet);
    std::set<std::pair<int, int>> unnamed(faces.begin(), faces.end());
    for (std::size_t k = 0; k < inputs_.size(); ++k)
      for (const auto& piece : pieces[k]) {
        if (unnamed.erase(piece) > 0) addPiece(piece.second, inputs_[k].owner, inputs_[k].name);
        if (inputs_[k].owner != domainOwner && inDomain.contains(piece))
          overlapping_.insert(inputs_[k].owner);
      }

    Entities dry;
    model::getEntities(dry, fluid_.dimension);
    std::erase_if(dry, [&](const auto& entity) { return std::ranges::binary_search(wet, entity); });
    occ::remove(dry, !wet.empty());
    occ::synchronize();
  }

  void checkBodies() {
    for (int body = 0; body < std::ssize(job_.bodies); ++body) {
      const Shape& shape = job_.bodies[body];
      const std::string label = "The body " + inQuotes(shape.name);
      if (isStl(shape) || isStl(job_.domain)) {
        const Bounds own = bounds(shape), domain = bounds(job_.domain);
        for (int axis = 0; axis < dimension(job_.domain); ++axis)
          if (own.min[axis] <= domain.min[axis] || own.max[axis] >= domain.max[axis])
            throw InputError(label +
                                 " reaches outside the domain, and an STL surface cannot be cut. Move it "
                                 "wholly inside, or use a STEP file.",
                             bodyKey(body));
      } else if (!overlapping_.contains(body)) {
        throw InputError(label + " lies outside the domain. Move it inside, or remove it.", bodyKey(body));
      } else if (!reached_[body]) {
        fluid_.warnings.push_back(label + " lies within other bodies, so the fluid does not touch it.");
      }
    }
  }

  // STL surfaces are no part of OpenCASCADE's model, so Gmsh's own kernel makes the volume between them all.
  void encloseVolume() {
    Entities parts;
    for (const int part : fluid_.parts) parts.emplace_back(3, part);
    model::removeEntities(parts);
    std::vector<int> faces;
    for (const BoundaryPiece& piece : fluid_.boundary) faces.push_back(piece.tag);
    fluid_.parts = {model::geo::addVolume({model::geo::addSurfaceLoop(faces)})};
    model::geo::synchronize();
  }

  std::vector<std::pair<int, Mass>> piecesCalled(const std::string& name) const {
    std::vector<std::pair<int, Mass>> pieces;
    for (const BoundaryPiece& piece : fluid_.boundary) {
      const std::string& own = fluid_.names[piece.name];
      const auto renamed = std::ranges::find(job_.names, own, &std::pair<std::string, std::string>::first);
      if ((renamed != job_.names.end() ? renamed->second : own) == name)
        pieces.emplace_back(piece.tag, Mass({fluid_.dimension - 1, piece.tag}));
    }
    return pieces;
  }

  void link(const std::string& first, const std::string& second) {
    const auto refuse = [&](const std::string& reason) {
      throw InputError(inQuotes(first) + " and " + inQuotes(second) + " cannot be periodic: " + reason,
                       "boundary." + first);
    };
    if (isStl(job_.domain)) refuse("the faces of an STL file cannot be matched. Use a STEP file.");
    const auto sources = piecesCalled(first), images = piecesCalled(second);
    if (sources.empty() || images.empty()) return;  // The solver names the boundaries that there are.
    const auto middle = [](const std::vector<std::pair<int, Mass>>& pieces) {
      Point sum{};
      for (const auto& piece : pieces)
        sum = sum + (1.0 / static_cast<double>(pieces.size())) * piece.second.center;
      return sum;
    };
    const Point shift = middle(images) - middle(sources);
    for (const auto& source : sources) {
      const auto image = std::ranges::find_if(images, [&](const auto& other) {
        return norm(other.second.center - source.second.center - shift) < tolerance &&
               std::abs(other.second.measure - source.second.measure) < tolerance * source.second.measure &&
               cornersMatch(source.first, other.first, shift);
      });
      if (image == images.end() || images.size() != sources.size())
        refuse(
            "one is not a shifted copy of the other. Choose opposite sides of one shape and size; a body "
            "that crosses one needs a copy at the other.");
      model::mesh::setPeriodic(fluid_.dimension - 1, {image->first}, {source.first},
                               {1, 0, 0, shift[0], 0, 1, 0, shift[1], 0, 0, 1, shift[2], 0, 0, 0, 1});
    }
  }

  bool cornersMatch(int source, int image, const Point& shift) const {
    const auto corners = [&](int tag) {
      Entities vertices;
      model::getBoundary({{fluid_.dimension - 1, tag}}, vertices, false, false, true);
      std::vector<Point> points;
      for (const auto& vertex : vertices) {
        std::vector<double> at;
        model::getValue(0, vertex.second, {}, at);
        points.push_back({at[0], at[1], at[2]});
      }
      return points;
    };
    const std::vector<Point> targets = corners(image);
    return std::ranges::all_of(corners(source), [&](const Point& corner) {
      return std::ranges::any_of(
          targets, [&](const Point& target) { return norm(corner + shift - target) < tolerance; });
    });
  }

  struct Input {
    std::pair<int, int> entity;
    int owner;
    std::string name;  // Of a face.
  };

  const MesherJob& job_;
  std::vector<Side> sides_;
  std::vector<Input> inputs_;
  std::vector<bool> reached_;
  std::set<int> overlapping_;
  Fluid fluid_;
};

}  // namespace

Fluid buildFluid(const MesherJob& job) {
  return Builder(job).build();
}

}  // namespace savflow::mesher
