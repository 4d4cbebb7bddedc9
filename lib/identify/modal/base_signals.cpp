#include "identify/modal/base_signals.hpp"

#include <algorithm>

#include "identify/modal/section_drive.hpp"
#include "identify/modal/section_recursion.hpp"
#include "linalg/column_products.hpp"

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

// The matrix that takes the columns before them to the derivatives of the states by delta. For
// f(sigma + e) = f0 + f1 e with f' = g0 + g1 e, df0/ddelta = g1 / 2 and df1/ddelta = (g0 - f1) /
// (2 delta). The product with the weights adds the terms in the responses.
arma::mat delta_slope_weights(const ModalPlant& plant, const SignalLayout& layout,
                              const arma::mat& to_states) {
  arma::mat weights(layout.by_delta, layout.input_rates - layout.by_delta, arma::fill::zeros);
  uword column = 0;
  for (const Section& section : plant.sections) {
    if (section.size == 1 || !layout.slopes) {
      continue;
    }
    weights(layout.by_sigma + section.first + 1, column) = 0.5;
    weights(layout.by_sigma + section.first, column + 1) = 0.5 / section.delta;
    for (uword source = 0; source < layout.sources; ++source) {
      const uword z = layout.response(source) + section.first;
      weights(z + 1, column) = 0.5 * to_states(z, section.first + 1);
      weights(z + 1, column + 1) = -0.5 / section.delta * to_states(z, section.first);
    }
    column += 2;
  }
  return weights;
}

class SignalGenerator {
 public:
  SignalGenerator(const FitData& data, uword segment, const ModalPlant& plant,
                  const SignalLayout& layout)
      : record_(data.segments()[segment]),
        plant_(plant),
        layout_(layout),
        at_rest_(plant.structure.at_rest[segment]),
        blind_rows_(at_rest_ || plant.structure.blind_time <= 0
                        ? 0
                        : record_.clock.sample_at(plant.structure.blind_time - 1e-6) + 1),
        drive_(data, segment, plant, layout.slopes),
        to_states_(state_weights(plant, layout, segment)),
        to_residuals_(-output_weights(plant, layout, segment)),
        to_delta_slopes_(delta_slope_weights(plant, layout, to_states_)) {}

  bool runs_backwards(const Section& section) const {
    return section.sigma * record_.clock.duration() > largest_growth;
  }

  // For each section, one entry per source and a last one for the derivative by sigma.
  using Carry = std::vector<std::vector<PairNumber>>;

  Carry first_carry() const {
    std::vector<PairNumber> entries(layout_.sources + 1);
    Carry carry(plant_.sections.size(), entries);
    for (uword i = 0; i < carry.size(); ++i) {
      carry[i][layout_.start_source].even = !at_rest_ || runs_backwards(plant_.sections[i]) ? 1 : 0;
    }
    return carry;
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
    arma::mat residuals = column_view(block, layout_.residuals, to_residuals_.n_cols);
    load_outputs(first, residuals);
    combine_columns(block.n_rows, residuals.memptr(), block.memptr(), to_residuals_,
                    residuals.memptr());
    if (layout_.slopes && layout_.order > 0) {
      fill_slopes(block, carry);
    }
  }

