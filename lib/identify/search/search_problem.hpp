// What stays fixed during a search: the data, what the user has settled, the criterion and the
// budget.
#pragma once

#include <optional>
#include <vector>

#include "identify/checks/settings.hpp"
#include "identify/search/criterion.hpp"

namespace imrep {

// Per segment, whether it starts at rest; empty where the data must tell.
using KnownStarts = std::vector<std::optional<bool>>;

// How long the outputs may answer to inputs from before a free start.
double blind_time_for(const FitData& data, const Structure& structure);

// Frees the dead times that the settings leave open, except where they make the output jump: a held
// input's feedthrough.
void open_delays(Structure& structure, const IdentifySettings& settings);

// A hasty search tries only the likeliest starts, and no moves.
enum class Effort { hasty, full };

// How hard to look. It decides what is tried, and never what a fit scores.
class Budget {
 public:
  Budget(const FitData& data, Effort effort)
      : effort_(effort),
        samples_(data.samples()),
        values_(arma::accu(data.present()) * data.inputs()) {}

  Effort effort() const { return effort_; }
  bool is_hasty() const { return effort_ == Effort::hasty; }

  // The work of a fit grows as the square of its order. Above this one, the sweep takes strides.
  static constexpr arma::uword thorough_order = 8;

  // A long record is searched through views of about that size.
  bool is_long() const { return samples_ > 32000; }
  arma::uword view_samples() const { return is_hasty() ? 3000 : 8000; }

  // Whether fits take so long that only the likeliest starts are worth refining.
  bool is_costly() const { return values_ > 16000; }
  std::size_t starts() const { return is_costly() ? 2 : values_ > 2000 ? 3 : 9; }

  // Whether every change to a fit of that order is worth trying.
  bool is_thorough(arma::uword order) const {
    return order <= thorough_order || values_ * order * order < 3e5;
  }

  // Whether the poles are fitted under white noise alone, so that the outputs share a Gram matrix.
  bool is_large(arma::uword order) const { return order > 2 * thorough_order && is_costly(); }

 private:
  Effort effort_;
  arma::uword samples_;
  double values_;
};

// The settings' times are in the unit of the data.
class SearchProblem {
 public:
  SearchProblem(FitData& data, const IdentifySettings& settings, KnownStarts starts = {},
                Effort effort = Effort::full);

  const FitData& data() const { return data_; }
  const IdentifySettings& settings() const { return settings_; }
  const KnownStarts& known_starts() const { return starts_; }
  const Criterion& criterion() const { return criterion_; }
  const Budget& budget() const { return budget_; }

  // Completes the criterion. Fits from before this serve as starts only.
  void set_misfit(arma::mat spectra) { data_.set_misfit(MisfitFloor(std::move(spectra))); }

  // The same problem under other settings.
  SearchProblem under(const IdentifySettings& settings) const { return {data_, settings, starts_}; }

  // What the settings fix, and the simplest choice for the rest.
  Structure plain_structure() const;

  // The highest orders that the settings allow and that leave some samples for each parameter. A
  // look some orders `beyond` the user's limit shows whether it binds.
  arma::uword highest_order(bool beyond = false) const;
  arma::uword highest_disturbance_order() const;

  // A gain in cost that is not worth another step while structures are being compared.
  double tolerance() const { return criterion_.state_penalty() / 40; }

  // Where the search stands, for the progress callback, which may cancel.
  void set_stage(double fraction, const char* name);
  void report_progress() const { settings_.progress.report(fraction_, stage_); }

 private:
  FitData& data_;
  IdentifySettings settings_;
  KnownStarts starts_;
  Hold likely_hold_;
  Criterion criterion_;
  Budget budget_;
  double fraction_ = 0;
  const char* stage_ = "searching";
};

}  // namespace imrep
