#include "identify/spectrum/weighted_response.hpp"

#include "identify/spectrum/phase_delay.hpp"

namespace imrep {

arma::cx_vec advanced_errors(const WeightedPair& pair, const ModalPlant& plant) {
  arma::cx_vec errors = advanced(pair.points, plant.structure.delay[pair.input]);
  errors -= plant.d(pair.output, pair.input);
  const arma::vec c = plant.c.row(pair.output).t();
  for (const Section& section : plant.sections) {
    const PairNumber in = section.entry(plant.b.colptr(pair.input));
    const PairNumber out = section.entry(c.memptr());
    const double of_even = out.even * in.even + out.odd * in.odd;
    const double of_odd = out.even * section.delta * in.odd + out.odd * in.even;
    for (arma::uword k = 0; k < errors.n_elem; ++k) {
      const SectionResponse z(section, pair.points.frequencies[k]);
      errors[k] -= of_even * z.even + of_odd * z.odd;
    }
  }
  return errors;
}

}  // namespace imrep
