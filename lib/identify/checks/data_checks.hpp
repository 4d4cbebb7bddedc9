// Refuses data and settings from which no model can come.
#pragma once

#include "identify/checks/settings.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Enough to give each parameter of the smallest admissible model two samples.
arma::uword least_samples(const Dataset& data, const IdentifySettings& settings);

// Of the data, only the channels count.
void check_settings(const Dataset& data, const IdentifySettings& settings);

void check_identifiable(const Dataset& data, const IdentifySettings& settings);

}  // namespace imrep
