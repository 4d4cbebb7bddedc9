// Fits proposals, and keeps score of every structure that has been tried.
#pragma once

#include <optional>
#include <vector>

#include "identify/checks/settings.hpp"
#include "identify/fit/refine.hpp"
#include "identify/search/criterion.hpp"
#include "identify/search/proposals.hpp"

namespace imrep {

inline constexpr arma::uword view_samples = 16000;

inline bool is_long(const FitData& data) {
  return data.samples() > 2 * view_samples;
}

arma::uword highest_order(const FitData& data, const IdentifySettings& settings);

struct Entry {
  Fit fit;
  double window = 0;
};

using Entries = std::vector<Entry>;

// The settings' times are in the unit of the data. Nothing depends on the number of threads.
class Contest {
 public:
  Contest(const FitData& data, const IdentifySettings& settings);

  const FitData& data() const { return data_; }
  const IdentifySettings& settings() const { return settings_; }
  const Entries& entries() const { return entries_; }
  const Criterion& criterion() const { return criterion_; }
  double score(const Entry& entry) const { return criterion_.score(entry.fit); }

  auto by_score() const {
    return [this](const Entry& x, const Entry& y) { return score(x) < score(y); };
  }

  // What the settings fix, and the simplest choice for the rest.
  Structure plain_structure() const;

  // The best `count` proposals with only their linear parameters fitted.
  Entries shortlist(const Proposals& proposals, std::size_t count) const;

  // Refines them, giving up early on those that cannot beat `rival_score` or one another. All are
  // entered; returns the one with the best score.
  std::optional<Entry> race(Entries starts, double rival_score = arma::datum::inf);

  void enter(const Entry& entry);

  // The best entry of that order, or of any order that the settings allow.
  std::optional<Entry> leader(std::optional<arma::uword> order = std::nullopt) const;

  // Until its dead time has passed, a plant answers to inputs from before the record. Unless those
  // were plainly steady, this leaves out the outputs of the leader's dead time, and refits all
  // entries where that changes anything.
  void skip_unknown_past();

  // Where the search stands, for the progress callback.
  void set_stage(double fraction, const char* name);

 private:
  // The colour of one fit's residual.
  struct Yardstick {
    double cost = arma::datum::inf;
    ResidualTraits traits;
  };

  void run_heats(Entries& starts, double rival_score) const;
  bool update(Yardstick& yardstick, const Fit& fit);
  RefineLimits limits_against(const Entry& entry, double rival_score) const;

  const FitData& data_;
  IdentifySettings settings_;
  Hold likely_hold_;
  Entries entries_;
  arma::mat input_surprises_;
  Criterion criterion_;
  Yardstick leading_;   // the fit with the best score
  Yardstick closest_;   // the fit with the least cost
  arma::vec variance_;  // of the latter
  double blind_time_;
  double fraction_ = 0;
  const char* stage_ = "searching";
};

}  // namespace imrep
