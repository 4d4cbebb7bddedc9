#include "identify/base_signals.hpp"

#include <algorithm>

#include "identify/section_drive.hpp"

namespace imrep {
namespace {

using arma::uword;

arma::mat column_view(arma::mat& block, uword first, uword count) {
  return {block.memptr() + first * block.n_rows, block.n_rows, count, false, true};
}

const double* source_weights(const ModalPlant& plant, const SignalLayout& layout, uword source,
                             uword segment) {
  if (source < layout.start_source) {
    return plant.b.memptr() + source * plant.order();
  }
  return source == layout.start_source ? plant.starts.memptr() + segment * plant.order()
                                       : plant.drift.memptr();
}

// The matrix that takes the responses to the states: x = sum over sources of weight times response.
arma::mat state_weights(const ModalPlant& plant, const SignalLayout& layout, uword segment) {
  arma::mat weights(layout.inputs, layout.order, arma::fill::zeros);
  for (uword source = 0; source < layout.sources; ++source) {
    for (const Section& section : plant.sections) {
      const PairNumber weight = section.entry(source_weights(plant, layout, source, segment));
      const uword row = layout.response(source) + section.first;
      weights(row, section.first) = weight.even;
      if (section.size == 2) {
        weights(row, section.first + 1) = weight.odd;
        weights(row + 1, section.first) = section.delta * weight.odd;
        weights(row + 1, section.first + 1) = weight.even;
      }
    }
  }
  return weights;
}

// Turns a block of drives into states, in place. `carry` is the state before the block, or after
// it when running backwards.
template <bool Pair, class Transition>
void recurse(const Transition& transition, double delta, bool backwards, double* even, double* odd,
             uword rows, PairNumber& carry) {
  double x0 = carry.even;
  double x1 = carry.odd;
  for (uword k = 0; !backwards && k < rows; ++k) {
    const PairNumber phi = transition(k);
    const double drive = std::exchange(even[k], x0);
    if constexpr (Pair) {
      const double next = (phi.even * x0 + drive) + delta * phi.odd * x1;
      x1 = (phi.odd * x0 + std::exchange(odd[k], x1)) + phi.even * x1;
      x0 = next;
    } else {
      x0 = phi.even * x0 + drive;
    }
  }
  for (uword k = rows; backwards && k-- > 0;) {
    const PairNumber x =
        product(reciprocal(transition(k), delta), {x0 - even[k], Pair ? x1 - odd[k] : 0.0}, delta);
    even[k] = x0 = x.even;
    if constexpr (Pair) {
      odd[k] = x1 = x.odd;
    }
  }
  // A decayed state would otherwise linger among the slow subnormal numbers.
  carry = std::abs(x0) + std::abs(x1) < 1e-60 ? PairNumber{} : PairNumber{x0, x1};
}

class SignalGenerator {
 public:
  SignalGenerator(const FitData& data, uword segment, const ModalPlant& plant,
                  const SignalLayout& layout)
      : record_(data.segments()[segment]),
        plant_(plant),
        layout_(layout),
        drive_(data, segment, plant, layout.slopes),
        to_states_(state_weights(plant, layout, segment)),
        to_outputs_(output_weights(plant, layout, segment)) {}

  bool runs_backwards(const Section& section) const {
    return section.sigma * record_.clock.duration() > largest_growth;
  }

  // For each section, one entry per source and a last one for the derivative by sigma.
  using Carry = std::vector<std::vector<PairNumber>>;

  Carry first_carry() const {
    std::vector<PairNumber> entries(layout_.sources + 1);
    entries[layout_.start_source].even = 1;
    return {plant_.sections.size(), entries};
  }

  void fill(uword first, arma::mat& block, Carry& carry) {
    drive_.seek(first, block.n_rows);
    load_drives(block);
    for (uword i = 0; i < carry.size(); ++i) {
      for (uword source = 0; source < layout_.sources; ++source) {
        const PairNumber x = carry[i][source];
        if (source != layout_.start_source || x.even != 0 || x.odd != 0) {
          integrate(i, block, layout_.response(source), carry[i][source]);
        }
      }
    }
    arma::mat residuals = column_view(block, layout_.residuals, to_outputs_.n_cols);
    residuals = record_.outputs.rows(first, first + block.n_rows - 1);
    residuals -= column_view(block, 0, layout_.residuals) * to_outputs_;
    if (layout_.slopes && layout_.order > 0) {
      fill_slopes(block, carry);
    }
  }

