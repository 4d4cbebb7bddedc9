#include "identify/modal/parameters.hpp"

#include "base/error.hpp"

namespace imrep {
namespace {

using arma::uword;
using Kind = Parameter::Kind;

class ParameterCollector {
 public:
  ParameterCollector(const ModalPlant& plant, const SignalLayout& layout, ParameterSet& set)
      : plant_(plant),
        layout_(layout),
        set_(set),
        unit_(arma::eye(plant.c.n_rows, plant.c.n_rows)) {}

  // The weights (w0, w1) of a response (z0, z1) give the states (w0 z0 + delta w1 z1, w0 z1 + w1
  // z0).
  void add_weights(Kind kind, uword source, const Section& section) {
    const uword z = layout_.response(source) + section.first;
    open(kind, section.first, kind == Kind::b ? source : 0);
    add_state_terms(section, z);
    if (section.size == 2) {
      open(kind, section.first + 1, kind == Kind::b ? source : 0);
      add_term(plant_.c.colptr(section.first), section.delta, z + 1);
      add_term(plant_.c.colptr(section.first + 1), 1, z);
    }
  }

  void add_output_entry(Kind kind, uword output, uword column, uword signal) {
    open(kind, output, column);
    add_term(unit_.colptr(output), 1, signal);
  }

  void add_poles_and_directions() {
    uword by_delta = layout_.by_delta;
    for (uword i = 0; i < plant_.sections.size(); ++i) {
      const Section& section = plant_.sections[i];
      if (!section.pinned) {
        open(Kind::sigma, i, 0);
        add_state_terms(section, layout_.by_sigma + section.first);
      }
      if (section.size == 2) {
        if (!section.pinned || !section.slow) {
          open(Kind::delta, i, 0);
          add_state_terms(section, by_delta);
        }
        by_delta += 2;
      }
      for (uword state = section.first; state < section.first + section.size; ++state) {
        for (uword output = 0; output < plant_.c.n_rows; ++output) {
          if (output != section.pivot) {
            add_output_entry(Kind::c, output, state, layout_.states + state);
          }
        }
      }
    }
  }

  // A later input turns its share of the states by -(A x + b u), and its feedthrough by -d du/dt.
  void add_delay(uword j) {
    open(Kind::delay, j, 0);
    const arma::mat ca = plant_.c * dynamics_of(plant_);
    for (const Section& section : plant_.sections) {
      const PairNumber b = section.entry(plant_.b.colptr(j));
      const uword z = layout_.response(j) + section.first;
      arma::vec gain = b.even * ca.col(section.first);
      if (section.size == 2) {
        gain += b.odd * ca.col(section.first + 1);
        const arma::vec second =
            section.delta * b.odd * ca.col(section.first) + b.even * ca.col(section.first + 1);
        add_term(second.memptr(), -1, z + 1);
      }
      add_term(gain.memptr(), -1, z);
    }
    const bool held = plant_.structure.hold == Hold::zoh;
    const arma::vec cb = plant_.c * plant_.b.col(j);
    add_term(cb.memptr(), -1, (held ? layout_.input_rates : layout_.inputs) + j);
    if (!held) {
      add_term(plant_.d.colptr(j), -1, layout_.input_rates + j);
    }
  }

  void add_disturbance(uword output) {
    for (uword k = 0; k < plant_.structure.disturbance[output].parameters(); ++k) {
      open(Kind::disturbance, output, k);
      add_term(unit_.colptr(output), -1, layout_.residuals + 1 + k);
    }
  }

  arma::mat gains() const { return {gains_.data(), plant_.c.n_rows, set_.term_owner.size()}; }

 private:
  void open(Kind kind, uword row, uword column) { set_.list.push_back({kind, row, column}); }

  void add_term(const double* gain, double factor, uword signal) {
    const double* end = gain + plant_.c.n_rows;
    if (std::any_of(gain, end, [](double entry) { return entry != 0; })) {
      set_.term_owner.push_back(set_.list.size() - 1);
      set_.term_signal.push_back(signal);
      std::transform(gain, end, std::back_inserter(gains_),
                     [&](double entry) { return factor * entry; });
    }
  }

  void add_state_terms(const Section& section, uword signal) {
    for (uword part = 0; part < section.size; ++part) {
      add_term(plant_.c.colptr(section.first + part), 1, signal + part);
    }
  }

  const ModalPlant& plant_;
  const SignalLayout& layout_;
  ParameterSet& set_;
  arma::mat unit_;
  std::vector<double> gains_;
};

}  // namespace

ParameterSet::ParameterSet(const ModalPlant& plant, const SignalLayout& layout) {
  const Structure& structure = plant.structure;
  const uword m = plant.d.n_cols;
  ParameterCollector collector(plant, layout, *this);
  for (const Section& section : plant.sections) {
    collector.add_weights(Kind::start, layout.start_source, section);
  }
  for (uword output = 0; structure.any_at_rest() && output < plant.d.n_rows; ++output) {
    collector.add_output_entry(Kind::level, output, 0, layout.level);
  }
  local = list.size();
  for (const Section& section : plant.sections) {
    for (uword j = 0; j < m; ++j) {
      if (section.driven_by(j)) {
        collector.add_weights(Kind::b, j, section);
      }
    }
    if (layout.drift_source < layout.sources && section.slow) {
      collector.add_weights(Kind::drift, layout.drift_source, section);
    }
  }
  for (uword output = 0; output < plant.d.n_rows; ++output) {
    for (uword j = 0; structure.feedthrough && j < m; ++j) {
      collector.add_output_entry(Kind::d, output, j, layout.inputs + j);
    }
    if (structure.offset) {
      collector.add_output_entry(Kind::offset, output, 0, layout.constant);
    }
  }
  linear = shared();
  if (layout.slopes) {
    collector.add_poles_and_directions();
    for (uword j = 0; j < m; ++j) {
      if (structure.delay_is_free[j]) {
        collector.add_delay(j);
      }
    }
    for (uword output = 0; !structure.disturbance_is_fixed && output < plant.d.n_rows; ++output) {
      collector.add_disturbance(output);
    }
  }
  term_gain = collector.gains();
}

double& value_of(ModalPlant& plant, const Parameter& parameter) {
  switch (parameter.kind) {
    case Kind::b:
      return plant.b(parameter.row, parameter.column);
    case Kind::drift:
      return plant.drift(parameter.row);
    case Kind::d:
      return plant.d(parameter.row, parameter.column);
    case Kind::offset:
      return plant.offset(parameter.row);
    case Kind::sigma:
      return plant.sections[parameter.row].sigma;
    case Kind::delta:
      return plant.sections[parameter.row].delta;
    case Kind::c:
      return plant.c(parameter.row, parameter.column);
    case Kind::delay:
      return plant.structure.delay(parameter.row);
    case Kind::disturbance:
      return plant.structure.disturbance[parameter.row].parameter(parameter.column);
    case Kind::start:
    case Kind::level:
      break;
  }
  fail(Status::internal_error, "a start belongs to one segment");
}

}  // namespace imrep
