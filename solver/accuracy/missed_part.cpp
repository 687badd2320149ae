#include "solver/accuracy/missed_part.hpp"

namespace savflow {

std::array<Jet, 4> MissedPart::at(const CellPoint& point, int cell) const {
  const auto shapes = bubbles_.shapes(point);
  std::array<Jet, 4> shares;
  for (std::size_t k = 0; k < bubbles_.locals().size(); ++k) {
    const Bubbles::Local& local = bubbles_.locals()[k];
    const Bubbles::Amount& amount = recovery_.error[bubbles_.at(cell, k)];
    Jet jet{.pressure = amount.pressure * shapes[k].pressure};
    jet.addShape(amount.velocity, shapes[k]);
    for (int corner = 0; corner < local.cornerCount; ++corner)
      shares[local.corners[corner]].add(1.0 / local.cornerCount, jet);
  }
  return shares;
}

void MissedPart::addSampled(std::span<const Sample> samples, double factor,
                            std::vector<double>& atVertices) const {
  for (const Sample& sample : samples) {
    const std::array<Jet, 4> errors = at(CellPoint(space_, sample.at), sample.at.cell);
    for (int v = 0; v <= space_.dimension; ++v)
      atVertices[space_.mesh->cell(sample.at.cell)[v]] += factor * dot(sample.weight, errors[v]);
  }
}

void addSampled(const Space& space, std::span<const Sample> samples, std::span<const double> adjoint,
                std::vector<double>& atVertices) {
  for (const Sample& sample : samples) {
    const CellPoint point(space, sample.at);
    const double value = dot(sample.weight, point.jet(adjoint, adjoint.subspan(space.velocitySize())));
    for (int v = 0; v <= space.dimension; ++v)
      atVertices[space.mesh->cell(sample.at.cell)[v]] += point.basis.linear[v] * value;
  }
}

}  // namespace savflow
