// What stays fixed during a search: the data, what the user has settled, and the criterion.
#pragma once

#include <optional>
#include <vector>

#include "identify/checks/settings.hpp"
#include "identify/search/criterion.hpp"

namespace imrep {

// A longer record is searched through views of about this size.
inline constexpr arma::uword view_samples = 16000;

inline bool is_long(const FitData& data) {
  return data.samples() > 2 * view_samples;
}

// The work of a fit grows as the square of its order. Above this one, the search takes strides and
// tries only the likeliest changes.
inline constexpr arma::uword thorough_order = 8;

// Per segment, whether it starts at rest; empty where the data must tell.
using KnownStarts = std::vector<std::optional<bool>>;

// The settings' times are in the unit of the data.
class SearchProblem {
 public:
  SearchProblem(const FitData& data, const IdentifySettings& settings, KnownStarts starts = {});

  const FitData& data() const { return data_; }
  const IdentifySettings& settings() const { return settings_; }
  const KnownStarts& known_starts() const { return starts_; }
  const Criterion& criterion() const { return criterion_; }
  Criterion& criterion() { return criterion_; }

  // What the settings fix, and the simplest choice for the rest.
  Structure plain_structure() const;

  // The highest orders that the settings allow and that leave some samples for each parameter. A
  // look `beyond` the user's limit shows whether it binds.
  arma::uword highest_order(arma::uword beyond = 0) const;
  arma::uword highest_disturbance_order() const;

  // Whether fits take so long that only the likeliest starts are worth refining.
  bool is_costly() const;

  // Whether every change to a fit of that order is worth trying.
  bool is_thorough(arma::uword order) const;

  // Whether a plant is so large that its poles are fitted under white noise: its outputs then share
  // one Gram matrix.
  bool is_large(arma::uword order) const { return order > 2 * thorough_order && is_costly(); }

  // A gain in cost that is not worth another step while structures are being compared.
  double tolerance() const;

  // Whether a hold or a feedthrough looks at an input that a controller has just made from the
  // noise that is to be predicted.
  bool exploits_feedback(const Fit& fit) const;

  // Whether a fit owes its likelihood to something that no plant does: that, or a mode that the
  // inputs do not drive. Lags on outputs that the order leaves no states for count too.
  bool is_spurious(const Fit& fit) const;

  // Where the search stands, for the progress callback, which may cancel.
  void set_stage(double fraction, const char* name);
  double fraction() const { return fraction_; }
  void report_progress() const { settings_.progress.report(fraction_, stage_); }

 private:
  const FitData& data_;
  IdentifySettings settings_;
  KnownStarts starts_;
  Hold likely_hold_;
  Criterion criterion_;
  double fraction_ = 0;
  const char* stage_ = "searching";
};

}  // namespace imrep