 private:
  void load_outputs(uword first, arma::mat& outputs) const {
    for (uword output = 0; output < outputs.n_cols; ++output) {
      const uword size = record_.clock.size();
      const uword from = std::min(first + plant_.structure.output_lag[output], size);
      double* target = outputs.colptr(output);
      std::fill(std::copy_n(record_.outputs.colptr(output) + from,
                            std::min(outputs.n_rows, size - from), target),
                target + outputs.n_rows, arma::datum::nan);
      std::fill_n(target, std::min(outputs.n_rows, blind_rows_ - std::min(first, blind_rows_)),
                  arma::datum::nan);
    }
  }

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
    const uword undriven = layout_.response(layout_.start_source);
    column_view(block, undriven, layout_.inputs - undriven).zeros();
    block.col(layout_.constant).fill(at_rest_ ? 0 : 1);
    block.col(layout_.level).fill(at_rest_ ? 1 : 0);
    const bool drifts = !at_rest_ && layout_.drift_source < layout_.sources;
    for (uword i = 0; drifts && i < plant_.sections.size(); ++i) {
      const Section& section = plant_.sections[i];
      const PairNumber drift = section.entry(plant_.drift.memptr());
      for (uword k = 0; k < block.n_rows; ++k) {
        const StepIntegrals& step = drive_.steps(i)[record_.clock.uniform() ? 0 : k];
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

  void integrate(uword i, arma::mat& block, uword group, PairNumber& carry) const {
    const Section& section = plant_.sections[i];
    integrate_drives(section, drive_.steps(i), runs_backwards(section), block.n_rows,
                     block.colptr(group + section.first), carry);
  }

  void fill_slopes(arma::mat& block, Carry& carry) const {
    const uword rows = block.n_rows;
    combine_columns(rows, nullptr, block.memptr(), to_states_, block.colptr(layout_.states));
    for (uword i = 0; i < carry.size(); ++i) {
      const Section& section = plant_.sections[i];
      add_transition_slope(section, drive_.steps(i), rows,
                           block.colptr(layout_.states + section.first),
                           block.colptr(layout_.by_sigma + section.first));
      integrate(i, block, layout_.by_sigma, carry[i].back());
    }
    combine_columns(rows, nullptr, block.memptr(), to_delta_slopes_,
                    block.colptr(layout_.by_delta));
  }

  const Record& record_;
  const ModalPlant& plant_;
  const SignalLayout& layout_;
  bool at_rest_;
  uword blind_rows_;
  SectionDrive drive_;
  arma::mat to_states_;
  arma::mat to_residuals_;
  arma::mat to_delta_slopes_;
};

}  // namespace

SignalLayout::SignalLayout(const ModalPlant& plant, bool with_slopes)
    : order(plant.order()),
      start_source(plant.d.n_cols),
      drift_source(start_source + 1),
      slopes(with_slopes) {
  const bool drifts = plant.structure.offset &&
                      std::ranges::count(plant.structure.at_rest, false) > 0 &&
                      std::ranges::any_of(plant.sections, &Section::slow);
  sources = drift_source + (drifts ? 1 : 0);
  inputs = sources * order;
  constant = inputs + plant.d.n_cols;
  level = constant + 1;
  states = level + 1;
  by_sigma = states + (slopes ? order : 0);
  by_delta = by_sigma + (slopes ? order : 0);
  input_rates = by_delta + (slopes ? 2 * (order - plant.sections.size()) : 0);
  residuals = input_rates + (slopes ? plant.d.n_cols : 0);
  columns = residuals + plant.d.n_rows;
}

arma::mat output_weights(const ModalPlant& plant, const SignalLayout& layout, uword segment) {
  return arma::join_cols(state_weights(plant, layout, segment) * plant.c.t(), plant.d.t(),
                         plant.offset.t(), plant.levels.col(segment).t());
}

void visit_signals(const FitData& data, uword segment, const ModalPlant& plant,
                   const SignalLayout& layout, const BlockVisitor& visit) {
  const uword samples = data.segments()[segment].clock.size();
  const uword blocks = (samples + block_rows - 1) / block_rows;
  SignalGenerator generator(data, segment, plant, layout);
  // Columns that start on cache lines are read at twice the speed.
  constexpr std::size_t line = 64;
  arma::vec storage(std::min(block_rows, samples) * layout.columns + line, arma::fill::none);
  double* aligned =
      storage.memptr() +
      (line - reinterpret_cast<std::uintptr_t>(storage.memptr()) % line) / sizeof(double);
  const auto fill = [&](uword index, SignalGenerator::Carry& carry) {
    arma::mat block(aligned, std::min(block_rows, samples - index * block_rows), layout.columns,
                    false, true);
    generator.fill(index * block_rows, block, carry);
    return block;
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
    arma::mat block = fill(index, carry);
    visit(index * block_rows, block);
  }
}

}  // namespace imrep