 private:
  void load_drives(arma::mat& block) {
    const uword n = layout_.order;
    arma::mat by_sigma = column_view(block, layout_.by_sigma, layout_.slopes ? n : 0);
    by_sigma.zeros();
    for (uword j = 0; j < layout_.start_source; ++j) {
      arma::mat drive = column_view(block, layout_.response(j), n);
      drive_.load_input(j, drive);
      block.col(layout_.inputs + j) = drive_.jets().col(0);
      if (!layout_.slopes) {
        continue;
      }
      drive_.add_slope(j, by_sigma);
      if (plant_.structure.hold == Hold::zoh) {
        drive_.values_before(j, block.colptr(layout_.input_rates + j));
      } else {
        block.col(layout_.input_rates + j) = drive_.jets().col(1);
      }
    }
    column_view(block, layout_.response(layout_.start_source), n).zeros();
    block.col(layout_.constant).ones();
    for (uword i = 0; layout_.drift_source < layout_.sources && i < plant_.sections.size(); ++i) {
      const Section& section = plant_.sections[i];
      const PairNumber drift = section.entry(plant_.drift.memptr());
      for (uword k = 0; k < block.n_rows; ++k) {
        const StepIntegrals& step = step_of(i, k);
        const PairNumber slope = product(drift, step.forced_slope(0), section.delta);
        for (uword part = 0; part < section.size; ++part) {
          const uword state = section.first + part;
          block.at(k, layout_.response(layout_.drift_source) + state) =
              part == 0 ? step.forced[0].even : step.forced[0].odd;
          if (layout_.slopes) {
            by_sigma.at(k, state) += part == 0 ? slope.even : slope.odd;
          }
        }
      }
    }
  }

  const StepIntegrals& step_of(uword section, uword k) const {
    return drive_.steps(section)[record_.clock.uniform() ? 0 : k];
  }

  template <class Body>
  void with_transition(uword i, const Body& body) const {
    const std::vector<StepIntegrals>& steps = drive_.steps(i);
    if (record_.clock.uniform()) {
      body([phi = steps[0].transition](uword) { return phi; },
           [h = steps[0].h](uword) { return h; });
    } else {
      body([&](uword k) { return steps[k].transition; }, [&](uword k) { return steps[k].h; });
    }
  }

  void integrate(uword i, arma::mat& block, uword group, PairNumber& carry) const {
    const Section& section = plant_.sections[i];
    double* even = block.colptr(group + section.first);
    double* odd = even + block.n_rows;
    const bool backwards = runs_backwards(section);
    with_transition(i, [&](const auto& transition, const auto& /*width*/) {
      if (section.size == 2) {
        recurse<true>(transition, section.delta, backwards, even, odd, block.n_rows, carry);
      } else {
        recurse<false>(transition, 0, backwards, even, odd, block.n_rows, carry);
      }
    });
  }

  // w = dx/dsigma obeys w[k+1] = phi w[k] + h phi x[k] + the slope of the drive.
  void fill_slopes(arma::mat& block, Carry& carry) const {
    const uword rows = block.n_rows;
    arma::mat states = column_view(block, layout_.states, layout_.order);
    states = column_view(block, 0, layout_.inputs) * to_states_;
    uword by_delta = layout_.by_delta;
    for (uword i = 0; i < carry.size(); ++i) {
      const Section& section = plant_.sections[i];
      const double* x = states.colptr(section.first);
      double* w = block.colptr(layout_.by_sigma + section.first);
      with_transition(i, [&, delta = section.delta](const auto& transition, const auto& width) {
        for (uword k = 0; section.size == 1 && k < rows; ++k) {
          w[k] += width(k) * transition(k).even * x[k];
        }
        for (uword k = 0; section.size == 2 && k < rows; ++k) {
          const PairNumber push = product(width(k) * transition(k), {x[k], x[rows + k]}, delta);
          w[k] += push.even;
          w[rows + k] += push.odd;
        }
      });
      integrate(i, block, layout_.by_sigma, carry[i].back());
      if (section.size == 2) {
        fill_delta_slopes(section, block, by_delta);
        by_delta += 2;
      }
    }
  }

