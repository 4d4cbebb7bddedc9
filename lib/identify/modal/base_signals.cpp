#include "identify/modal/base_signals.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "identify/modal/section_drive.hpp"
#include "identify/modal/section_recursion.hpp"
#include "linalg/aligned_buffer.hpp"
#include "linalg/column_combination.hpp"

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

bool runs_backwards(const Section& section, const Record& record) {
  return section.sigma * record.clock.duration() > largest_growth;
}

// The states from which a block starts: a row of sections for each source, and a last one for the
// derivative by sigma.
using Carry = std::vector<std::vector<PairNumber>>;

// The part of the work on a block that depends on the blocks before it.
enum class Recursion { responses, slopes };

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

  // Each recursion goes through `carried`, which supplies its carry.
  template <class Carried>
  arma::mat block_at(uword first, const Carried& carried) {
    const uword rows = std::min(block_rows, record_.clock.size() - first);
    arma::mat block(storage_.with_room_for(rows * layout_.columns), rows, layout_.columns, false,
                    true);
    drive_.seek(first, rows);
    load_drives(block);
    carried(Recursion::responses, [&](Carry& carry) {
      for (uword source = 0; source < layout_.sources; ++source) {
        integrate(block, layout_.response(source), carry[source], source);
      }
    });
    arma::mat residuals = column_view(block, layout_.residuals, to_residuals_.n_cols);
    load_outputs(first, residuals);
    combine_columns(rows, residuals.memptr(), block.memptr(), to_residuals_, residuals.memptr());
    if (layout_.slopes && layout_.order > 0) {
      load_slope_drives(block);
      carried(Recursion::slopes, [&](Carry& carry) {
        integrate(block, layout_.by_sigma, carry.back(), layout_.sources);
      });
      combine_columns(rows, nullptr, block.memptr(), to_delta_slopes_,
                      block.colptr(layout_.by_delta));
    }
    return block;
  }

 private:
  void load_outputs(uword first, arma::mat& outputs) const {
    for (uword output = 0; output < outputs.n_cols; ++output) {
      double* target = outputs.colptr(output);
      std::copy_n(record_.outputs.colptr(output) + first, outputs.n_rows, target);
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
      const std::vector<StepIntegrals>& steps = drive_.steps(i);
      const uword run = steps.size() > 1 ? 1 : block.n_rows;  // of rows with the same step
      for (uword k = 0; k < steps.size(); ++k) {
        const PairNumber forced = steps[k].forced[0];
        const PairNumber slope = product(drift, steps[k].forced_slope(0), section.delta);
        for (uword part = 0; part < section.size; ++part) {
          const uword state = section.first + part;
          std::fill_n(&block.at(k, layout_.response(layout_.drift_source) + state), run,
                      part == 0 ? forced.even : forced.odd);
          for (uword row = k; layout_.slopes && row < k + run; ++row) {
            by_sigma.at(row, state) += part == 0 ? slope.even : slope.odd;
          }
        }
      }
    }
  }

  void integrate(arma::mat& block, uword group, std::vector<PairNumber>& carry,
                 uword source) const {
    for (uword i = 0; i < carry.size(); ++i) {
      const Section& section = plant_.sections[i];
      const bool driven =
          source < layout_.start_source ? section.driven_by(source) : source > layout_.start_source;
      if (driven || carry[i].even != 0 || carry[i].odd != 0) {
        integrate_drives(section, drive_.steps(i), runs_backwards(section, record_), block.n_rows,
                         block.colptr(group + section.first), carry[i]);
      }
    }
  }

  void load_slope_drives(arma::mat& block) const {
    const uword rows = block.n_rows;
    combine_columns(rows, nullptr, block.memptr(), to_states_, block.colptr(layout_.states));
    for (uword i = 0; i < plant_.sections.size(); ++i) {
      const Section& section = plant_.sections[i];
      add_transition_slope(section, drive_.steps(i), rows,
                           block.colptr(layout_.states + section.first),
                           block.colptr(layout_.by_sigma + section.first));
    }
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
  AlignedBuffer storage_;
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

std::vector<SignalShare> signal_shares(const ModalPlant& plant, const SignalLayout& layout,
                                       uword segment) {
  std::vector<SignalShare> shares;
  if (!layout.slopes) {
    return shares;
  }
  const auto add = [&](const arma::mat& weights, uword first, uword step) {
    for (uword column = 0; column < weights.n_cols; column += step) {
      for (uword row = 0; row < weights.n_rows; ++row) {
        if (const double weight = weights.at(row, column); weight != 0) {
          shares.push_back({first + column, row, weight});
        }
      }
    }
  };
  const arma::mat to_states = state_weights(plant, layout, segment);
  add(to_states, layout.states, 1);
  // The second derivative of each pair is a difference quotient.
  add(delta_slope_weights(plant, layout, to_states), layout.by_delta, 2);
  return shares;
}

void visit_signals(const FitData& data, uword segment, const ModalPlant& plant,
                   const SignalLayout& layout, const BlockVisitor& visit) {
  const Record& record = data.segments()[segment];
  const uword blocks = (record.clock.size() + block_rows - 1) / block_rows;
  std::array<std::optional<SignalGenerator>, Pipeline::width> generators;
  const auto generator = [&](std::size_t worker) -> SignalGenerator& {
    std::optional<SignalGenerator>& own = generators.at(worker);
    return own ? *own : own.emplace(data, segment, plant, layout);
  };
  Carry carry(layout.sources + 1, std::vector<PairNumber>(plant.sections.size()));
  std::vector<uword> backward;
  for (uword i = 0; i < plant.sections.size(); ++i) {
    const bool backwards = runs_backwards(plant.sections[i], record);
    carry[layout.start_source][i].even = backwards || !plant.structure.at_rest[segment] ? 1 : 0;
    if (backwards) {
      backward.push_back(i);
    }
  }
  // A sweep from the end leaves the state of the backward sections after every block.
  std::vector<Carry> from_end(backward.empty() ? 0 : blocks, carry);
  for (uword index = from_end.size(); index-- > 1;) {
    from_end[index - 1] = from_end[index];
    generator(0).block_at(index * block_rows, [&](Recursion /*which*/, const auto& recursion) {
      recursion(from_end[index - 1]);
    });
  }
  std::array<Turn, 2> turns;
  Pipeline::run(blocks, [&](const Pipeline::Item& item) {
    const auto carried = [&](Recursion which, const auto& recursion) {
      const bool slopes = which == Recursion::slopes;
      const uword first_row = slopes ? layout.sources : 0;
      const uword end_row = slopes ? layout.sources + 1 : layout.sources;
      item.in_turn(turns.at(slopes ? 1 : 0), [&] {
        for (const uword i : backward) {
          for (uword row = first_row; row < end_row; ++row) {
            carry[row][i] = from_end[item.index][row][i];
          }
        }
        recursion(carry);
      });
    };
    const uword first = item.index * block_rows;
    visit(item, first, generator(item.worker).block_at(first, carried));
  });
}

}  // namespace imrep