  // For f(sigma + e) = f0 + f1 e with f' = g0 + g1 e: df0/ddelta = g1 / 2 and
  // df1/ddelta = (g0 - f1) / (2 delta). The product with the weights adds the terms in z1.
  void fill_delta_slopes(const Section& section, arma::mat& block, uword target) const {
    block.col(target) = 0.5 * block.col(layout_.by_sigma + section.first + 1);
    block.col(target + 1) = block.col(layout_.by_sigma + section.first);
    for (uword source = 0; source < layout_.sources; ++source) {
      const uword z = layout_.response(source) + section.first;
      block.col(target) += 0.5 * to_states_(z, section.first + 1) * block.col(z + 1);
      block.col(target + 1) -= to_states_(z, section.first) * block.col(z + 1);
    }
    block.col(target + 1) *= 0.5 / section.delta;
  }

  const Record& record_;
  const ModalPlant& plant_;
  const SignalLayout& layout_;
  SectionDrive drive_;
  arma::mat to_states_;
  arma::mat to_outputs_;
};

}  // namespace

SignalLayout::SignalLayout(const ModalPlant& plant, bool with_slopes)
    : order(plant.order()),
      start_source(plant.d.n_cols),
      drift_source(start_source + 1),
      slopes(with_slopes) {
  const bool drifts =
      plant.structure.offset && std::any_of(plant.sections.begin(), plant.sections.end(),
                                            [](const Section& section) { return section.slow; });
  sources = drift_source + (drifts ? 1 : 0);
  inputs = sources * order;
  constant = inputs + plant.d.n_cols;
  residuals = constant + 1;
  states = residuals + plant.d.n_rows;
  by_sigma = states + (slopes ? order : 0);
  by_delta = by_sigma + (slopes ? order : 0);
  input_rates = by_delta + (slopes ? 2 * (order - plant.sections.size()) : 0);
  columns = input_rates + (slopes ? plant.d.n_cols : 0);
}

arma::mat output_weights(const ModalPlant& plant, const SignalLayout& layout, uword segment) {
  return arma::join_cols(state_weights(plant, layout, segment) * plant.c.t(), plant.d.t(),
                         plant.offset.t());
}

void visit_signals(const FitData& data, uword segment, const ModalPlant& plant,
                   const SignalLayout& layout, const BlockVisitor& visit) {
  constexpr uword block_rows = 256;
  const uword samples = data.segments()[segment].clock.size();
  const uword blocks = (samples + block_rows - 1) / block_rows;
  SignalGenerator generator(data, segment, plant, layout);
  arma::mat block;
  const auto fill = [&](uword index, SignalGenerator::Carry& carry) {
    block.set_size(std::min(block_rows, samples - index * block_rows), layout.columns);
    generator.fill(index * block_rows, block, carry);
  };
  const auto backwards = [&](const Section& section) { return generator.runs_backwards(section); };

  // A sweep from the end leaves the state of the backward sections after every block.
  std::vector<SignalGenerator::Carry> from_end;
  if (std::any_of(plant.sections.begin(), plant.sections.end(), backwards)) {
    from_end.assign(blocks, generator.first_carry());
    for (uword index = blocks - 1; index > 0; --index) {
      from_end[index - 1] = from_end[index];
      fill(index, from_end[index - 1]);
    }
  }
  SignalGenerator::Carry carry = generator.first_carry();
  for (uword index = 0; index < blocks; ++index) {
    for (uword i = 0; !from_end.empty() && i < carry.size(); ++i) {
      if (backwards(plant.sections[i])) {
        carry[i] = from_end[index][i];
      }
    }
    fill(index, carry);
    visit(index * block_rows, block);
  }
}

}  // namespace imrep
